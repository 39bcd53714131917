"""JSON and NDJSON, read one object at a time so that the whole file is never in memory."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import polars as pl

from orderpoint.messages.text import printable
from orderpoint.tables.cells import PADDING, Cells, CellType, as_value, frame_of
from orderpoint.tables.refusals import FileRefusedError, too_large, unreadable
from orderpoint.tables.source import Source
from orderpoint.tables.table import Table

_BLOCK = 1 << 20
_ROWS_AT_ONCE = 20_000
_BLANKS = re.compile(r"[\s\ufeff\x00\x1a]*")
_ONE_A_LINE = re.compile(r"\{[^\n]*:[^\n]*\n(?:[^\n]*\n){0,20}?\{")
_WRAPPER = re.compile(r'[\s\ufeff]*\{(?:[^\[\]{}]*,)?\s*"items"\s*:\s*\[', re.IGNORECASE)


class _Members(list[tuple[str, Any]]):
    """An object as its pairs, in which a repeated name can still be seen."""


# A number stays the characters that were sent, so a barcode keeps all its digits. As bytes, it is told from text.
_DECODER = json.JSONDecoder(
    object_pairs_hook=_Members, parse_float=str.encode, parse_int=str.encode, parse_constant=str
)
_TYPES: dict[type, int] = {bytes: CellType.NUMBER.value, bool: CellType.FLAG.value}


def open_json(source: Source) -> Table | None:
    start = source.first_text
    if re.match(r'(?:(?:```|//|/\*|#).*\n\s*){1,20}(?:\[\s*)?\{\s*"', start):
        raise unreadable(f"The JSON comes after a comment or a code fence, {start.splitlines()[0][:40]}. Remove it.")
    # A header in the style of SQL, [sku],[order cost], is not JSON.
    is_json = start[0] == "{" or (start[0] == "[" and not re.match(r"\[[^\W\d][\w ]*\][,;\t|]", start))
    return RecordTable(source) if is_json else None


class RecordTable(Table):
    kind = "json"

    def __init__(self, source: Source) -> None:
        super().__init__(source.max_columns, source.score)
        self.set_encoding(source)
        self._text, self._buffer, self._at = source.text(newline=None), "", 0
        self._line, self._counted = 1, 0  # the line of the latest value, and its place in the buffer
        self._positions: dict[str, int] = {}

    def frames(self) -> Iterator[pl.DataFrame]:
        rows: list[dict[str, Any]] = []
        faults: list[str | None] = []
        lines: list[int] = []
        cells = 0
        for record in self._records():
            row = dict(record) if isinstance(record, _Members) else {}
            rows.append(row)
            lines.append(self._line)
            faults.append(None if type(record) is _Members and len(row) == len(record) else _why_not(record))
            cells += len(row)
            if len(rows) == _ROWS_AT_ONCE or cells > 200_000:
                yield self._frame(rows, lines, faults)
                rows, lines, faults, cells = [], [], [], 0
        if rows:
            yield self._frame(rows, lines, faults)

    def _frame(self, rows: list[dict[str, Any]], lines: list[int], faults: list[str | None]) -> pl.DataFrame:
        columns: dict[str, pl.Series] = {}
        for name in dict.fromkeys(chain.from_iterable(rows)):
            if name not in self._positions:
                self._positions[name] = len(self.headers)
                self.headers.append(printable(name)[:1000])
                if len(self.headers) > self.max_columns:
                    raise too_large(f"{self.max_columns:,} different field names")
            columns |= _cells([row.get(name) for row in rows]).columns(self._positions[name])
        return frame_of([], lines, faults).with_columns(**columns)

    def _records(self) -> Iterator[object]:
        if self._peek() == "[":
            yield from self._array()
        elif wrapper := _WRAPPER.match(self._buffer):
            self._at = wrapper.end() - 1
            yield from self._array()
            while self._take(","):
                self._value()
                self._expect(":")
                self._value()
            self._expect("}")
        else:
            yield from self._lines()
        if self._peek():
            raise self._broken("there is more after the end of the list")

    def _array(self) -> Iterator[object]:
        self._expect("[")
        while not self._take("]"):
            yield self._value()
            if not self._take(","):
                self._expect("]")
                return

    def _lines(self) -> Iterator[object]:
        """NDJSON, where a broken line costs that row alone."""
        if not _ONE_A_LINE.match(self._buffer, self._at):
            # Objects that are laid out over several lines, or just one.
            while self._peek():
                yield from _unwrapped(self._value())
            return
        while self._peek():
            self._count_lines()
            end = self._buffer.find("\n", self._at)
            line = self._buffer[self._at : end if end >= 0 else None]
            self._at += len(line)
            try:
                yield _DECODER.decode(line.rstrip(PADDING + ","))
            except (json.JSONDecodeError, RecursionError):
                yield ValueError(f"The line is not valid JSON: {printable(line[:200])}")

    def _peek(self) -> str:
        """The next character that is not blank, with at least a block of the file after it in the buffer."""
        while True:
            self._at = _BLANKS.match(self._buffer, self._at).end()  # type: ignore[union-attr]
            if len(self._buffer) - self._at > _BLOCK or not (more := self._text.read(2 * _BLOCK)):
                return self._buffer[self._at : self._at + 1]
            self._count_lines()
            self._buffer, self._at, self._counted = self._buffer[self._at :] + more, 0, 0

    def _count_lines(self) -> None:
        self._line += self._buffer.count("\n", self._counted, self._at)
        self._counted = self._at

    def _take(self, character: str) -> bool:
        found = self._peek() == character
        self._at += found
        return found

    def _expect(self, character: str) -> None:
        if not self._take(character):
            raise self._broken(f"expected {character!r}")

    def _value(self) -> object:
        self._peek()
        self._count_lines()
        try:
            value, self._at = _DECODER.raw_decode(self._buffer, self._at)
        except json.JSONDecodeError as error:
            raise self._broken(error.msg.removesuffix(" at").lower(), error.pos) from None
        except RecursionError:
            raise self._broken("it is nested too deeply") from None
        return value

    def _broken(self, why: str, at: int | None = None) -> FileRefusedError:
        line = self._line + self._buffer.count("\n", self._counted, self._at if at is None else at)
        return unreadable(f"The file is not valid JSON at line {line}: {why}.")


def _cells(values: list[Any]) -> Cells:
    kinds = set(map(type, values))
    if kinds <= {bytes, type(None)}:
        numbers = pl.repeat(CellType.NUMBER.value, len(values), dtype=pl.UInt8, eager=True)
        return Cells(pl.Series(values, dtype=pl.Binary).cast(pl.String), numbers)
    types = None if kinds.isdisjoint(_TYPES) else pl.Series(list(map(_TYPES.get, map(type, values))), dtype=pl.UInt8)
    if not kinds <= {str, type(None)} or not all(map(str.isascii, filter(None, values))):
        values = [None if value is None else _as_text(value) for value in values]
    return Cells(pl.Series(values, dtype=pl.String), types)


def _unwrapped(record: object) -> list[object]:
    lists = {name: value for name, value in record if type(value) is list} if isinstance(record, _Members) else {}
    if lists and "items" not in lists:
        raise unreadable('Send the JSON as a list of items, or as {"items": [...]}.')
    return lists.get("items", [record])


def _why_not(record: object) -> str:
    if isinstance(record, ValueError):
        return str(record)
    if isinstance(record, _Members):
        return "The object has a name more than once."
    return f"An item must be a JSON object, not {_as_text(record)[:200]}."


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, bytes):
        return value.decode()
    try:
        return json.dumps(_restored(value))
    except RecursionError:
        return "[...]"


def _restored(value: object) -> object:
    if isinstance(value, _Members):
        return {name: _restored(member) for name, member in value}
    if isinstance(value, list):
        return [_restored(member) for member in value]
    return as_value(value.decode(), CellType.NUMBER) if isinstance(value, bytes) else value
