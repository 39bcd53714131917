"""A result table that a stage has stored whole."""

from collections.abc import Iterable

import polars as pl

from orderpoint.exports.job_rows import Selection, contains_text
from orderpoint.planning.job_data import JobData
from orderpoint.planning.stages import Document, ResultTable
from orderpoint.tables.writers.columns import Sheet


class StageTable:
    """The TableView of a declared ResultTable. It has no rows if the job ended before its stage."""

    def __init__(self, table: ResultTable, data: JobData) -> None:
        self.title, self.columns = table.name, {column.header: column for column in table.columns}
        stored, names = data.find(table.slot), [column.name for column in table.columns]
        self.frame = pl.DataFrame(schema=dict.fromkeys(names, pl.String)) if stored is None else stored

    def count(self, selection: Selection) -> int:
        return len(self._selected(selection))

    def page(self, selection: Selection, cursor: int, limit: int) -> Document:
        rows = self._selected(selection)
        next_cursor = str(cursor + limit) if cursor + limit <= len(rows) else None
        return {"items": self._documents(rows.slice(cursor - 1, limit)), "next_cursor": next_cursor, "total": len(rows)}

    def document_batches(self, selection: Selection) -> Iterable[list[Document]]:
        return map(self._documents, self._selected(selection).iter_slices())

    def sheet(self, selection: Selection) -> Sheet:
        return Sheet(self.title, list(self.columns.values()), [self._selected(selection)])

    def _selected(self, selection: Selection) -> pl.DataFrame:
        rows, ids = self.frame, [column.name for column in self.columns.values() if column.holds == "id"]
        if selection.search:
            rows = rows.filter(contains_text(ids, selection.search))
        if selection.sort:
            rows = rows.sort(selection.sort.name, descending=selection.descending, nulls_last=True, maintain_order=True)
        return rows

    def _documents(self, rows: pl.DataFrame) -> list[Document]:
        return rows.select(**{header: column.name for header, column in self.columns.items()}).to_dicts()
