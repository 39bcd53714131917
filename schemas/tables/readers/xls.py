"""Excel's old format."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import IO, Any

import xlrd

from orderpoint.schemas.tables.readers.workbook import WorkbookTable
from orderpoint.schemas.tables.refusals import unreadable
from orderpoint.schemas.tables.source import Source
from orderpoint.schemas.tables.table import Table


def open_xls(source: Source) -> Table | None:
    return WorkbookTable(OldWorkbook(source.file), source) if source.starts_with(b"\xd0\xcf\x11\xe0") else None


class OldWorkbook:
    def __init__(self, file: IO[bytes]) -> None:
        try:
            self._book = xlrd.open_workbook(file_contents=file.read(), formatting_info=True, logfile=io.StringIO())
        except Exception as error:  # xlrd lets a damaged file raise anything
            raise unreadable(f"The workbook is damaged or has a password ({error}). Save it again.") from None
        self.sheets = {sheet.name: sheet.visibility == 0 for sheet in self._book.sheets()}
        formats = (self._book.format_map.get(style.format_key) for style in self._book.xf_list)
        self._digits = [len(f.format_str) if f and re.fullmatch("00+", f.format_str) else 0 for f in formats]

    def rows(self, sheet: str) -> Iterator[Sequence[object]]:
        for row in self._book.sheet_by_name(sheet).get_rows():
            yield [self._value(cell) for cell in row]

    def _value(self, cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            in_range = 0 <= cell.value < 2_900_000
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode) if in_range else "#DATE"
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
            digits = self._digits[cell.xf_index] if cell.xf_index < len(self._digits) else 0
            return f"{int(cell.value):0{digits}}" if digits else cell.value
        return cell.value
