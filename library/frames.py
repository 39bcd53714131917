"""A pandas DataFrame as a polars one. polars's own conversion needs pyarrow, and drops the index."""

import datetime
import numbers
from collections import Counter
from typing import Any

import numpy as np
import polars as pl

from orderpoint.messages.errors import InputError
from orderpoint.messages.message import say


def from_pandas(name: str, frame: Any) -> pl.DataFrame:
    """Return the frame's columns, after those levels of its index that do more than number the rows.

    A pivot table keeps its items or its dates in the index. `name` is the argument's, for errors.
    """
    levels = (frame.index.get_level_values(level) for level in range(frame.index.nlevels))
    columns = [
        (_header(level.name), level.to_series())
        for level in levels
        if (level.dtype.kind not in "iu" if level.name is None else level.name not in frame.columns)
    ]
    columns += [(_header(label), column) for label, column in frame.items()]
    headers = [header or f"(column {position})" for position, (header, _) in enumerate(columns, 1)]
    if repeated := [header for header, count in Counter(headers).items() if count > 1]:
        raise InputError("ambiguous_columns", say("repeated_frame_columns", headers=repeated), file=name)
    return pl.DataFrame({header: _series(column) for header, (_, column) in zip(headers, columns, strict=True)})


def _header(label: object) -> str:
    if isinstance(label, tuple):  # from columns of several levels
        return " ".join(filter(None, map(_header, label)))
    return "" if label is None else str(label.date() if isinstance(label, datetime.datetime) else label)


def _series(column: Any) -> pl.Series:
    if getattr(column.dtype, "tz", None):
        column = column.dt.tz_localize(None)  # a sale counts on its local date, as it does in a file
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufM":
        values = column.to_numpy()
        return pl.Series(values.astype("datetime64[us]") if values.dtype.kind == "M" else values, nan_to_null=True)
    values = column.to_numpy(dtype=object, na_value=None).tolist()
    kinds = set(map(type, values)) - {type(None)}
    if kinds <= {str}:
        return pl.Series(values, dtype=pl.String)
    if len(kinds) == 1 and kinds <= {bool, int, float, datetime.date} and _fit_64_bits(values):
        return pl.Series(values)
    if any(issubclass(kind, numbers.Number | list | np.ndarray) for kind in kinds):
        return pl.Series(values, dtype=pl.Object)  # so that each number stays a number, whatever its neighbours are
    return pl.Series([None if value is None else str(value) for value in values])


def _fit_64_bits(values: list[Any]) -> bool:
    return all(abs(value) < 2**63 for value in values if type(value) is int)
