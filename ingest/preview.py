"""A file's first rows, and what a batch or a plan would take each column to mean."""

from contextlib import ExitStack
from typing import IO, Any

import polars as pl

from orderpoint.ingest.catalogue.options import Options
from orderpoint.ingest.columns.checks import Needs
from orderpoint.ingest.columns.headers import might_mean
from orderpoint.ingest.columns.mapping import ColumnMap, header_score, labels
from orderpoint.ingest.history.shapes import (
    MAX_COLUMNS,
    HistoryLayout,
    find_layout,
    history_header_score,
    recognise_history,
)
from orderpoint.ingest.options import FILE_OPTIONS, PlanOptions, load_plan_options
from orderpoint.ingest.plan.item_rows import FORECAST_FIELDS, ItemRows
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.strict import unknown_faults
from orderpoint.tables.cells import Cells
from orderpoint.tables.formats import open_table
from orderpoint.tables.refusals import FileRefusedError, no_rows
from orderpoint.tables.table import Table

HISTORY, CATALOGUE = HOLDS = ("history", "catalogue")
ROWS = 5
_CELL_LENGTH = 100
_ID_MEANINGS = ("column.sku", "column.location")


def load_preview_options(parameters: list[tuple[str, str]]) -> tuple[str | None, PlanOptions]:
    """What the sender says that the file holds, and how to read it. Raises InvalidInputError."""
    given = dict(parameters)
    faults = unknown_faults(given, ["holds", *FILE_OPTIONS], what="parameter")
    if (holds := given.get("holds") or None) not in (None, *HOLDS):
        faults.append(Fault("holds", "invalid_choice", f"Must be one of {', '.join(HOLDS)}."))
    if faults:
        raise InvalidInputError(faults)
    return holds, load_plan_options([pair for pair in parameters if pair[0] != "holds"])


def preview_document(file: IO[bytes], holds: str | None, options: PlanOptions, max_bytes: int) -> dict[str, Any]:
    """Raises FileRefusedError if the file has no table to show."""
    if holds != CATALOGUE and (document := _as_history(file, options, max_bytes, is_sure=holds == HISTORY)):
        return document
    # Opened afresh, since a catalogue looks for other words in choosing its sheet and its header row.
    file.seek(0)
    reading = Options(**{name: getattr(options.catalogue, name) for name in FILE_OPTIONS})
    with ExitStack() as cleanup:
        table = open_table(file, reading, max_bytes, cleanup, header_score(reading))
        rows = _first_rows(table)
    found = ColumnMap(table.headers, reading, kind=table.kind)
    meanings, doubts = _item_columns(found, rows)
    columns = _columns(table.headers, rows, meanings, doubts)
    return {"holds": CATALOGUE, "shape": None, "sheet": table.sheet, "columns": columns, "missing": []}


def _first_rows(table: Table) -> pl.DataFrame:
    for frame in table.frames():
        if len(frame):
            return frame
    raise no_rows()


def _as_history(file: IO[bytes], options: PlanOptions, max_bytes: int, *, is_sure: bool) -> dict[str, Any] | None:
    try:
        with ExitStack() as cleanup:
            table = open_table(file, options.catalogue, max_bytes, cleanup, history_header_score(options), MAX_COLUMNS)
            rows = _first_rows(table)
    except FileRefusedError:
        if is_sure:
            raise
        return None
    layout = (find_layout if is_sure else recognise_history)(table.headers, rows, options, table.above)
    if layout is None:
        return None
    rows = rows[layout.notes :]
    meanings, doubts = _terms_in_history(layout, table, rows, options.catalogue)
    meanings |= dict.fromkeys(layout.series, "series")
    # A role that is in question has only a first guess.
    asked = {question.field for question in layout.questions}
    meanings |= {at: f"history.{role}" for role, at in layout.columns.items() if f"history.{role}" not in asked}
    return {
        "holds": HISTORY,
        "shape": layout.shape,
        "sheet": table.sheet,
        "columns": _columns(layout.headers, rows, meanings, doubts),
        "missing": [question._asdict() | {"values": list(question.values)} for question in layout.questions],
    }


def _terms_in_history(
    layout: HistoryLayout, table: Table, rows: pl.DataFrame, options: Options
) -> tuple[dict[int, str], dict[int, list[str]]]:
    """Only a column that a plan would carry over to its items has a meaning. Another is at most a likely one."""
    taken = {*layout.columns.values(), *layout.series}
    headers = ["" if at in taken else header for at, header in enumerate(layout.headers)]
    meanings, doubts = _item_columns(ColumnMap(headers, options, FORECAST_FIELDS), rows)
    carried = ItemRows(layout, table, None, options).carried
    used = {at: meaning for at, meaning in meanings.items() if at in carried and meaning not in _ID_MEANINGS}
    likely = {at: [meaning.removeprefix("column.")] for at, meaning in meanings.items() if "." in meaning}
    return used, doubts | likely


def _item_columns(found: ColumnMap, rows: pl.DataFrame) -> tuple[dict[int, str], dict[int, list[str]]]:
    """By position: the meanings, and the fields that a column without one might be."""
    meanings = {} if found.description is None else {found.description: "description"}
    doubts: dict[int, list[str]] = {}
    try:
        Needs(found, rows, None).check()
    except FileRefusedError as refusal:
        names = labels(found.headers)
        likely = (need for need in refusal.members["missing"] if need["column"] and need["option"])
        doubts = {names.index(need["column"]): [need["field"]] for need in likely}
    for at, header in enumerate(found.headers):
        if header and (doubt := might_mean(header)) and not doubt.other_unit:
            doubts[at] = list(doubt.fields)
    for field, positions in found.candidates.items():
        if len(positions) == 1 or FIELDS[field].kind == "text":
            meanings[positions[0]] = f"column.{field}"
        else:
            doubts |= {at: [field] for at in positions}
    return meanings, doubts


def _columns(
    headers: list[str], rows: pl.DataFrame, meanings: dict[int, str], doubts: dict[int, list[str]]
) -> list[dict[str, Any]]:
    rows = rows[:ROWS]
    return [
        {
            "header": label,
            "meaning": meanings.get(at),
            "might_be": [] if at in meanings else doubts.get(at, []),
            "values": [cell and cell[:_CELL_LENGTH] for cell in Cells.of(rows, at).text],
        }
        for at, label in enumerate(labels(headers))
    ]
