"""XLSX. Calamine reads the values; a pass over the XML first bounds its memory and finds what it hides."""

import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import IO
from xml.etree import ElementTree

import polars as pl
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from orderpoint.schemas.tables.readers.workbook import WorkbookTable
from orderpoint.schemas.tables.refusals import FileRefusedError, too_large, unreadable, unsupported
from orderpoint.schemas.tables.source import Source
from orderpoint.schemas.tables.table import Table

_BLOCK = 1 << 22
# Calamine holds every cell of the rectangle that a sheet's values span, at this size each.
_BYTES_A_CELL = 32
_CELL = r"<(?:\w+:)?c "
_REFERENCE = r' r="([A-Z]{1,3})([0-9]{1,12})"'
_FILLED = rf"{_CELL}[^>]*[^/]>"
_ERROR = rf'{_CELL}[^>]*t="e"[^>]*>(?:<(?:\w+:)?f[^>]*/>|<(?:\w+:)?f[^>]*>[^<]*</[\w:]+>)?(?:<(?:\w+:)?v>[^<]*)?'
_UNCALCULATED = (
    rf"{_CELL}[^>]*>\s*<(?:\w+:)?f(?:[^>]*/>|[^>]*>[^<]*</[\w:]+>)"
    r"\s*(?:<[\w:]+\s*/>|<[\w:]+></[\w:]+>)?\s*</(?:\w+:)?c>"
)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValueError,
    RuntimeError,
    NotImplementedError,
    OSError,
)


def _damaged(error: Exception) -> FileRefusedError:
    return unreadable(f"The workbook is damaged or cut short ({error}). Save it again.")


def open_xlsx(source: Source) -> Table | None:
    return (
        WorkbookTable(NewWorkbook(source.file, source.max_bytes), source) if source.starts_with(b"PK\x03\x04") else None
    )


class NewWorkbook:
    def __init__(self, file: IO[bytes], max_bytes: int) -> None:
        self._most_cells = max(max_bytes // _BYTES_A_CELL, 100_000)
        try:
            self._archive = zipfile.ZipFile(file)
            if "xl/workbook.xml" not in self._archive.namelist():
                raise unsupported("a ZIP archive or a workbook of another kind")
            if sum(member.file_size for member in self._archive.infolist()) > max_bytes:
                raise too_large(f"{max_bytes:,} bytes once unpacked")
            # A member that is longer than it says fails its checksum here, before Calamine trusts it.
            if damaged := self._archive.testzip():
                raise zipfile.BadZipFile(f"bad checksum in {damaged}")
            self._paths, self._digits = self._sheet_paths(), self._zero_padded_styles()
            file.seek(0)
            self._book = CalamineWorkbook.from_filelike(file)
        except (*_DAMAGE, CalamineError, ElementTree.ParseError) as error:
            raise _damaged(error) from None
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def rows(self, sheet: str) -> Iterator[Sequence[object]]:
        try:
            marks = self._survey(self._paths[sheet])
            loaded = self._book.get_sheet_by_name(sheet)
        except (*_DAMAGE, CalamineError) as error:
            raise _damaged(error) from None
        if loaded.start is None:
            return
        left = loaded.start[1]
        for number, values in enumerate(loaded.iter_rows(), 1):
            row: list[object] = list(values)
            for column, mark in marks.get(number, ()):
                if 0 <= (at := column - left) < len(row):
                    row[at] = _marked(row[at], mark)
            yield row

    def _xml(self, path: str) -> ElementTree.Element:
        if self._archive.getinfo(path).file_size > 8 * _BLOCK:
            raise too_large(f"{8 * _BLOCK:,} bytes in {path}")
        return ElementTree.fromstring(self._archive.read(path))

    def _sheet_paths(self) -> dict[str, str]:
        targets = {link.get("Id"): link.get("Target", "") for link in self._xml("xl/_rels/workbook.xml.rels")}
        paths = {}
        for sheet in self._xml("xl/workbook.xml").iterfind(".//{*}sheet"):
            link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
            paths[sheet.get("name", "")] = str(PurePosixPath("/xl", targets.get(link, ""))).lstrip("/")
        return paths

    def _zero_padded_styles(self) -> dict[int, int]:
        """The styles that show 7 as 007, each with its number of digits."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._xml("xl/styles.xml")
        codes = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/{*}numFmt")}
        used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {position: len(code) for position, code in enumerate(used) if re.fullmatch("0{2,40}", code)}

    def _survey(self, path: str) -> dict[int, list[tuple[int, str | int]]]:
        """By row, the columns that hold an error's text or need leading zeros. Calamine drops both."""
        marks = defaultdict(list)
        height = width = 0
        for block in self._blocks(path):
            filled = _matches(block, _FILLED)
            places = filled.str.extract_groups(_REFERENCE).struct.unnest()
            width = max([width, *(_column(letters) + 1 for letters in places["1"].drop_nulls().unique())])
            height = max([height, *places["2"].drop_nulls().cast(pl.Int64).top_k(1)])
            if height * width > self._most_cells:
                raise too_large(f"{self._most_cells:,} cells on one sheet, counting the empty ones between them")

            found: list[tuple[str, str | int]] = []
            found += [(tag, tag.rpartition(">")[2] or "#ERROR") for tag in _matches(block, _ERROR)]
            found += [(tag, "#UNCALCULATED") for tag in _matches(block, _UNCALCULATED) if 't="str"' not in tag]
            for style, digits in self._digits.items():
                found += [(tag, digits) for tag in filled.filter(filled.str.contains(f' s="{style}"', literal=True))]
            for tag, mark in found:
                if place := re.search(_REFERENCE, tag):
                    marks[int(place[2])].append((_column(place[1]), mark))
        return marks

    def _blocks(self, path: str) -> Iterator[pl.Series]:
        rest = b""
        with self._archive.open(path) as member:
            while more := member.read(_BLOCK):
                whole, end, rest = (rest + more).rpartition(b"row>")
                if len(rest) > 4 * _BLOCK:
                    raise too_large(f"{4 * _BLOCK:,} bytes in one row")
                yield pl.Series([(whole + end).decode(errors="replace")])


def _matches(block: pl.Series, pattern: str) -> pl.Series:
    found: pl.Series = block.str.extract_all(pattern)[0]
    return found


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _marked(value: object, mark: str | int) -> object:
    if isinstance(mark, str):
        return mark
    return f"{int(value):0{mark}}" if isinstance(value, float) and value.is_integer() else value
