"""Marks the rows of a sheet that are not items, so that they get no policy: totals, and the rows of other tables."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.ingest.catalogue.item_columns import ItemColumns
from orderpoint.ingest.columns.headers import normalise_header, recognise
from orderpoint.ingest.vocabulary import SUMS, TOTALS
from orderpoint.messages.message import say
from orderpoint.schemas.fields import DEMAND, LARGEST
from orderpoint.tables.cells import FAULT, LINE, PADDING, Cells, is_blank, positions
from orderpoint.tables.numbers import COUNT, NOT_GIVEN, parse_numbers

_TOTAL = "|".join(total.replace(" ", "[ -]?") for total in TOTALS)
_IS_TOTAL = rf"(?i)^\W*(?:{_TOTAL})\W*$"
# A word for a total or a sum anywhere in a cell, or a cell of nothing but asterisks.
_MAY_BE_TOTAL = rf"(?im)(?-u:\b)(?:{_TOTAL}|{'|'.join(SUMS)})(?-u:\b)|^ *\*+ *$"
_IS_LAST_TOTAL = re.compile(r"\W*(grand |sub)?(totals?|sum)\W*", re.IGNORECASE)


def with_last_total_marked(chunk: pl.DataFrame) -> pl.DataFrame:
    """Return a file's last chunk, with a FAULT on its last row if that row's first filled cell says "Total"."""
    last = (chunk[str(position)][-1] for position in positions(chunk))
    label = next((cell for cell in last if cell and cell.strip()), "")
    if not _IS_LAST_TOTAL.fullmatch(label) or chunk[FAULT][-1]:
        return chunk
    return chunk.with_columns(chunk[FAULT].clone().scatter(len(chunk) - 1, say("row_is_last_total")))


class StrayRows:
    """Finds subtotals, repeated headers and second tables. It must be given the file's frames in order."""

    def __init__(self, mapping: ItemColumns) -> None:
        self._headers, self._sku = mapping.headers, mapping.columns.get("sku")
        fields = [field for field in mapping.numbers if field not in mapping.optional]
        # Demand comes first, because it is what a total adds up.
        fields.sort(key=lambda field: field not in DEMAND)
        self._number_columns = [mapping.columns[field] for field in fields]
        self._name_columns = {self._sku, mapping.description, 0} - {None, *self._number_columns}
        self._has_subtotals = False
        self._other_header_line: int | None = None  # while in another table, the line of its header
        self._last_lines: list[int] = []  # the line numbers of the last two rows before this frame

    def marked(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Return the frame with a FAULT on each row that is not an item."""
        if frame.is_empty() or not self._number_columns:
            return frame
        faults = dict.fromkeys(self._totals(frame), say("row_is_subtotal")) | dict(self._other_tables(frame))
        self._last_lines = [*self._last_lines, *frame[LINE][-2:].fill_null(0)][-2:]
        if not faults:
            return frame
        found = frame[FAULT].clear(len(frame)).scatter(list(faults), list(faults.values()))
        return frame.with_columns(pl.when(pl.col(LINE).is_not_null()).then(found).fill_null(pl.col(FAULT)).alias(FAULT))

    def _totals(self, frame: pl.DataFrame) -> Iterator[int]:
        """Yield the indices of the rows that are totals.

        An item may have a name such as Total Care. So a row counts only if its name is a word for total and nothing
        more, or if its figures are the sum of the rows above it.
        """
        count = len(frame)
        no_sku = np.zeros(count, bool) if self._sku is None else is_blank(Cells.of(frame, self._sku).text).to_numpy()
        named_total, certain = np.zeros(count, bool), np.zeros(count, bool)
        for position in self._name_columns:
            text = Cells.of(frame, str(position)).text
            if text.str.join("\n").str.contains(_MAY_BE_TOTAL)[0]:
                names_the_row = no_sku | (self._sku in (position, None))
                named_total |= text.str.contains(_MAY_BE_TOTAL).fill_null(False).to_numpy() & names_the_row
                certain |= text.str.contains(_IS_TOTAL).fill_null(False).to_numpy() & names_the_row
        if not named_total.any() and (no_sku.all() or not no_sku.any()):
            return
        suspect = named_total | no_sku  # the rows that may be totals
        sums = _RunningSums([Cells.of(frame, position) for position in self._number_columns], suspect)
        items_before = np.cumsum(~suspect) - ~suspect
        start = 0  # the first row after the previous suspect
        for row in np.flatnonzero(suspect).tolist():
            # A total adds up the rows since the previous suspect, or else all the rows above it.
            # The total of one row is that row again, so it counts only once the file is known to have subtotals.
            least = 1 if self._has_subtotals and named_total[row] else 2
            starts = [at for at in (start, 0) if items_before[row] - items_before[at] >= least]
            adds_up = any(sums.agree(at, row, needs_confirming=not named_total[row]) for at in starts)
            self._has_subtotals |= bool(adds_up and named_total[row])
            if certain[row] or adds_up or (self._has_subtotals and named_total[row] and no_sku[row]):
                yield row
            start = row + 1

    def _other_tables(self, frame: pl.DataFrame) -> Iterator[tuple[int, str]]:
        """Yield the index and message of each row that repeats the header or belongs to another table."""
        start = 0
        for row in self._rows_without_figures(frame):
            by_column = frame.row(row, named=True)
            cells = [(by_column.get(str(at)) or "").strip(PADDING) for at in range(len(self._headers))]
            repeats = all(
                normalise_header(cells[at]) == normalise_header(self._headers[at]) for at in self._number_columns
            )
            if repeats or self._starts_a_table(cells, frame, row):
                yield from self._of_other_table(start, row)
                self._other_header_line, start = (None, row + 1) if repeats else (frame[LINE][row], row)
                if repeats:
                    yield row, say("row_repeats_header")
        yield from self._of_other_table(start, len(frame))

    def _of_other_table(self, start: int, end: int) -> Iterator[tuple[int, str]]:
        if self._other_header_line is not None:
            message = say("row_of_second_table", line=self._other_header_line)
            yield from ((row, message) for row in range(start, end))

    def _rows_without_figures(self, frame: pl.DataFrame) -> list[int]:
        """Return the indices of the rows that have words, and no digit, in the columns for numbers."""
        first = Cells.of(frame, self._number_columns[0]).text
        rows = ((first < "0") | (first >= ":")).fill_null(True).arg_true()  # quickly rules out most rows
        if rows.is_empty():
            return []
        cells = pl.concat_str(
            [pl.lit(Cells.of(frame, at).text.gather(rows)) for at in self._number_columns], ignore_nulls=True
        )
        is_words = pl.select(~cells.str.contains("[0-9]") & cells.str.contains(r"\p{L}{2}")).to_series()
        return rows.filter(is_words)[:1000].to_list()

    def _starts_a_table(self, cells: list[str], frame: pl.DataFrame, row: int) -> bool:
        """Whether this row without figures is a header row, and not an item whose figures are all "tbd"."""
        words = [cells[at] for at in self._number_columns if cells[at].lower() not in NOT_GIVEN and cells[at][0] != "#"]
        if not words or len(set(words)) < len(words) or sum(map(bool, cells)) < 2:
            return False
        if sum(recognise(cell) is not None for cell in cells if cell) > 1:
            return True
        # There may be a title between the gap and the headers.
        lines = [*self._last_lines, *frame[LINE][max(row - 2, 0) : row + 1].fill_null(0)][-3:]
        after_a_gap = lines[-1] - lines[0] >= len(lines)
        sku = "" if self._sku is None else cells[self._sku]
        return after_a_gap and (not sku or (len(words) > 1 and not any(map(str.isdigit, sku))))


class _RunningSums:
    """Running sums of columns, without the rows `left_out`. The decimal mark is not known yet, so both are tried."""

    def __init__(self, columns: list[Cells], left_out: Mask) -> None:
        self._columns, self._left_out = columns, left_out
        self._parsed: dict[int, tuple[Floats, Floats]] = {}

    def agree(self, start: int, row: int, *, needs_confirming: bool) -> bool:
        """Return whether, in the first column, this `row` is the sum of the rows from `start` up to it.

        Small figures add up by chance. To confirm a sum, another column must add up too, or be blank in this row.
        """
        if not self._adds_up(0, start, row):
            return False
        others = range(1, len(self._columns)) if needs_confirming else ()
        return not others or any(self._adds_up(at, start, row) or self._is_left_blank(at, row) for at in others)

    def _is_left_blank(self, column: int, row: int) -> bool:
        text = self._columns[column].text
        return bool(text[row - 1]) and not text[row]

    def _adds_up(self, column: int, start: int, row: int) -> bool:
        if column not in self._parsed:
            read = [parse_numbers(self._columns[column], COUNT, mark).to_numpy() for mark in ".,"]
            values = np.nan_to_num(read).clip(-LARGEST, LARGEST)
            self._parsed[column] = values, np.pad(np.cumsum(values * ~self._left_out, axis=1), ((0, 0), (1, 0)))
        values, before = self._parsed[column]
        sums = zip(values[:, row], before[:, row] - before[:, start], strict=True)
        return any(value > 0 and abs(value - total) <= 1e-6 * value for value, total in sums)
