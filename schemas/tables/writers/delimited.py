"""Tables as CSV, a chunk at a time."""

import io
from collections.abc import Iterator

import polars as pl

from orderpoint.schemas.tables.formulas import escape
from orderpoint.schemas.tables.overlap import fetch_ahead, map_ahead
from orderpoint.schemas.tables.writers.columns import Page, Pages, header_page


def write_csv(pages: Pages, *, escaped: bool, delimiter: str = ",") -> Iterator[bytes]:
    lines = map_ahead(lambda page: (page.columns, _csv(page, escaped, delimiter)), fetch_ahead(pages))
    for position, (columns, text) in enumerate(lines):
        if position == 0:
            yield _csv(header_page(columns), escaped, delimiter)
        if text:
            yield text


def _csv(page: Page, escaped: bool, delimiter: str) -> bytes:
    columns = []
    for _, name, holds in page.columns:
        column = pl.col(name)
        if holds == "quantity":
            whole = (column == column.floor()) & (column.abs() < 2.0**63)
            integers = column.cast(pl.Int64, strict=False)
            mixed = pl.when(whole).then(integers.cast(pl.String)).otherwise(column.cast(pl.String))
            column = integers if page.rows.select(whole.all()).item() else mixed
        elif holds != "value" and escaped:
            column = escape(column, spare_numbers=holds == "cell")
        columns.append(column.alias(name))
    written = io.BytesIO()
    page.rows.select(columns).write_csv(written, include_header=False, separator=delimiter)
    return written.getvalue()
