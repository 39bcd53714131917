"""Tables as XLSX. XlsxWriter makes the workbook, and polars the rows' XML, which is ten times quicker."""

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from typing import IO

import polars as pl
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from orderpoint.schemas.tables.cells import CellType, type_column
from orderpoint.schemas.tables.writers.columns import Page, Pages, header_page

WORKSHEET_ROWS = 1_048_575  # below the header
_SHEET = "xl/worksheets/sheet1.xml"
_LONGEST_TEXT = 32_767
_BLOCK = 1 << 20
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_ESCAPES |= {chr(code): f"_x{code:04X}_" for code in (*range(9), 11, 12, *range(14, 32), 0xFFFE, 0xFFFF)}


def write_xlsx(pages: Pages, title: str) -> Iterator[bytes]:
    with tempfile.TemporaryFile() as rows, tempfile.TemporaryFile() as file:
        lines = 0
        for page in pages:
            if lines == 0:
                _write_rows(rows, header_page(page.columns), lines := 1, style=' s="1"')
            _write_rows(rows, page, lines + 1)
            lines += len(page.rows)
        headers = [column.header for column in page.columns]
        _assemble(file, _empty_workbook(title, headers), rows, f"A1:{xl_col_to_name(len(headers) - 1)}{lines}")
        file.seek(0)
        while block := file.read(_BLOCK):
            yield block


def _write_rows(file: IO[bytes], page: Page, first: int, style: str = "") -> None:
    table, line, cells = page.rows, pl.col("line number"), []
    for position, (_, name, holds) in enumerate(page.columns):
        column, start = pl.col(name), pl.lit(f'<c{style} r="{xl_col_to_name(position)}') + line
        if table.schema[name] != pl.String:
            cells.append(start + '"><v>' + column.cast(pl.String).str.strip_suffix(".0") + "</v></c>")
            continue
        # Inline text is never a formula or a link, whatever it starts with.
        cell = start + '" t="inlineStr"><is><t xml:space="preserve">' + _escaped(column) + "</t></is></c>"
        if holds == "cell" and type_column(name) in table:
            is_number = (pl.col(type_column(name)) == CellType.NUMBER.value) & (
                column.cast(pl.Float64, strict=False).abs() < 1e15
            )
            cell = pl.when(is_number).then(start + '"><v>' + column + "</v></c>").otherwise(cell)
        cells.append(cell)
    numbered = table.with_columns(pl.int_range(first, first + pl.len()).cast(pl.String).alias("line number"))
    xml = pl.concat_str('<row r="' + line + '">', *cells, pl.lit("</row>"), ignore_nulls=True)
    for part in numbered.iter_slices(5000):
        file.write(part.select(xml.str.join("")).item().encode())


def _escaped(text: pl.Expr) -> pl.Expr:
    text = text.str.slice(0, _LONGEST_TEXT)
    # Text that looks like an escape is escaped itself. Some readers undo none, so other text is left alone.
    looks_escaped = text.str.contains("_x[0-9A-Fa-f]{4}_")
    text = pl.when(looks_escaped).then(text.str.replace_all("_x", "_x005F_x", literal=True)).otherwise(text)
    return text.str.replace_many(_ESCAPES)


def _empty_workbook(title: str, headers: list[str]) -> zipfile.ZipFile:
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True}) as book:
        sheet = book.add_worksheet(title)
        sheet.write_blank(0, 0, None, book.add_format({"bold": True}))  # makes style 1
        sheet.freeze_panes(1, 0)
        for column, header in enumerate(headers):
            sheet.set_column(column, column, min(max(len(header) + 3, 10), 40))
    return zipfile.ZipFile(saved)


def _assemble(file: IO[bytes], empty: zipfile.ZipFile, rows: IO[bytes], extent: str) -> None:
    head, tail = re.split("(?<=<sheetData>).*(?=</sheetData>)", empty.read(_SHEET).decode())
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in empty.namelist():
            if name != _SHEET:
                archive.writestr(name, empty.read(name))
        with archive.open(_SHEET, "w", force_zip64=rows.tell() > 2**31 - _BLOCK) as sheet:
            sheet.write(head.replace('<dimension ref="A1"', f'<dimension ref="{extent}"').encode())
            rows.seek(0)
            shutil.copyfileobj(rows, sheet, _BLOCK)
            sheet.write(tail.encode())
