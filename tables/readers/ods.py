"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

import polars as pl

from orderpoint.tables.cells import PADDING, UNCALCULATED, CellType
from orderpoint.tables.readers.archive import Archive, local_name, refusing_damage
from orderpoint.tables.readers.sheet import (
    CELLS_AT_ONCE,
    Area,
    Cell,
    SheetNotes,
    TextAllowance,
    cell_frame,
    most_cells,
)
from orderpoint.tables.readers.workbook import WorkbookTable
from orderpoint.tables.refusals import too_large
from orderpoint.tables.source import Source
from orderpoint.tables.table import Table

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MEDIA_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_MOST_SPACES = 100


def open_ods(source: Source) -> Table | None:
    if source.archive is None or "mimetype" not in source.archive:
        return None
    with refusing_damage(), source.archive.open("mimetype") as media_type:
        if media_type.read(len(_MEDIA_TYPE)) != _MEDIA_TYPE:
            return None
        workbook = OpenWorkbook(source.archive, source.max_bytes)
    return WorkbookTable(workbook, source)


@dataclass
class _Sheet:
    frames: list[pl.DataFrame] = field(default_factory=list)
    waiting: list[Cell] = field(default_factory=list)
    notes: SheetNotes = field(default_factory=SheetNotes)
    line: int = 1


class OpenWorkbook:
    """One member holds every sheet, so all are read at once."""

    counts_from_1904 = False

    def __init__(self, archive: Archive, max_bytes: int) -> None:
        self.sheets: dict[str, bool] = {}
        self._read: dict[str, _Sheet] = {}
        self._limit, self._count, self._allowance = most_cells(max_bytes), 0, TextAllowance(max_bytes)
        hidden_styles: set[str | None] = set()
        for root in archive.xml_in_parts("content.xml", ("table-row", "style")):
            for style in root.iter(_STYLE + "style"):
                if any(properties.get(_TABLE + "display") == "false" for properties in style):
                    hidden_styles.add(style.get(_STYLE + "name"))
            for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
                name = table.get(_TABLE + "name", "")
                self.sheets[name] = table.get(_TABLE + "style-name") not in hidden_styles
                sheet = self._read.setdefault(name, _Sheet())
                for row in table.iter(_TABLE + "table-row"):
                    self._add_row(sheet, row)

    def cells(self, sheet: str, notes: SheetNotes) -> Iterator[pl.DataFrame]:
        read = self._read.pop(sheet)
        notes.merged, notes.hidden_rows = read.notes.merged, read.notes.hidden_rows
        yield from [*read.frames, cell_frame(read.waiting, self._allowance)]

    def _add_row(self, sheet: _Sheet, row: Element) -> None:
        lines = range(sheet.line, sheet.line + _count(row, "number-rows-repeated"))
        sheet.line, column, filled = lines.stop, 0, False
        for cell in row:
            columns = range(column, column + _count(cell, "number-columns-repeated"))
            column = columns.stop
            if cell.tag != _TABLE + "table-cell" or (content := _content(cell)) is None:
                continue
            self._count, filled = self._count + len(lines) * len(columns), True
            if self._count > self._limit:
                raise too_large(f"{self._limit:,} cells")
            for line in lines:
                sheet.waiting += [(line, at, *content) for at in columns]
                if len(sheet.waiting) > CELLS_AT_ONCE:
                    sheet.frames.append(cell_frame(sheet.waiting, self._allowance))
                    sheet.waiting = []
            down, across = _count(cell, "number-rows-spanned") - 1, _count(cell, "number-columns-spanned") - 1
            if down or across:
                sheet.notes.merged.append(Area(lines.start, columns.start, lines.start + down, columns.start + across))
        if filled and row.get(_TABLE + "visibility", "visible") != "visible":
            sheet.notes.hidden_rows += lines


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(_TABLE + attribute, 1))
    if not 0 < count <= 2**24:
        raise ValueError(f"{attribute} is {count}")
    return count


def _content(cell: Element) -> tuple[str, CellType, str | None] | None:
    """The text, type and number format of a cell that is not blank."""
    kind = cell.get(_OFFICE + "value-type")
    paragraphs = cell.findall(_TEXT + "p")
    shown = "\n".join(map(_text, paragraphs))
    if cell.get(_CALC_TYPE) == "error":
        return shown or "#ERROR", CellType.ERROR, None
    if kind in ("float", "currency", "percentage") and (value := cell.get(_OFFICE + "value")):
        return value, CellType.NUMBER, "0%" if kind == "percentage" else _format_that_shows(value, shown)
    if kind == "date" and (date := cell.get(_OFFICE + "date-value")):
        return date[:19].replace("T", " ").removesuffix(" 00:00:00"), CellType.DATE, None
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value", "").upper(), CellType.FLAG, None
    if not paragraphs and kind != "string" and _TABLE + "formula" in cell.attrib:
        return UNCALCULATED, CellType.ERROR, None
    text = cell.get(_OFFICE + "string-value") or shown
    return (text, CellType.TEXT, None) if text.strip(PADDING) else None


def _text(element: Element) -> str:
    if not len(element):
        name = local_name(element)
        spaces = min(int(element.get(_TEXT + "c", 1)), _MOST_SPACES) if name == "s" else 0
        return {"tab": "\t", "line-break": "\n"}.get(name) or " " * spaces or element.text or ""
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _format_that_shows(value: str, shown: str) -> str | None:
    """A cell stores the text that it displays, which tells enough of its format to show an id the same way."""
    if shown == value or len(shown) > 40:
        return None
    if _is(value, shown) and re.fullmatch(r"[1-9][0-9]{0,2}([^0-9-][0-9]{3})+", shown):
        return "#,##0"
    if re.fullmatch(r"[0-9]+[.,][0-9]+", shown):
        return re.sub("[0-9]", "0", shown).replace(",", ".")
    if value.isdigit() and _is(value, shown):
        return "".join("0" if character.isdigit() else "\\" + character for character in shown)
    return None


def _is(value: str, shown: str) -> bool:
    return re.sub("[^0-9]", "", shown).lstrip("0") == value
