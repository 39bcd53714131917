"""From an uploaded history, and perhaps an items file, to what a plan stores."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from typing import IO, Any

import polars as pl

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import IDS
from orderpoint.ingest.columns.mapping import header_score, labels
from orderpoint.ingest.history.demand import Demand, read_demand
from orderpoint.ingest.history.filters import columns_to_filter_by
from orderpoint.ingest.history.ledgers import ledger_columns
from orderpoint.ingest.history.lines import Lines, gather, refuse_too_many_lines
from orderpoint.ingest.history.questions import ask, counted, listed
from orderpoint.ingest.history.roles import FirstRows
from orderpoint.ingest.history.shapes import DOWN, LINES, MAX_COLUMNS, Layout, find_layout, history_header_score
from orderpoint.ingest.history.variants import variant_columns
from orderpoint.ingest.options import FILE_OPTIONS, PlanOptions
from orderpoint.ingest.plan.chunks import Chunks, PlanTerms, check_size
from orderpoint.ingest.plan.item_rows import ItemRows, ItemsFile, read_items_file
from orderpoint.settings.environment import Settings
from orderpoint.tables.formats import open_table
from orderpoint.tables.refusals import FileRefusedError, no_rows, too_large
from orderpoint.tables.table import Table


@dataclass
class History:
    guide: ReadingGuide
    terms: PlanTerms
    description: dict[str, Any]  # the job's `columns`, `warnings` and `history`
    stored: list[tuple[str, bytes]]
    lines: int  # those stored


def read_history(file: IO[bytes], items_file: IO[bytes] | None, options: PlanOptions, settings: Settings) -> History:
    """Reads and checks both files before anything is stored. Raises FileRefusedError."""
    for_items, two_files = options.of_file("items" if items_file else "history"), items_file is not None
    options = _for_the_history(options, two_files)
    with ExitStack() as cleanup:
        items = None
        if items_file:
            with _naming("items", two_files):
                table = open_table(items_file, for_items, settings.max_upload_bytes, cleanup, header_score(for_items))
                items = read_items_file(table, for_items, settings.max_rows)
        with _naming("history", two_files):
            refuse_too_many_lines(file, settings.max_history_lines)
            score = history_header_score(options)
            table = open_table(file, options.catalogue, settings.max_upload_bytes, cleanup, score, MAX_COLUMNS)
            layout, first, frames = _start(table, options)
        item_rows = ItemRows(layout, table, items, for_items)
        with _naming("items", two_files):
            item_rows.check(first)
        with _naming("history", two_files):
            telling = ledger_columns(layout, FirstRows(layout.headers, first))
            wanted = {*telling, *columns_to_filter_by(layout, options), *item_rows.carried}
            wanted.update(variant_columns(layout.headers))
            lines = gather(chain([first], frames), layout, table.kind, wanted, settings.max_history_lines)
            demand = read_demand(lines, table, telling, options)

    cells, rows = item_rows.join(demand, lines)
    if len(rows) > settings.max_rows:
        raise too_large(f"{settings.max_rows:,} items")
    check_size(len(rows), demand.calendar)
    with _naming("items", two_files):
        survey = item_rows.survey(cells)
        chunks = Chunks(pl.concat(survey.frames(), how="diagonal"), rows, demand, settings.chunk_rows)
        guide, description = survey.guide(chunks.first_rows)
    if not items:
        # Columns beside the periods are carried as the item's, but one of them may have dated the rows.
        columns = description["columns"]
        columns["ignored"] = [name for name in columns["ignored"] if name != layout.mapped.get("year")]
    for message in item_rows.columns_passed_over(guide):
        lines.warn("column_not_used", message)
    description["warnings"] = [*_warnings(lines, table, items), *description["warnings"]]
    description["history"] = _describe(lines, demand, wanted)
    terms = PlanTerms(demand.calendar, options.replan_days)
    del lines, demand
    stored = [("terms", terms.dumps()), *chunks.stored()]
    return History(guide, terms, description, stored, chunks.lines)


def _for_the_history(options: PlanOptions, two_files: bool) -> PlanOptions:
    """With one file, column.sku names the same column as history.sku."""
    own = options.of_file("history")
    ids = {} if two_files else {field: header for field, header in own.columns.items() if field in IDS}
    return replace(options, catalogue=own, columns=ids | options.columns)


def _start(table: Table, options: PlanOptions) -> tuple[Layout, pl.DataFrame, Iterator[pl.DataFrame]]:
    """The layout, the first frame of data, and the rest."""
    frames: Iterator[pl.DataFrame] = (frame for frame in table.frames() if len(frame))
    first = next(frames, None)
    if first is None:
        raise no_rows()
    layout = find_layout(table.headers, first, options, table.above)
    if table.kind == "json" and layout.shape != LINES:
        # Any later record may name a period or an item that no earlier one did.
        frames = iter(list(frames))
        layout = find_layout(table.headers, first, options, table.above)
    if layout.questions:
        unknown = any(options.columns.get(question.field.removeprefix("history.")) for question in layout.questions)
        code = "unknown_column" if unknown else "missing_columns"
        raise ask(code, layout.questions, sheet=table.sheet, headers=labels(layout.headers)[:1000])
    return layout, first[layout.notes :], frames


def _for_one_file(text: str, file: str) -> str:
    return re.sub(rf"(?<![\w.])({'|'.join(FILE_OPTIONS)})=", rf"{file}.\1=", text)


@contextmanager
def _naming(file: str, two_files: bool) -> Iterator[None]:
    """A refusal says which file it is about, and its options leave the other file alone."""
    try:
        yield
    except FileRefusedError as error:
        error.members["file"] = file if two_files else "history"
        if two_files:
            error.detail = f"In the {file} file:\n{_for_one_file(error.detail, file)}"
            for question in error.members.get("missing", []):
                question |= {
                    name: _for_one_file(question[name], file) for name in ("message", "option") if question.get(name)
                }
        raise


def _warnings(lines: Lines, table: Table, items: ItemsFile | None) -> list[dict[str, str]]:
    layout = lines.layout
    if refused := int(lines.refused.sum()):
        lines.warn("lines_refused", f"Refused: {counted(refused, 'line')} of the history. {lines.refusals_in_short()}")
    used = {*layout.columns.values(), *layout.series}
    if layout.shape == DOWN and (others := [name for at, name in enumerate(lines.labels) if at not in used]):
        lines.warn("columns_not_items", f"Not taken for items: {listed(others, 20)}.")
    files = {"History: ": table, "Items: ": items.table} if items else {"": table}
    of_files = [
        {"code": code, "message": name + text} for name, read in files.items() for code, text in read.warnings.items()
    ]
    return of_files + lines.warnings


def _describe(lines: Lines, demand: Demand, wanted: set[int]) -> dict[str, Any]:
    layout, calendar = lines.layout, demand.calendar
    used = {*layout.columns.values(), *layout.series, *wanted}
    return {
        "shape": layout.shape,
        "period": calendar.period,
        **calendar.span(0, calendar.periods - 1),
        "periods": calendar.periods,
        "items": len(demand.items),
        "columns": layout.mapped,
        "ignored": [name for at, name in enumerate(lines.labels) if at not in used][:1000],
        "lines_read": len(lines.live),
        **{f"lines_{why}": lines.counts[why] for why in ("filtered", "outside", "netted")},
        "lines_refused": int(lines.refused.sum()),
        "refused": lines.first_reports(),
    }
