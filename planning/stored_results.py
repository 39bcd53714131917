"""A chunk's results as they are stored: a line for each row, with nothing that its cells already hold.

So a row's size has a bound, whatever the user sent. The ids, the kept columns and the cell that an error is about are
read from the chunk's input.
"""

import io
from collections.abc import Mapping

import numpy as np
import polars as pl

from orderpoint.messages.errors import Fault

# The other columns are figures. A column with nothing in it is left out, and read as null.
_TYPES: Mapping[str, pl.DataType] = {
    "method": pl.UInt8(),  # these two are positions in their lists
    "distribution": pl.UInt8(),
    "exact": pl.Boolean(),
    "whole": pl.Boolean(),
    "has_current": pl.Boolean(),
    "warnings": pl.UInt32(),  # bits
    "errors": pl.List(pl.Struct(dict.fromkeys(Fault._fields, pl.String))),
}
UNREADABLE = "unreadable_row"  # its message is in the cells' FAULT


def type_of(name: str) -> pl.DataType:
    return _TYPES.get(name, pl.Float64())


def pack_results(results: pl.DataFrame) -> bytes:
    """Figures hardly compress, and zstd takes twice as long as lz4 to find that out."""
    packed = io.BytesIO()
    filled = results.select(column.name for column in results if column.null_count() < len(column))
    filled.rechunk().write_parquet(packed, compression="lz4", statistics=False)
    return packed.getvalue()


def unsolved_results(count: int, code: str, message: str) -> pl.DataFrame:
    error = pl.Series("errors", [[Fault("row", code, message)._asdict()]], dtype=type_of("errors"))
    return pl.DataFrame([error.new_from_index(0, count), pl.Series("warnings", np.zeros(count, np.uint32))])


def errors_by_row(errors: pl.DataFrame, count: int) -> pl.Series:
    """From a line for each error, with its row's `place`, to a list for each row, or null."""
    if errors.is_empty():
        return pl.Series("errors", dtype=pl.List(pl.Struct(errors.drop("place").schema))).clear(count)
    rows = errors.group_by("place").agg(errors=pl.struct(pl.exclude("place")))
    # Scattering is not offered for lists, so each row picks its errors, or nothing.
    pick = pl.Series(dtype=pl.UInt32).clear(count).scatter(rows["place"], np.arange(len(rows)))
    return rows["errors"].gather(pick)
