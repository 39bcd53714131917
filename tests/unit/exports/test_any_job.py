"""Whatever a job has stored, every field sorts and every format opens."""

import io

import openpyxl
import polars as pl
import pytest

from orderpoint.exports.job_rows import EVERY_ROW, Selection
from orderpoint.exports.rows import Results
from orderpoint.tables.stored_frames import unpack
from orderpoint.tables.writers.columns import Dialect
from orderpoint.tables.writers.formats import FORMATS
from tests.results import documents, rows_in, solved_file, stored_job

FILE = "sku,Description,order_cost,whole_units\nA,Bolt,5,yes\nB,Nut,free,no\nC,,7,no\nD,Cap,8,\n"
TERMS = {"annual_demand": 1, "holding_cost": 2, "lead_time_days": 7, "daily_demand_std": 1, "target_fill_rate": 0.9}
NO_HISTORY = {"error.field": ["sku"], "error.code": ["no_history"], "error.message": ["Not in the history."]}
SUPPLIED = [
    {
        "annual_demand": [900.0],
        "annual_demand_std": [30.0],
        "extra.history_total": [12.0],
        "extra.demand_pattern": ["lumpy"],
    },
    {"extra.history_total": [float("nan")], "extra.demand_pattern": ["smooth"]},
    {"extra.history_total": [0.5], "extra.demand_pattern": ["smooth"]} | NO_HISTORY,
    {"warnings": [0]},
]


@pytest.fixture(scope="module")
def rows():
    """A plan that was cancelled before its fourth chunk, and whose others each differ."""
    stored, guide = solved_file(FILE + "E,Pin,9,\n", chunk_rows=1, keep="Description", **TERMS)
    chunks = [stored[f"input:{number}"] for number in range(guide.chunks)]
    assert [len(unpack(chunk)) for chunk in chunks] == [1] * 5
    stored = stored_job(guide, chunks, [pl.DataFrame(frame) for frame in [*SUPPLIED, SUPPLIED[0]]])
    reached = {name: value for name, value in stored.items() if name[-1] != "3" or name.startswith("input")}
    return rows_in(reached, guide, ["history_total", "demand_pattern"])


def test_a_plans_rows(rows):
    seen = [
        (row["annual_demand"], row["history_total"], [error["code"] for error in row["errors"]])
        for row in documents(rows)
    ]
    expected = [(900, 12, []), (None, None, ["invalid_type"]), (None, 0.5, ["no_history"]), (None, None, ["cancelled"])]
    assert seen[:4] == expected


def test_every_field_sorts_with_its_empty_values_last(rows):
    for name in (
        "status",
        "errors",
        "history_total",
        "demand_pattern",
        "whole_units",
        "description",
        "kept.Description",
    ):
        column = rows.fields.offered[name]
        order, total = rows.order(Selection(sort=column, descending=True), first=5)
        empty = rows.take(order, [column.name])[column.name].is_null().to_list()
        assert (total, empty) == (5, sorted(empty)), name


@pytest.mark.parametrize("selection", [EVERY_ROW, Selection(search="nothing")], ids=["all", "none"])
def test_every_format_has_every_field(rows, selection):
    def written(form):
        return b"".join(
            FORMATS[form].write(Results(rows, list(rows.fields.offered.values())).sheet(selection), Dialect())
        )

    table = pl.read_parquet(written("parquet"))
    assert (table.columns, len(table)) == (list(rows.fields.offered), 0 if selection.search else 5)
    assert list(openpyxl.load_workbook(io.BytesIO(written("xlsx"))).active.values) == [
        tuple(table.columns),
        *table.rows(),
    ]
    assert pl.read_csv(written("csv"), infer_schema=False)["errors"].to_list() == table["errors"].to_list()
