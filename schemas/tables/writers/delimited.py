"""Tables as CSV, a chunk at a time."""

import io
from collections.abc import Iterator

import polars as pl

from orderpoint.schemas.layouts.rows import Tables, header_row
from orderpoint.schemas.policy import QUANTITIES
from orderpoint.schemas.tables.formulas import escape
from orderpoint.schemas.tables.numbers import NATIVE
from orderpoint.schemas.tables.overlap import fetch_ahead, map_ahead
from orderpoint.workers.kinds.chunk import IDS


def write_csv(tables: Tables, *, escaped: bool, delimiter: str = ",") -> Iterator[bytes]:
    lines = map_ahead(lambda headed: (headed[0], _csv(headed[1], escaped, delimiter)), fetch_ahead(tables))
    for position, (headers, text) in enumerate(lines):
        if position == 0:
            yield _csv(header_row(headers), escaped, delimiter)
        if text:
            yield text


def _csv(table: pl.DataFrame, escaped: bool, delimiter: str) -> bytes:
    changes = []
    for name in table.columns:
        column = pl.col(name)
        if name in QUANTITIES:
            whole = (column == column.floor()) & (column.abs() < 2.0**63)
            integers = column.cast(pl.Int64, strict=False)
            mixed = pl.when(whole).then(integers.cast(pl.String)).otherwise(column.cast(pl.String))
            changes.append(integers if table.select(whole.all()).item() else mixed)
        elif name in IDS or name.startswith(("kept.", "input.")):
            text = column.str.strip_prefix(NATIVE)
            changes.append((escape(text, spare_numbers=name not in IDS) if escaped else text).alias(name))
    written = io.BytesIO()
    table.with_columns(changes).write_csv(written, include_header=False, separator=delimiter)
    return written.getvalue()
