"""What the writers make of a job's rows, and what a job stores."""

import csv
import io
import json
import random

import openpyxl
import polars as pl
import pytest

from orderpoint.exports.job_rows import EVERY_ROW, FAILED_ROWS, Selection
from orderpoint.exports.query import excel_dialect
from orderpoint.exports.rows import Failures, Results, row_document
from orderpoint.tables.writers.columns import Dialect
from orderpoint.tables.writers.formats import FORMATS
from tests.files import as_xlsx
from tests.items import EXAMPLE_1
from tests.results import documents, job_of, rows_in, solved_file

GERMAN = """SKU;Lager;Weekly Demand;Weekly Demand Std;Lead Time (days);Unit Cost;Holding Rate;Order Cost;Fill Rate
Türgriff;1,5;40;12;14;8,50;0,25;50;0,98
007;10;40;12;14;8,50;0,25;50;0,98
1-2;9;viel;12;14;8,50;0,25;50;0,98
"""


def written(rows, form, selection=EVERY_ROW, view=Results, **query):
    dialect = excel_dialect({"escape": True} | query, rows.guide) if form == "excel_csv" else Dialect()
    return b"".join(FORMATS[form].write(view(rows).sheet(selection), dialect))


def test_the_csv_for_excel_is_written_as_the_senders_was():
    rows = job_of(GERMAN, keep="Lager")
    text = written(rows, "excel_csv").decode()
    assert text.startswith("\ufeffrow;status;sku;") and text.endswith("\r\n")
    lines = list(csv.DictReader(io.StringIO(text), delimiter=";"))
    assert [line["sku"] for line in lines] == ["Türgriff", '="007"', '="1-2"']
    assert (lines[0]["unit_cost"], lines[0]["kept.Lager"]) == ("8,5", "1,5")
    assert float(lines[0]["annual_cost"].replace(",", ".")) == documents(rows)[0]["annual_cost"]
    assert b",8.5," in written(rows, "excel_csv", decimal="point")
    assert b",8.5," in written(rows, "csv")

    corrected = written(rows, "excel_csv", FAILED_ROWS, Failures).replace(b";viel;", b";40;")
    [again] = documents(job_of(corrected))
    assert (again["sku"], again["annual_cost"]) == ("1-2", documents(rows)[0]["annual_cost"])


def test_a_failed_row_names_its_header_and_its_line():
    rows = job_of("A title\n\n" + GERMAN)
    row = documents(rows)[2]
    assert (row["line"], row["errors"][0]["column"], row["errors"][0]["value"]) == (6, "Weekly Demand", "viel")
    assert b"weekly_demand (Weekly Demand) = viel: Must be a number. [invalid_type] (line 6)" in written(
        rows, "csv", FAILED_ROWS, Failures
    )


def test_a_workbook_has_number_formats_and_a_filter():
    rows = job_of(GERMAN.replace("8,50", "900000000000,50"))
    sheet = openpyxl.load_workbook(io.BytesIO(written(rows, "xlsx"))).active
    first = {header.value: cell for header, cell in zip(sheet[1], sheet[2], strict=True)}
    assert (first["fill_rate"].number_format, first["annual_cost"].number_format) == ("0.00%", "#,##0.00")
    assert first["annual_cost"].value == documents(rows)[0]["annual_cost"]
    assert sheet.column_dimensions[first["unit_cost"].column_letter].width > len("900,000,000,000.50")
    assert (sheet.auto_filter.ref, sheet.freeze_panes) == (sheet.dimensions, "A2")


def test_parquet_takes_any_headers_and_chunks_that_differ():
    items = [EXAMPLE_1 | {"order_cost": -1, "row": 1}] * 3 + [EXAMPLE_1 | {"order_cost": -1, "*": "x", "^.*$": "y"}]
    rows = job_of(json.dumps(items), chunk_rows=1)
    table = pl.read_parquet(written(rows, "parquet", FAILED_ROWS, Failures))
    assert table.columns == ["row", "errors", *EXAMPLE_1, "row_", "*", "^.*$"]
    assert table.row(3)[-3:] == (None, "x", "y")


def test_numbers_in_a_kept_column_sort_as_numbers():
    bins = [10, "b", 9, None, "A", 1.5]
    sheet = [[*EXAMPLE_1, "Bin"], *([*EXAMPLE_1.values(), name] for name in bins)]
    rows = job_of(as_xlsx({"Items": sheet}), chunk_rows=2, keep="Bin")
    by_bin = Selection(sort=rows.fields.offered["kept.Bin"])
    assert [row["kept"]["Bin"] for row in documents(rows, by_bin)] == [1.5, 9, 10, "A", "b", None]


def test_a_stored_row_is_small_however_long_its_cells():
    chance = random.Random(1)
    items = [{name: chance.randbytes(600).hex() for name in [*EXAMPLE_1, "sku", "Note"]} for _ in range(200)]
    stored, guide = solved_file(json.dumps(items), keep="Note")
    assert sum(len(value) for name, value in stored.items() if not name.startswith("input")) < 50 * len(items)
    row = documents(rows_in(stored, guide))[-1]
    assert row["kept"]["Note"] == items[-1]["Note"]
    assert {error["field"]: error["value"] for error in row["errors"]} == {
        name: items[-1][name] for name in [*EXAMPLE_1, "sku"]
    }


@pytest.mark.parametrize("selection", [EVERY_ROW, FAILED_ROWS, Selection(search="1-2")], ids=str)
def test_rows_that_were_not_reached_carry_the_jobs_error(selection):
    stored, guide = solved_file(GERMAN, chunk_rows=1)
    rows = rows_in({name: value for name, value in stored.items() if name not in ("results:2", "tally:2")}, guide)
    last = documents(rows, selection)[-1]
    assert (last["sku"], last["status"], [error["code"] for error in last["errors"]]) == ("1-2", "error", ["cancelled"])
    assert row_document(rows, 3)["item"] is None
