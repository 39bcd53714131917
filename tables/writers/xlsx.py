"""Writes tables as XLSX.

XlsxWriter makes a workbook with empty sheets. Polars makes the XML of the rows, which is ten times quicker, and the two
are then put together.
"""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import IO, NamedTuple

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from orderpoint.tables.cells import CellType, type_column
from orderpoint.tables.writers.columns import Column, Dialect, Sheet

WORKSHEET_ROWS = 1_048_575  # below the header
HEADER_STYLE = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8EEF4", "bottom": 1}
_LONGEST_TEXT = 32_767
_BLOCK = 1 << 20
_LINE_HEIGHT = 15  # points
_PRINT_SCALE = 65  # per cent
_FILTER_BUTTON = 3  # characters
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_ESCAPES |= {chr(code): f"_x{code:04X}_" for code in (*range(9), 11, 12, *range(14, 32), 0xFFFE, 0xFFFF)}


class _WorksheetRows(NamedTuple):
    """A file with the XML of a worksheet's rows, and the range that they cover, such as A1:C9."""

    file: IO[bytes]
    extent: str


def write_xlsx(sheet: Sheet, _: Dialect) -> Iterator[bytes]:
    """Yield the blocks of a workbook that has this one sheet."""
    return write_workbook([sheet])


def write_workbook(sheets: Sequence[Sheet], front: Callable[[Workbook], None] | None = None) -> Iterator[bytes]:
    """Yield the blocks of a workbook that has these sheets.

    `front`, if given, is called first with XlsxWriter's workbook, and may add small sheets of its own.
    """
    skeleton = io.BytesIO()
    with ExitStack() as files:
        with Workbook(skeleton, {"in_memory": True}) as book:
            if front:
                front(book)
            bodies = {}
            for sheet in sheets:
                body = _add_sheet(book, sheet, files.enter_context(tempfile.TemporaryFile()))
                bodies[f"xl/worksheets/sheet{len(book.worksheets())}.xml"] = body
        file = files.enter_context(tempfile.TemporaryFile())
        _assemble(file, zipfile.ZipFile(skeleton), bodies)
        file.seek(0)
        while block := file.read(_BLOCK):
            yield block


def _add_sheet(book: Workbook, sheet: Sheet, file: IO[bytes]) -> _WorksheetRows:
    """Add the sheet to the workbook with no rows, and write the XML of its rows to the file."""

    def style(properties: dict[str, object]) -> str:
        return f' s="{book.add_format(properties)._get_xf_index()}"'

    widths = [column.width or min(max(len(column.header) + _FILTER_BUTTON + 1, 10), 40) for column in sheet.columns]
    header_lines = max(
        -(-len(column.header) // (width - _FILTER_BUTTON)) for column, width in zip(sheet.columns, widths, strict=True)
    )
    height = f' ht="{_LINE_HEIGHT * min(header_lines, 4)}" customHeight="1"'
    sides = ("right" if column.number_format or column.holds == "quantity" else "left" for column in sheet.columns)
    header_styles = [style(HEADER_STYLE | {"align": side, "indent": 2 if side == "right" else 0}) for side in sides]
    _write_rows(file, *sheet.header_row(), 1, header_styles, height)
    styles = [style({"num_format": column.number_format}) if column.number_format else "" for column in sheet.columns]
    lines = 1
    for rows in sheet.frames:
        _write_rows(file, sheet.columns, rows, lines + 1, styles)
        lines += len(rows)
        widths = [max(width, _width_needed(column, rows)) for column, width in zip(sheet.columns, widths, strict=True)]

    extent = f"A1:{xl_col_to_name(len(widths) - 1)}{lines}"
    page = book.add_worksheet(sheet.title)
    for position, width in enumerate(widths):
        page.set_column(position, position, width)
    page.freeze_panes(1, sheet.frozen_columns)
    page.autofilter(extent)
    page.repeat_rows(0)
    page.set_landscape()
    page.set_print_scale(_PRINT_SCALE)
    if sheet.frozen_columns:
        page.repeat_columns(0, sheet.frozen_columns - 1)
    return _WorksheetRows(file, extent)


def _width_needed(column: Column, rows: pl.DataFrame) -> int:
    """Return the width, in characters, of a column's longest formatted number. Excel shows ### if it does not fit."""
    largest = rows[column.name].cast(pl.Float64).abs().max() if column.number_format else None
    return len(f"-{largest:,.2f}") + 1 if isinstance(largest, float) else 0


def _write_rows(
    file: IO[bytes], columns: list[Column], rows: pl.DataFrame, first: int, styles: list[str], height: str = ""
) -> None:
    """Write the XML of these rows, numbered from `first`.

    `styles` has each column's style attribute, and `height` the attributes that set a row's height. Any may be empty.
    """
    line, cells = pl.col("line number"), []
    for position, (column, style) in enumerate(zip(columns, styles, strict=True)):
        cells.append(pl.lit(f'<c{style} r="{xl_col_to_name(position)}') + line + _rest_of_cell(column, rows))
    numbered = rows.with_columns(pl.int_range(first, first + pl.len()).cast(pl.String).alias("line number"))
    xml = pl.concat_str('<row r="' + line + f'"{height}>', *cells, pl.lit("</row>"), ignore_nulls=True)
    for part in numbered.iter_slices(5000):
        file.write(part.select(xml.str.join("")).item().encode())


def _rest_of_cell(column: Column, rows: pl.DataFrame) -> pl.Expr:
    """Return the XML of each cell from the end of its reference on, or null for an empty cell."""
    value, kind = pl.col(column.name), rows.schema[column.name]
    if kind == pl.Boolean:
        return '" t="b"><v>' + value.cast(pl.UInt8).cast(pl.String) + "</v></c>"
    if kind != pl.String:
        return '"><v>' + value.cast(pl.String).str.strip_suffix(".0") + "</v></c>"
    # Inline text is never a formula or a link, whatever it starts with.
    text = '" t="inlineStr"><is><t xml:space="preserve">' + _escaped(value) + "</t></is></c>"
    if column.holds != "cell" or type_column(column.name) not in rows:
        return text
    is_number = pl.col(type_column(column.name)) == CellType.NUMBER.value
    fits = value.cast(pl.Float64, strict=False).abs() < 1e15
    return pl.when(is_number & fits).then('"><v>' + value + "</v></c>").otherwise(text)


def _escaped(text: pl.Expr) -> pl.Expr:
    text = text.str.slice(0, _LONGEST_TEXT)
    # Text that looks like an escape is escaped itself. Some readers undo none, so other text is left alone.
    looks_escaped = text.str.contains("_x[0-9A-Fa-f]{4}_")
    text = pl.when(looks_escaped).then(text.str.replace_all("_x", "_x005F_x", literal=True)).otherwise(text)
    return text.str.replace_many(_ESCAPES)


def _assemble(file: IO[bytes], skeleton: zipfile.ZipFile, bodies: dict[str, _WorksheetRows]) -> None:
    """Copy the skeleton workbook to the file, putting each worksheet's rows into it."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in skeleton.namelist():
            if name not in bodies:
                archive.writestr(name, skeleton.read(name))
                continue
            rows, extent = bodies[name]
            head, tail = skeleton.read(name).split(b"<sheetData/>")
            with archive.open(name, "w", force_zip64=rows.tell() > 2**31 - _BLOCK) as sheet:
                sheet.write(
                    head.replace(b'<dimension ref="A1"', f'<dimension ref="{extent}"'.encode()) + b"<sheetData>"
                )
                rows.seek(0)
                shutil.copyfileobj(rows, sheet, _BLOCK)
                sheet.write(b"</sheetData>" + tail)
