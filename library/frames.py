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

    A pivot table keeps its items or its dates in the index. `name` is that of the input table. Raises InputError.
    """
    # An unnamed index of items is given the header "id". The reader takes that for the SKU only if no column has a
    # better header, such as SKU or Item.
    unnamed = "id" if name == "items" and "id" not in frame.columns else ""
    levels = (frame.index.get_level_values(level) for level in range(frame.index.nlevels))
    columns = [
        (_header(level.name) or unnamed, level.to_series())
        for level in levels
        if (level.dtype.kind not in "iu" if level.name is None else level.name not in frame.columns)
    ]
    columns += zip(map(_header, _labels(name, frame.columns)), (column for _, column in frame.items()), strict=True)
    headers = [header or f"(column {position})" for position, (header, _) in enumerate(columns, 1)]
    if repeated := [header for header, count in Counter(headers).items() if count > 1]:
        raise InputError("ambiguous_columns", say("repeated_frame_columns", headers=repeated), file=name)
    return pl.DataFrame({header: _series(column) for header, (_, column) in zip(headers, columns, strict=True)})


def _labels(name: str, columns: Any) -> list[Any]:
    """Return each column's label. Of a pivot table's several levels, only one may tell the columns apart.

    Otherwise a label such as ("Revenue", "A") would be taken for an item, and its money for demand.
    """
    if columns.nlevels == 1 or all(level is None for level in columns.names):
        return list(columns)
    # reset_index() adds columns such as ("Date", ""), which were not pivoted.
    is_pivoted = [bool(_header(label[1:])) for label in columns]
    values = [columns[is_pivoted].unique(level) for level in range(columns.nlevels)]
    varying = [level for level, distinct in enumerate(values) if len(distinct) > 1] or [-1]
    if len(varying) > 1 or columns.names[varying[0]] is None:
        found = [_header(value) for value in values[varying[0]]]
        raise InputError("ambiguous_columns", say("several_column_levels", values=found), file=name)
    return [label[varying[0] if pivoted else 0] for label, pivoted in zip(columns, is_pivoted, strict=True)]


def _header(label: object) -> str:
    if isinstance(label, tuple):  # from columns of several levels, such as ("demand", "std")
        return " ".join(filter(None, map(_header, label)))
    if label is None or label != label:
        return ""
    return str(label.date() if isinstance(label, datetime.datetime) else whole_as_int(label))


def whole_as_int(value: object) -> object:
    """Return a whole float as an int, and anything else as it is. pandas turns the SKU 1001 into 1001.0 at any gap."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def _series(column: Any) -> pl.Series:
    if getattr(column.dtype, "tz", None):
        column = column.dt.tz_localize(None)  # a sale counts on its local date, as it does in a file
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufMm":
        values = column.to_numpy()
        return pl.Series(
            values.astype(f"{values.dtype.kind}8[us]") if values.dtype.kind in "Mm" else values, nan_to_null=True
        )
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
