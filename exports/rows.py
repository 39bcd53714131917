"""The two tables that every batch and plan has: its policies, and its failed rows."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import polars as pl

from orderpoint.exports.fields import CELL, KEPT, NEED_CURRENT_POLICY, NEED_UNIT_COST, column
from orderpoint.exports.inputs import item_document
from orderpoint.exports.job_rows import JobRows, Selection
from orderpoint.exports.notices import as_text, errors_as_text
from orderpoint.ingest.columns.field_values import as_id, as_typed
from orderpoint.ingest.inputs.items import IDS
from orderpoint.messages.wording import from_wording_text
from orderpoint.planning.stages import Document
from orderpoint.schemas.policy import quantity, warning_documents
from orderpoint.tables.cells import Cells, as_value, type_column
from orderpoint.tables.writers.columns import Column, Sheet


class _RowsView:
    """What the policies and the failed rows share as TableViews."""

    _rows: JobRows
    document_names: list[str]  # the columns that `documents` needs

    def documents(self, frame: pl.DataFrame) -> Iterator[Document]:
        """Yield each row of a frame of the `document_names` as a JSON object."""
        raise NotImplementedError

    def count(self, selection: Selection) -> int:
        return self._rows.order(selection, first=1)[1]

    def document_batches(self, selection: Selection) -> Iterator[Iterator[Document]]:
        return map(self.documents, self._rows.frames(selection, self.document_names))

    def _items(self, row_numbers: pl.Series) -> list[Document]:
        return list(self.documents(self._rows.take(row_numbers, self.document_names)))


class Results(_RowsView):
    """Every row, with the chosen columns. With none chosen, a JSON row has only the members that apply to it."""

    title = "policies"

    def __init__(self, rows: JobRows, chosen: list[Column] | None = None) -> None:
        self._rows, self._columns, self._by_default = rows, chosen or rows.fields.default, not chosen
        self._names = [column.name for column in self._columns]
        self.document_names = self._names + (["has_current", "line"] if self._by_default else [])

    def documents(self, frame: pl.DataFrame) -> Iterator[Document]:
        own = [(column.header, column.name) for column in self._columns if column.holds != "cell"]
        kept = [(column.header.removeprefix(KEPT), column.name) for column in self._columns if column.holds == "cell"]
        converters: dict[str, Callable[[Any], Any]] = {"warnings": warning_documents, "errors": _error_documents}
        converters |= {column.header: quantity for column in self._columns if column.holds == "quantity"}
        converters = {header: convert for header, convert in converters.items() if header in dict(own)}
        for row in frame.iter_rows(named=True):
            document = {header: row[name] for header, name in own}
            for header, convert in converters.items():
                document[header] = convert(document[header])
            if kept or self._by_default:
                document["kept"] = {label: _as_sent(row, name) for label, name in kept}
            if self._by_default:
                without_current = () if row["has_current"] else NEED_CURRENT_POLICY
                without_cost = NEED_UNIT_COST if row.get("unit_cost") is None else ()
                for name in without_current + without_cost:
                    document.pop(name, None)
                if document["errors"]:
                    document["line"] = row["line"]
            yield document

    def page(self, selection: Selection, cursor: int, limit: int) -> Document:
        """Return a page whose cursor is a position among the selected rows, from 1."""
        start = min(cursor - 1, self._rows.guide.rows)
        order, total = self._rows.order(selection, first=start + limit)
        next_cursor = str(start + limit + 1) if start + limit < total else None
        page = {"items": self._items(order[start:]), "next_cursor": next_cursor, "total": total}
        return page | {"fields_offered": list(self._rows.fields.offered)}

    def sheet(self, selection: Selection) -> Sheet:
        return Sheet(self.title, self._columns, map(as_text, self._rows.frames(selection, self._names)))


class Failures(_RowsView):
    """The failed rows, with their cells as they were sent."""

    title = "errors"

    def __init__(self, rows: JobRows) -> None:
        self._rows, self._guide = rows, rows.guide
        self._cells = [f"{CELL}{position}" for position in range(len(rows.guide.labels))]
        self.document_names = [*IDS, "line", "errors", *self._cells]

    def documents(self, frame: pl.DataFrame) -> Iterator[Document]:
        for row in frame.iter_rows(named=True):
            cells = {label: _as_sent(row, name) for label, name in zip(self._guide.labels, self._cells, strict=True)}
            yield {
                "row": row["row"],
                "status": "error",
                **{name: row[name] for name in (*IDS, "line")},
                "errors": _error_documents(row["errors"]),
                "input": {
                    label: cell for label, cell in cells.items() if cell is not None or self._guide.kind != "json"
                },
            }

    def page(self, selection: Selection, cursor: int, limit: int) -> Document:
        """Return a page whose cursor is a row's number in the whole job."""
        order, total = self._rows.order(selection)
        order = order.filter(order >= min(cursor, self._guide.rows + 1))
        next_cursor = str(order[limit]) if len(order) > limit else None
        return {"items": self._items(order[:limit]), "next_cursor": next_cursor, "total": total}

    def sheet(self, selection: Selection) -> Sheet:
        frames = self._rows.frames(selection, ["line", "errors", *self._cells])
        return Sheet(self.title, [column("row"), column("errors"), *self.cell_columns()], map(self._table, frames))

    def cell_columns(self) -> list[Column]:
        """Return a column for each column of the user's file."""
        labels = self._guide.labels
        ids = {position for field, position in self._guide.columns.items() if field in IDS}
        # A file that was itself a report of failed rows has these two columns already.
        positions = range(2 if labels[:2] == ["row", "errors"] else 0, len(labels))
        return [Column(labels[at], self._cells[at], "id" if at in ids else "cell") for at in positions]

    def typed_cells(self, frame: pl.DataFrame) -> Iterable[pl.Series]:
        """Yield the frame's cells as the sender wrote them, ready to be corrected and sent again."""
        for shown in self.cell_columns():
            cells, kind = Cells.of(frame, shown.name), self._guide.kind
            yield (as_id(cells, kind) if shown.holds == "id" else as_typed(cells, kind).text).alias(shown.name)

    def _table(self, frame: pl.DataFrame) -> pl.DataFrame:
        line = " (line " + pl.col("line").cast(pl.String) + ")"
        errors = pl.concat_str(errors_as_text(frame["errors"], with_headers=True), line, ignore_nulls=True)
        return frame.with_columns(*self.typed_cells(frame), errors=errors)


def row_document(rows: JobRows, row: int) -> Document:
    """Return one row, by its number, with its description and the item that it was solved as."""
    chunk, results = rows.one(row), Results(rows)
    described = ["description"] if "description" in rows.fields.offered else []
    frame = chunk.frame([*results.document_names, *described, "shortage_price"])
    [document] = results.documents(frame)
    document["description"] = frame["description"][0] if described else None
    has_item = rows.has_input and not document["errors"] and frame["distribution"][0] is not None
    return document | {"item": item_document(chunk.items(), frame["shortage_price"][0]) if has_item else None}


def _as_sent(row: dict[str, Any], name: str) -> str | float | None:
    return as_value(row[name], row[type_column(name)])


def _error_documents(errors: list[dict[str, Any]] | None) -> list[Document]:
    return [
        {"field": error["field"], "code": error["code"]}
        | {"message": from_wording_text(error["wording"]) if error["wording"] else error["message"]}
        | {"value": _as_sent(error, "value")}
        | ({"column": error["column"]} if error["column"] else {})
        for error in errors or ()
    ]
