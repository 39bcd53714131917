"""Tables as CSV and XLSX, a chunk at a time."""

import io
import tempfile
from collections.abc import Iterable, Iterator

import polars as pl
import xlsxwriter

from orderpoint.schemas.catalogue.ahead import map_ahead
from orderpoint.schemas.catalogue.chunk import IDS
from orderpoint.schemas.catalogue.formulas import escape
from orderpoint.schemas.catalogue.numbers import NATIVE, native_number
from orderpoint.schemas.policy import QUANTITIES

Tables = Iterable[tuple[list[str], pl.DataFrame]]
WORKSHEET_ROWS = 1_048_575  # below the header


def write_csv(tables: Tables, *, escaped: bool, delimiter: str = ",") -> Iterator[bytes]:
    lines = map_ahead(lambda headed: (headed[0], _csv(headed[1], escaped, delimiter)), tables)
    for position, (headers, text) in enumerate(lines):
        if position == 0:
            names = pl.DataFrame([headers], orient="row", schema=[f"input.{at}" for at in range(len(headers))])
            yield _csv(names, escaped, delimiter)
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


def write_xlsx(tables: Tables, title: str) -> Iterator[bytes]:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as file:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        sheet, line = book.add_worksheet(title), 0
        for headers, table in tables:
            if line == 0:
                bold = book.add_format({"bold": True})
                for column, header in enumerate(headers):
                    sheet.write_string(0, column, header, bold)
                    sheet.set_column(column, column, min(max(len(header) + 3, 10), 40))
                sheet.freeze_panes(1, 0)
                line = 1
            is_id = [name in IDS for name in table.columns]
            for row in table.iter_rows():
                for column, cell in enumerate(row):
                    if isinstance(cell, str):
                        cell = cell.removeprefix(NATIVE) if is_id[column] else native_number(cell)
                    # Never `write`, which would turn text into formulas and links.
                    if isinstance(cell, str):
                        _write_text(sheet, line, column, cell)
                    elif cell is not None:
                        sheet.write_number(line, column, cell)
                line += 1
        book.close()
        file.seek(0)
        while block := file.read(1 << 20):
            yield block


def _write_text(sheet: xlsxwriter.worksheet.Worksheet, line: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own markup for rich text.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(line, column, text)
