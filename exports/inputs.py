"""What a row was solved with, in the form that a single item is sent in."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.ingest.catalogue.items import ChunkItems
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.policy import quantity
from orderpoint.schemas.price_breaks import as_json

# The item fields that have a single value, and so can be shown as a column.
COLUMN_INPUTS = tuple(name for name, field in FIELDS.items() if field.kind in ("number", "choice", "flag"))


def input_column(name: str, values: Mapping[str, Floats], count: int) -> pl.Series:
    """Return the values that `count` rows were solved with for one field: null where not given, or at fault."""
    field, given = FIELDS[name], values.get(name, np.full(count, np.nan))
    numbers = pl.Series(np.where(np.isfinite(given), given, np.nan), nan_to_null=True)
    if field.kind == "choice":
        return pl.Series(field.choices).gather(numbers.cast(pl.UInt32))
    return numbers != 0 if field.kind == "flag" else numbers


def item_document(read: ChunkItems, shortage_price: float | None) -> dict[str, Any]:
    """Return the first row's item. A catalogue target's shortage price is added to its cost for each unit short."""
    item = {name: column[0] for name, column in read.ids.items()}
    item |= {name: input_column(name, read.values, 1)[0] for name in COLUMN_INPUTS if name in read.values}
    item["price_breaks"] = as_json(read.items.price_breaks[0])
    if shortage_price:
        item["stockout_cost_per_unit"] = (item.get("stockout_cost_per_unit") or 0) + shortage_price
    return {
        name: quantity(value) if type(value) is float else value for name, value in item.items() if value is not None
    }
