"""Excel workbooks: which sheet holds the table, and its cells."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Protocol

import polars as pl

from orderpoint.schemas.tables.cells import Cells, as_text, frame_of, without_blank_rows
from orderpoint.schemas.tables.refusals import FileRefusedError, no_rows
from orderpoint.schemas.tables.source import Source
from orderpoint.schemas.tables.table import HEADER_SEARCH_ROWS, Table, find_header


class Workbook(Protocol):
    sheets: dict[str, bool]  # each name, and whether the sheet is visible

    def rows(self, sheet: str) -> Iterator[Sequence[object]]:
        """Rows of equal length, from the sheet's first."""


class WorkbookTable(Table):
    kind = "workbook"

    def __init__(self, workbook: Workbook, source: Source) -> None:
        super().__init__(source)
        best: list[str] = []
        best_score = (-1, 0)
        for sheet in _candidates(workbook, source.options.sheet):
            rows = ((line, row) for line, row in enumerate(workbook.rows(sheet), 1) if row.count("") < len(row))
            head = list(islice(rows, HEADER_SEARCH_ROWS))
            texts = [[as_text(cell) for cell in row] for _, row in head]
            position, score = find_header(texts, source.score)
            if len(head) <= position + 1:
                continue
            if score[0] > best_score[0] or (not best_score[0] and score > best_score):
                best, best_score = [sheet], score
                self.sheet, self.above = sheet, texts[:position]
                header, self._head, self._rows = texts[position], head[position + 1 :], rows
            elif score[0] == best_score[0] > 1:
                best.append(sheet)
        if not best:
            raise no_rows()
        if len(best) > 1:
            detail = f"Several sheets look like catalogues: {', '.join(best)}. Name one, as in sheet={best[0]}."
            raise FileRefusedError(422, "ambiguous_sheet", detail, sheets=best)
        self.set_headers(header)
        if len(workbook.sheets) > 1 and not source.options.sheet:
            self.warnings["sheet_chosen"] = f"The workbook has several sheets. Only {best[0]} was read."

    def frames(self) -> Iterator[pl.DataFrame]:
        rows, count = self._head, 200_000 // len(self.headers)
        while rows := rows + list(islice(self._rows, count)):
            lines, values = zip(*rows, strict=True)
            yield without_blank_rows(frame_of([Cells.from_values(cells) for cells in zip(*values, strict=True)], lines))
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
