"""From an uploaded history, and perhaps an items file, to what a plan stores."""

import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import IO, Any

import polars as pl

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import IDS
from orderpoint.ingest.columns.mapping import header_score
from orderpoint.ingest.history.lines import refuse_too_many_lines
from orderpoint.ingest.history.reader import HistoryReader
from orderpoint.ingest.history.shapes import MAX_COLUMNS, history_header_score
from orderpoint.ingest.options import FILE_OPTIONS, PlanOptions
from orderpoint.ingest.plan.chunks import Chunks, PlanTerms, check_size
from orderpoint.ingest.plan.item_rows import ItemRows, ItemsFile, read_items_file
from orderpoint.settings.environment import Settings
from orderpoint.tables.formats import open_table
from orderpoint.tables.refusals import FileRefusedError, too_large
from orderpoint.tables.table import Table


@dataclass
class PlanInput:
    guide: ReadingGuide
    terms: PlanTerms
    description: dict[str, Any]  # the job's `columns`, `warnings` and `history`
    chunks: Chunks


def read_plan_input(files: Mapping[str, IO[bytes]], options: PlanOptions, settings: Settings) -> PlanInput:
    """Reads and checks every file, each under its input table's name. Raises FileRefusedError."""
    file, items_file = files["history"], files.get("items")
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
            reader = HistoryReader(table, options)
        item_rows = ItemRows(reader.layout, table, items, for_items)
        with _naming("items", two_files):
            item_rows.check(reader.first_rows)
        with _naming("history", two_files):
            history = reader.read(item_rows.carried, settings.max_history_lines)

    cells, rows, of_join = item_rows.join(history)
    if len(rows) > settings.max_rows:
        raise too_large(f"{settings.max_rows:,} items")
    check_size(len(rows), history.demand.calendar)
    with _naming("items", two_files):
        survey = item_rows.survey(cells)
        chunks = Chunks(pl.concat(survey.frames(), how="diagonal"), rows, history.demand, settings.chunk_rows)
        guide, description = survey.guide(chunks.first_rows)
    if not items:
        # Columns beside the periods are carried as the item's, but one of them may have dated the rows.
        columns = description["columns"]
        columns["ignored"] = [name for name in columns["ignored"] if name != history.description["columns"].get("year")]
    of_join += [{"code": "column_not_used", "message": message} for message in item_rows.columns_passed_over(guide)]
    of_history = [*history.warnings, *of_join, *history.closing_warnings]
    description["warnings"] = [*_file_warnings(table, items), *of_history, *description["warnings"]]
    description["history"] = history.description
    return PlanInput(guide, PlanTerms(history.demand.calendar, options.replan_days), description, chunks)


def _for_the_history(options: PlanOptions, two_files: bool) -> PlanOptions:
    """With one file, column.sku names the same column as history.sku."""
    own = options.of_file("history")
    ids = {} if two_files else {field: header for field, header in own.columns.items() if field in IDS}
    return replace(options, catalogue=own, columns=ids | options.columns)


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


def _file_warnings(history: Table, items: ItemsFile | None) -> list[dict[str, str]]:
    files = {"History: ": history, "Items: ": items.table} if items else {"": history}
    return [
        {"code": code, "message": name + text} for name, read in files.items() for code, text in read.warnings.items()
    ]
