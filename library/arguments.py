"""Python values as the files, query parameters and JSON that the service would have been sent.

From there on the service's own code does the work, which is why the answers are the same.
"""

import datetime
import io
import numbers
import os
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import IO, Any, Protocol, TypeAlias

import numpy as np
import orjson
import polars as pl
import polars.selectors as cs

from orderpoint.library.frames import from_pandas, whole_as_int
from orderpoint.messages.errors import Fault, InputError, InvalidInputError
from orderpoint.messages.message import say
from orderpoint.schemas.fields import OWN_HISTORY
from orderpoint.tables.files import open_rereadable


class PandasFrame(Protocol):
    """A pandas DataFrame, described by a method of its own because pandas need not be installed."""

    def itertuples(self) -> Any: ...


TableLike: TypeAlias = str | os.PathLike[str] | pl.DataFrame | pl.LazyFrame | PandasFrame | Sequence[Mapping[Any, Any]]


def as_file(name: str, table: object) -> IO[bytes]:
    """Return a table as an open file: a path's own file, a DataFrame as Parquet, or a list of dicts as JSON.

    `name` is the argument's, for errors. Raises InputError.
    """
    if isinstance(table, str | os.PathLike):
        try:
            return open_rereadable(Path(table).expanduser())
        except OSError as error:
            message = say("path_unreadable", path=str(table)[:200], cause=error.strerror)
            raise InputError("unreadable_file", message, file=name) from None
    if (pandas := sys.modules.get("pandas")) and isinstance(table, pandas.DataFrame | pandas.Series):
        table = from_pandas(name, pandas.DataFrame(table))
    if isinstance(table, pl.LazyFrame):
        table = table.collect()
    if isinstance(table, pl.DataFrame):
        # With its unit, so that a length of time is refused in a field that is not in days.
        table = table.with_columns((cs.duration() / datetime.timedelta(days=1)).cast(pl.String) + " days")
    # Only JSON can give each row a history of its own, or a column of mixed Python objects.
    if isinstance(table, pl.DataFrame) and (OWN_HISTORY[0] in table or pl.Object in table.dtypes):
        table = table.to_dicts()
    if isinstance(table, pl.DataFrame):
        file = io.BytesIO()
        table.write_parquet(file, compression="lz4", statistics=False)
        return file
    if isinstance(table, Sequence) and all(isinstance(row, Mapping) for row in table) and not isinstance(table, bytes):
        return io.BytesIO(_json([{header: whole_as_int(cell) for header, cell in row.items()} for row in table]))
    raise InvalidInputError([Fault(name, "invalid_type", say("not_a_table", found=type(table).__name__))])


def as_parameters(*groups: Mapping[str, object]) -> list[tuple[str, str]]:
    """Return options as query parameters. None is left out, and a list repeats its parameter."""
    pairs = []
    for name, given in (pair for group in groups for pair in group.items()):
        value = as_json_value(given)
        is_repeated = isinstance(value, list) and name != "price_breaks"
        for one in value if is_repeated else [value]:
            if one is not None:
                pairs.append((str(name), one if isinstance(one, str) else _parameter_text(one)))
    return pairs


def as_json_value(value: Any) -> Any:
    """Return a value in JSON's types. In a list, NaN becomes None, which in a history is an unknown period."""
    if isinstance(value, Mapping):
        return {name: as_json_value(member) for name, member in value.items()}
    if isinstance(value, pl.Series):
        value = value.to_list()
    elif hasattr(value, "tolist") and not isinstance(value, np.datetime64):  # NumPy's and pandas's
        value = value.tolist()
    if isinstance(value, list | tuple | set | range):
        return [None if entry != entry else entry for entry in map(as_json_value, value)]
    if isinstance(value, datetime.date | np.datetime64):
        return None if value != value else str(np.datetime64(str(value)[:10]))
    if isinstance(value, Decimal | numbers.Real) and not isinstance(value, int):
        return float(value)
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return None
    return value if isinstance(value, str | int) else str(value)


def _parameter_text(value: object) -> str:
    """A whole number has no point, since it may be a code that a filter is to match."""
    if isinstance(value, float):
        return str(whole_as_int(value))
    return str(value).lower() if isinstance(value, int) else _json(value).decode()


def _json(value: object) -> bytes:
    try:
        return orjson.dumps(value, default=as_json_value, option=orjson.OPT_NON_STR_KEYS)
    except orjson.JSONEncodeError as error:
        raise InputError("unreadable_file", say("not_json", cause=str(error))) from None
