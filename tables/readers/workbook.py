"""A workbook of any kind: which sheet holds the table, and its rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

import polars as pl
from xlsxwriter.utility import xl_col_to_name

from orderpoint.tables.cells import Cells, frame_of
from orderpoint.tables.readers.archive import refusing_damage
from orderpoint.tables.readers.sheet import (
    CELL,
    SheetNotes,
    TextAllowance,
    Workbook,
    completed,
    most_cells,
    text_size,
    tidied,
)
from orderpoint.tables.refusals import FileRefusedError, Need, needs_refusal, no_rows, too_large, unreadable
from orderpoint.tables.source import Source
from orderpoint.tables.table import HEADER_SEARCH_ROWS, Table, find_header

_CELLS_A_FRAME = 500_000


class _Sheet:
    """Only the first rows are read until the sheet is chosen."""

    def __init__(self, workbook: Workbook, name: str) -> None:
        self.name, self.notes = name, SheetNotes()
        self._rest = (tidied(cells, workbook.counts_from_1904) for cells in workbook.cells(name, self.notes))
        self.first = CELL.to_frame()
        while self.first["row"].n_unique() <= HEADER_SEARCH_ROWS and (more := next(self._rest, None)) is not None:
            self.first = pl.concat([self.first, more])

    def whole(self, limit: int) -> pl.DataFrame:
        parts, height, width = [], 0, 0
        for part in chain([self.first], self._rest):
            height = max([height, *part["row"].top_k(1)])
            width = max([width, *(part["column"].top_k(1) + 1)])
            if height * width > limit:
                last = f"row {height:,} and column {xl_col_to_name(width - 1)}"
                raise too_large(f"{limit:,} cells on one sheet, counting the empty ones up to {last}")
            parts.append(part)
        return completed(pl.concat(parts), self.notes, limit)


class WorkbookTable(Table):
    kind = "workbook"

    def __init__(self, workbook: Workbook, source: Source) -> None:
        super().__init__(source.max_columns, source.score)
        with _refusing_damage():
            sheet = _choose(workbook, source)
            cells = sheet.whole(most_cells(source.max_bytes))
        TextAllowance(source.max_bytes).use(text_size(cells["text"]))  # with the copies of merged cells
        self.sheet, self._columns = sheet.name, _columns(cells, source.max_columns)
        lines, rows = _first_rows(cells, self._columns)
        position, _ = find_header(rows, source.score)
        self.above = rows[:position]
        groups = self._groups(sheet.notes, lines, rows, position)
        self.set_headers(rows[position], groups)
        self._cells = cells[int(cells["row"].search_sorted(lines[position], "right")) :]
        if len(workbook.sheets) > 1 and not source.options.sheet:
            self.warnings["sheet_chosen"] = f"The workbook has several sheets. Only {sheet.name} was read."
        hidden = (
            self._cells["row"].filter(self._cells["row"].is_in(sheet.notes.hidden_rows)).unique(maintain_order=True)
        )
        if len(hidden):
            self.warnings["hidden_rows"] = (
                f"Rows that are hidden or filtered out were read too: {len(hidden):,}, from row {hidden[0]}. "
                "Delete them if they should not count."
            )

    def frames(self) -> Iterator[pl.DataFrame]:
        cells, self._cells = self._cells, CELL.to_frame()
        rows_at_once = max(_CELLS_A_FRAME // len(self._columns), 1)
        while len(cells):
            end = int(cells["row"].search_sorted(cells["row"][0] + rows_at_once))
            yield _as_rows(cells[:end], self._columns)
            cells = cells[end:]

    def _groups(
        self, notes: SheetNotes, lines: list[int], rows: list[list[str | None]], position: int
    ) -> list[str | None]:
        """The row right above the header, with each merged heading over all of its columns."""
        if position == 0 or lines[position - 1] != lines[position] - 1:
            return []
        above = dict(zip(self._columns, rows[position - 1], strict=True))
        for area in notes.merged:
            if area.top == lines[position - 1]:
                above |= {column: above.get(area.left) for column in above if area.left < column <= area.right}
        return list(above.values())


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with refusing_damage():
            yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, TypeError):
        raise unreadable("The workbook is damaged: a cell's place or value makes no sense. Save it again.") from None


def _choose(workbook: Workbook, source: Source) -> _Sheet:
    best: list[_Sheet] = []
    best_score = (-1, 0)
    for name in _candidates(workbook, source.options.sheet):
        sheet = _Sheet(workbook, name)
        _, rows = _first_rows(sheet.first, sheet.first["column"].unique().sort().to_list())
        position, score = find_header(rows, source.score)
        if len(rows) <= position + 1:
            continue
        if score[0] > best_score[0] or (not best_score[0] and score > best_score):
            best, best_score = [sheet], score
        elif score[0] == best_score[0] > 1:
            best.append(sheet)
    if not best:
        raise no_rows()
    if len(best) > 1:
        names = [sheet.name for sheet in best]
        message = f"Several sheets look like catalogues: {', '.join(names)}. Name one, as in"
        # A position survives pasting where a name such as R&D would not.
        plain = all(character.isalnum() or character in " _-." for character in names[0])
        option = f"sheet={names[0] if plain else list(workbook.sheets).index(names[0]) + 1}"
        raise needs_refusal("ambiguous_sheet", [Need("sheet", f"{message} {option}", option=option)], sheets=names)
    return best[0]


def _candidates(workbook: Workbook, requested: str | None) -> list[str]:
    names = list(workbook.sheets)
    if requested is None:
        return [name for name in names if workbook.sheets[name]]
    by_name = {str(position): name for position, name in enumerate(names, 1)}
    by_name |= {name.strip().casefold(): name for name in names}
    if name := by_name.get(requested.strip().casefold()):
        return [name]
    detail = f"The workbook has no sheet {requested}. Its sheets are: {', '.join(names)}."
    raise FileRefusedError("unknown_sheet", detail, sheets=names)


def _columns(cells: pl.DataFrame, most: int) -> list[int]:
    """From the first that is used to the last; but a note far to the right does not make the table too wide."""
    used: list[int] = cells["column"].unique().sort().to_list()
    return list(range(used[0], used[-1] + 1)) if used[-1] - used[0] < most else used


def _first_rows(cells: pl.DataFrame, columns: list[int]) -> tuple[list[int], list[list[str | None]]]:
    lines: list[int] = cells["row"].unique().sort()[:HEADER_SEARCH_ROWS].to_list()
    texts = {(row, column): text for row, column, text, *_ in cells.filter(pl.col("row").is_in(lines)).iter_rows()}
    return lines, [[texts.get((line, column)) for column in columns] for line in lines]


def _as_rows(cells: pl.DataFrame, columns: list[int]) -> pl.DataFrame:
    lines = cells["row"].unique(maintain_order=True)
    # For each place in the table, column after column, which of the cells is there.
    places = pl.Series(columns, dtype=pl.UInt32).search_sorted(cells["column"]) * len(lines) + cells["row"].rle_id()
    which = pl.Series(dtype=pl.UInt32).clear(len(columns) * len(lines))
    which = which.scatter(places, pl.int_range(len(cells), dtype=pl.UInt32, eager=True))
    laid_out = cells.select("text", "type", "format").rechunk()[which]
    parts = (part.get_columns() for part in laid_out.iter_slices(len(lines)))
    typed = [
        Cells(text, types if types.max() else None, formats if formats.count() else None)
        for text, types, formats in parts
    ]
    return frame_of(typed, lines)
