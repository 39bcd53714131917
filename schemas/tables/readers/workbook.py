"""Excel workbooks: which sheet holds the catalogue, and its cells as text."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Protocol

import polars as pl

from orderpoint.schemas.catalogue.options import Options
from orderpoint.schemas.tables.numbers import NATIVE
from orderpoint.schemas.tables.refusals import FileRefusedError, no_rows
from orderpoint.schemas.tables.table import (
    HEADER_SEARCH_ROWS,
    Table,
    find_header,
    frame_of,
    without_blank_rows,
)


class Workbook(Protocol):
    sheets: dict[str, bool]  # each name, and whether the sheet is visible

    def rows(self, sheet: str) -> Iterator[Sequence[object]]:
        """Rows of equal length."""


class WorkbookTable(Table):
    kind = "workbook"

    def __init__(self, workbook: Workbook, options: Options) -> None:
        super().__init__()
        best: list[str] = []
        best_score = (-1, 0)
        for sheet in _candidates(workbook, options.sheet):
            rows = (row for row in workbook.rows(sheet) if row.count("") < len(row))
            head = [[_as_text(cell) for cell in row] for row in islice(rows, HEADER_SEARCH_ROWS)]
            position, score = find_header(head, options)
            if len(head) <= position + 1:
                continue
            if score[0] > best_score[0] or (not best_score[0] and score > best_score):
                best, best_score = [sheet], score
                header, self._head, self._rows = head[position], head[position + 1 :], rows
            elif score[0] == best_score[0] > 1:
                best.append(sheet)
        if not best:
            raise no_rows()
        if len(best) > 1:
            detail = f"Several sheets look like catalogues: {', '.join(best)}. Name one, as in sheet={best[0]}."
            raise FileRefusedError(422, "ambiguous_sheet", detail, sheets=best)
        self.set_headers(header)
        if len(workbook.sheets) > 1 and not options.sheet:
            self.warnings["sheet_chosen"] = f"The workbook has several sheets. Only {best[0]} was read."

    def frames(self) -> Iterator[pl.DataFrame]:
        rows, count = self._head, 200_000 // len(self.headers)
        while rows := rows + [[_as_text(cell) for cell in row] for row in islice(self._rows, count)]:
            yield without_blank_rows(frame_of(rows))
            rows = []


def _candidates(workbook: Workbook, requested: str | None) -> list[str]:
    names = list(workbook.sheets)
    if requested is None:
        return [name for name in names if workbook.sheets[name]]
    by_name = {str(position): name for position, name in enumerate(names, 1)}
    by_name |= {name.strip().casefold(): name for name in names}
    if name := by_name.get(requested.strip().casefold()):
        return [name]
    detail = f"The workbook has no sheet {requested}. Its sheets are: {', '.join(names)}."
    raise FileRefusedError(422, "unknown_sheet", detail, sheets=names)


def _as_text(cell: object) -> str | None:
    if type(cell) is float:
        return NATIVE + (str(int(cell)) if cell.is_integer() and abs(cell) < 1e21 else repr(cell))
    if type(cell) is str:
        return cell or None
    if type(cell) is bool:
        return "TRUE" if cell else "FALSE"
    return NATIVE + str(cell) if type(cell) is int else str(cell)
