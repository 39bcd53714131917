"""Variants of an item, such as its sizes. They share a SKU, so their demand is added up."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.ingest.history.layout.roles import rank
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.messages.message import counted, listed


def variant_columns(headers: Sequence[str]) -> list[int]:
    return [at for at, header in enumerate(headers) if rank("variant", header) is not None][:1]


def warn_of_variants(skus: pl.Series, row_items: NDArray[np.int32], lines: Lines) -> None:
    for position in variant_columns(lines.layout.headers):
        column, name = lines.columns[position], lines.labels[position]
        pairs = pl.DataFrame({"item": row_items, "variant": column.spread(column.words.rank("dense"))[lines.live]})
        several = pairs.unique().filter(pl.col("item").is_duplicated())["item"].unique().sort()
        if mixed := skus.gather(several).to_list():
            message = f"Added up over the values of {name}: {counted(len(mixed), 'item')} ({listed(mixed)})."
            lines.warn("variants_added_up", f"{message} To plan one variant at a time, filter with where.{name}")
