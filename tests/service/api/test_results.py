"""Searching, sorting and choosing columns, over HTTP."""

import csv
import io

import polars as pl
import pytest

from tests.items import EXAMPLE_1, EXAMPLE_2, without
from tests.problems import problem_of
from tests.schemas.files import items_as_csv

TODAY = {"current_order_quantity": 100, "current_reorder_point": 120}
ITEMS = [
    (EXAMPLE_1 | TODAY if n % 2 else EXAMPLE_2)
    | {"sku": f"P{n * 37 % 400:03}", "order_cost": "free" if n % 50 == 7 else 1 + n % 90}
    | {"Supplier, main": ["Müller", "Acme (UK)", None][n % 3]}
    | ({"annual_demand": 0, "lead_time_demand_mean": 0} if n % 40 == 0 else {})
    for n in range(400)
]


@pytest.fixture(scope="module")
def job(service):
    return service.finished(service.submit(items_as_csv(ITEMS), keep="Supplier, main"))


def paged(service, job, **query):
    rows, query = [], {"limit": 90, "cursor": 1} | query
    while query["cursor"]:
        page = service.get(job["links"]["results"], params=query).json()
        rows, query["cursor"] = rows + page["items"], page["next_cursor"]
    assert page["total"] == len(rows)
    return rows


def by(name, rows, falling=False):
    known = [row for row in rows if row.get(name) is not None]
    return sorted(known, key=lambda row: row[name], reverse=falling) + [row for row in rows if row not in known]


def supplier(row):
    return row["kept"]["Supplier, main"]


def has_no_demand(row):
    return any(warning["code"] == "no_demand" for warning in row["warnings"])


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"search": "p01"}, lambda rows: [row for row in rows if row["sku"].startswith("P01")]),
        ({"search": "MÜLLER"}, lambda rows: [row for row in rows if supplier(row) == "Müller"]),
        ({"search": "e (u"}, lambda rows: [row for row in rows if supplier(row) == "Acme (UK)"]),
        ({"search": ".*"}, lambda rows: []),
        ({"status": "error"}, lambda rows: [row for row in rows if row["errors"]]),
        ({"warning": "no_demand"}, lambda rows: list(filter(has_no_demand, rows))),
        ({"sort": "sku"}, lambda rows: by("sku", rows)),
        ({"sort": "order_quantity"}, lambda rows: by("order_quantity", rows)),
        ({"sort": "-annual_saving"}, lambda rows: by("annual_saving", rows, falling=True)),
        ({"sort": "-row"}, lambda rows: rows[::-1]),
        (
            {"sort": "-annual_cost", "status": "ok", "search": "acme"},
            lambda rows: by("annual_cost", [r for r in rows if not r["errors"] and supplier(r) == "Acme (UK)"], True),
        ),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_pages_and_downloads_follow_the_filter_and_the_order(service, job, query, expected):
    wanted = expected(service.rows(job))
    assert wanted or query == {"search": ".*"}
    assert paged(service, job, **query) == wanted
    written = service.get(job["links"]["results"], params=query | {"format": "csv"}).text
    assert written.startswith("row,status,sku,")
    assert [int(row["row"]) for row in csv.DictReader(io.StringIO(written))] == [row["row"] for row in wanted]


def test_only_the_fields_that_are_named(service, job):
    fields = "reorder_point,kept.Supplier, main,order_cost,current_order_quantity,line"
    page = service.get(job["links"]["results"], params={"fields": fields, "limit": 2}).json()
    r = service.rows(job)[1]["reorder_point"]
    kept = {"Supplier, main": "Acme (UK)"}
    assert page["items"][1] == {
        "reorder_point": r,
        "order_cost": 2,
        "current_order_quantity": 100,
        "line": 3,
        "kept": kept,
    }
    written = service.get(job["links"]["results"], params={"fields": fields, "format": "csv"}).text.splitlines()
    assert written[0] == 'reorder_point,"kept.Supplier, main",order_cost,current_order_quantity,line'
    assert written[2] == f"{r},Acme (UK),2.0,100,3"

    everything = {"fields": ",".join(page["fields_offered"]), "format": "parquet"}
    table = pl.read_parquet(service.get(job["links"]["results"], params=everything).content)
    assert table.columns == page["fields_offered"]
    assert table["annual_cost"].to_list() == [row["annual_cost"] for row in service.rows(job)]


@pytest.mark.parametrize("query", [{"sort": "anual_cost"}, {"fields": "sku,colour"}, {"warning": "x"}, {"status": "x"}])
def test_an_unknown_name_is_refused(service, job, query):
    refusal = problem_of(service.get(job["links"]["results"], params=query), 422, "invalid_input")
    assert [error["field"] for error in refusal["errors"]] == list(query)


def test_one_row_has_the_item_that_gives_its_policy(service, job):
    rows = service.rows(job)
    for number in (2, 41, 81, 400):
        row = service.get(f"{job['links']['results']}/{number}").json()
        assert without(row, "item", "description") == rows[number - 1]
        assert row["item"] == without(ITEMS[number - 1], "Supplier, main")
    failed = service.get(f"{job['links']['results']}/108").json()
    assert (failed["status"], failed["line"], failed["item"]) == ("error", 109, None)
    for number in (0, 401, 10**30):
        problem_of(service.get(f"{job['links']['results']}/{number}"), 404, "row_not_found")
