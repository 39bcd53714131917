"""Writes a table as CSV, a chunk at a time, either for programs or for opening in Excel."""

import codecs
import io
from collections.abc import Iterator

import polars as pl

from orderpoint.tables.cells import CellType, type_column
from orderpoint.tables.formulas import escape
from orderpoint.tables.read_ahead import map_ahead
from orderpoint.tables.writers.columns import Column, Dialect, Sheet

# Excel drops leading zeros, shows 12 digits as 1.2E+11, and takes 1-2, 1E5 and MAR-1 for dates and numbers.
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_TAKEN_FOR_A_NUMBER = rf"(?i)^([0-9][0-9 .,/:e-]*|{_MONTH}[ -]?[0-9]+|[0-9]+[ -]?{_MONTH})$"
_SAFE_NUMBER = "^[1-9][0-9]{0,10}$"
_LONGEST_IN_A_FORMULA = 255


def write_csv(sheet: Sheet, dialect: Dialect) -> Iterator[bytes]:
    """Yield the table as blocks of UTF-8 CSV."""
    return _blocks(sheet, dialect, for_excel=False)


def write_excel_csv(sheet: Sheet, dialect: Dialect) -> Iterator[bytes]:
    """Yield the table as blocks of CSV that Excel opens correctly with a double click.

    It has a byte order mark and CRLF line ends. If the dialect escapes text, an id that Excel would alter is written as
    a formula, such as ="007".
    """
    return _blocks(sheet, dialect, for_excel=True)


def _blocks(sheet: Sheet, dialect: Dialect, *, for_excel: bool) -> Iterator[bytes]:
    def lines(columns: list[Column], rows: pl.DataFrame) -> bytes:
        written = io.BytesIO()
        rows.select(
            _column_to_write(column, rows, dialect, for_excel).alias(str(at)) for at, column in enumerate(columns)
        ).write_csv(
            written,
            include_header=False,
            separator=dialect.delimiter,
            decimal_comma=dialect.decimal == ",",
            line_terminator="\r\n" if for_excel else "\n",
        )
        return written.getvalue()

    for position, text in enumerate(map_ahead(lambda rows: lines(sheet.columns, rows), sheet.frames)):
        if position == 0:
            # Without a byte order mark, Excel reads the file in the machine's code page.
            yield (codecs.BOM_UTF8 if for_excel else b"") + lines(*sheet.header_row())
        if text:
            yield text


def _column_to_write(column: Column, rows: pl.DataFrame, dialect: Dialect, for_excel: bool) -> pl.Expr:
    cells = pl.col(column.name)
    if column.holds == "value" or rows[column.name].null_count() == len(rows):
        return cells
    if column.holds == "quantity":
        whole = (cells == cells.floor()) & (cells.abs() < 2.0**63)
        integers = cells.cast(pl.Int64, strict=False)
        if rows.select(whole.all()).item():
            return integers
        fractions = _with_decimal_mark(cells.cast(pl.String), dialect)
        return pl.when(whole).then(integers.cast(pl.String)).otherwise(fractions)
    if column.holds == "cell" and type_column(column.name) in rows:
        is_number = pl.col(type_column(column.name)) == CellType.NUMBER.value
        cells = pl.when(is_number).then(_with_decimal_mark(cells, dialect)).otherwise(cells)
    if not dialect.escaped:
        return cells
    cells = escape(cells, spare_numbers=column.holds == "cell")
    if not for_excel:
        return cells
    # Unlike an id, a cell may be meant as a number or a date. It is protected only if it has a leading zero or more
    # digits than Excel displays.
    pattern = _TAKEN_FOR_A_NUMBER if column.holds == "id" else "^(0[0-9]+|[0-9]{12,})$"
    at_risk = cells.str.contains(pattern) & ~cells.str.contains(_SAFE_NUMBER)
    return pl.when(at_risk & (cells.str.len_bytes() <= _LONGEST_IN_A_FORMULA)).then('="' + cells + '"').otherwise(cells)


def _with_decimal_mark(numbers: pl.Expr, dialect: Dialect) -> pl.Expr:
    return numbers if dialect.decimal == "." else numbers.str.replace(".", dialect.decimal, literal=True)
