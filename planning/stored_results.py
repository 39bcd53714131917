"""A chunk's results as they are stored: a line for each row, with nothing that its cells already hold.

So a row's size has a bound, whatever the user sent. The ids, the kept columns and the cell that an error is about are
read from the chunk's input.
"""

import io
from collections.abc import Mapping

import numpy as np
import orjson
import polars as pl

from orderpoint.messages.errors import Fault
from orderpoint.messages.message import Message
from orderpoint.messages.wording import wording_of

# The wording is JSON, as messages/wording.py makes it. Formats 1 and 2 have none.
ERROR_MEMBERS = dict.fromkeys((*Fault._fields, "wording"), pl.String)
# Any column that is not listed here is a Float64. A column with nothing in it is left out, and read as null.
_TYPES: Mapping[str, pl.DataType] = {
    "method": pl.UInt8(),  # a position in METHODS
    "distribution": pl.UInt8(),  # a position in DISTRIBUTION_NAMES
    "exact": pl.Boolean(),  # whether the cost model is the exact one
    "whole": pl.Boolean(),  # whether the item comes in whole units
    "has_current": pl.Boolean(),  # whether the row gave the policy that is in use today
    "warnings": pl.UInt32(),  # a bit for each warning, as in engine/warnings.py
    "errors": pl.List(pl.Struct(ERROR_MEMBERS)),
}
UNREADABLE = "unreadable_row"  # This error is stored with no message, which is in the cells' column FAULT.


def type_of(name: str) -> pl.DataType:
    """Return the type of a column of the results."""
    return _TYPES.get(name, pl.Float64())


def pack_results(results: pl.DataFrame) -> bytes:
    """Return the results as Parquet. Figures hardly compress, and zstd takes twice as long as lz4 to find that out."""
    packed = io.BytesIO()
    filled = results.select(column.name for column in results if column.null_count() < len(column))
    filled.rechunk().write_parquet(packed, compression="lz4", statistics=False)
    return packed.getvalue()


def stored_error(fault: Fault) -> dict[str, str | None]:
    """Return a fault as the ERROR_MEMBERS."""
    wording = orjson.dumps(wording_of(fault.message)).decode() if isinstance(fault.message, Message) else None
    return {"field": fault.field, "code": fault.code, "message": str(fault.message) or None, "wording": wording}


def unsolved_results(count: int, code: str, message: str) -> pl.DataFrame:
    """Return the results of `count` rows that all have this error."""
    error = pl.Series("errors", [[stored_error(Fault("row", code, message))]], dtype=type_of("errors"))
    return pl.DataFrame([error.new_from_index(0, count), pl.Series("warnings", np.zeros(count, np.uint32))])


def errors_by_row(errors: pl.DataFrame, count: int) -> pl.Series:
    """Return the list of errors of each of `count` rows, or null for a row that has none.

    `errors` has a line for each error, and its column `place` is the index of the error's row, from 0.
    """
    if errors.is_empty():
        return pl.Series("errors", dtype=pl.List(pl.Struct(errors.drop("place").schema))).clear(count)
    rows = errors.group_by("place").agg(errors=pl.struct(pl.exclude("place")))
    # Polars cannot scatter lists, so this scatters their indexes and gathers the lists by those.
    pick = pl.Series(dtype=pl.UInt32).clear(count).scatter(rows["place"], np.arange(len(rows)))
    return rows["errors"].gather(pick)
