"""Catalogues for the tests, and the path that they take through the service, without its processes."""

import csv
import io
import zipfile
from contextlib import ExitStack

import openpyxl
import polars as pl
import pytest

from orderpoint.ingest.catalogue.options import load_options
from orderpoint.ingest.catalogue.reader import read_catalogue
from orderpoint.settings.environment import Settings
from orderpoint.tables.formats import open_table
from orderpoint.tables.refusals import FileRefusedError
from orderpoint.tables.source import TableOptions
from tests.results import solved_rows

HEADERS = ["sku", "annual_demand", "order_cost", "unit_cost", "holding_rate", "distribution", "lead_time_days"]
HEADERS += ["daily_demand_std", "target_fill_rate", "whole_units"]
ROWS = [
    ["007", 12500, 50, 12.5, 0.25, "normal", 14, 8.5, 0.95, True],
    ["Café, crème", 960, 6, 1250.75, 0.17, "gamma", 7, 1.25, 0.999, False],
    ["40063813339310012345", 1200, 35.5, 3, 0.2, "poisson", 21, None, 0.9, True],
    ["007", 48000, 1200, 0.45, 0.3, "normal", 30, 40, 0.98, True],
]
# The same with a target that takes no search, for tests that are about reading alone.
QUICK_HEADERS = [name.replace("fill_rate", "cycle_service_level") for name in HEADERS]
QUICK_ROWS = [[*row[:5], "normal", row[6], row[7] or "0", *row[8:]] for row in ROWS]
ITEMS = [{name: cell for name, cell in zip(HEADERS, row, strict=True) if cell is not None} for row in ROWS]


def as_csv(rows=ROWS, headers=HEADERS, delimiter=",", ending="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending, **options).writerows([headers, *rows])
    return text.getvalue()


def items_as_csv(items):
    headers = list(dict.fromkeys(name for item in items for name in item))
    return as_csv([[item.get(name) for name in headers] for item in items], headers)


def rewritten(**changes):
    """ROWS, with each named column put through a function."""
    return [
        [
            cell if cell is None else changes.get(name, lambda same: same)(cell)
            for name, cell in zip(HEADERS, row, strict=True)
        ]
        for row in ROWS
    ]


def as_xlsx(sheets, adjust=lambda book: None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    adjust(book)
    book.save(saved)
    return saved.getvalue()


def as_zip(members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def table_of(file, score=lambda cells: 0, **limits):
    """The table, and all its rows in one frame."""
    content = io.BytesIO(file.encode() if isinstance(file, str) else file)
    with ExitStack() as cleanup:
        table = open_table(content, TableOptions(), 2**28, cleanup, score, **limits)
        return table, pl.concat(table.frames(), how="diagonal")


def guide_of(file, **parameters):
    with read_catalogue(io.BytesIO(file.encode()), load_options(list(parameters.items())), Settings()) as catalogue:
        return catalogue.guide


def codes(notices):
    return [notice["code"] for notice in notices]


def read(file, settings=None, **parameters):
    """The job's description, with its `rows`."""
    options = load_options([(name, str(value)) for name, value in parameters.items()])
    content = io.BytesIO(file.encode() if isinstance(file, str) else file)
    with read_catalogue(content, options, settings or Settings()) as catalogue:
        return catalogue.description | {"rows": solved_rows(catalogue.guide, catalogue.chunks())}


def rows_of(file, settings=None, **parameters):
    return read(file, settings, **parameters)["rows"]


def refusal_of(file, settings=None, **parameters):
    with pytest.raises(FileRefusedError) as refused:
        read(file, settings, **parameters)
    return refused.value
