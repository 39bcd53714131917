"""One fill rate, or one budget, over a catalogue."""

import numpy as np
import polars as pl
import pytest

from orderpoint.planning.catalogue_sample import SAMPLE_ROWS
from tests.problems import problem_of
from tests.running import Service

DEFAULTS = {"order_cost": 20, "holding_rate": 0.25, "lead_time_days": 21, "distribution": "gamma"}


def catalogue(count, alike=False):
    rng = np.random.default_rng(10)
    log_std = 0 if alike else 1.5
    weekly = np.exp(rng.normal(0.5, log_std, count))
    columns = {"weekly_demand": weekly, "weekly_demand_std": 2 * weekly**0.7}
    columns |= {"unit_cost": np.exp(rng.normal(3, log_std, count))}
    return pl.DataFrame({"sku": [f"P{number}" for number in range(count)], **columns})


@pytest.fixture(scope="module")
def service():
    with Service(chunk_rows=3200) as running:
        yield running


def run(service, items, **parameters):
    """The job, and its rows beside their input."""
    job = service.finished(service.submit(items.write_csv(), **DEFAULTS | parameters))
    figures = ("order_quantity", "reorder_point", "fill_rate", "average_stock_value", "annual_stockout_cost")
    rows = pl.DataFrame([{name: row.get(name) for name in figures} for row in service.rows(job)])
    return job, items.hstack(rows)


def fill_rate(rows, by_value=False):
    return np.average(rows["fill_rate"], weights=rows["weekly_demand"] * (rows["unit_cost"] if by_value else 1))


def missed(job):
    return [warning["message"] for warning in job["warnings"] if warning["code"] == "aim_not_met"]


@pytest.mark.parametrize("weight", ["units", "value"])
def test_a_fill_rate_is_met_by_one_price_for_all(service, weight):
    items = catalogue(2 * SAMPLE_ROWS)
    job, rows = run(service, items, catalogue_fill_rate=0.96, fill_weight=weight)
    summary = job["summary"]
    assert 0.96 <= fill_rate(rows, weight == "value") <= 0.961
    assert (summary["fill_rate"], summary["fill_rate_by_value"], summary["average_stock_value"]) == pytest.approx(
        (fill_rate(rows), fill_rate(rows, by_value=True), rows["average_stock_value"].sum())
    )
    assert (missed(job), rows["annual_stockout_cost"].sum()) == ([], 0)

    price = summary["implied_stockout_cost"] * (pl.col("unit_cost") if weight == "value" else pl.lit(1))
    _, priced = run(service, items.with_columns(stockout_cost_per_unit=price), cost_model="exact")
    assert priced["order_quantity", "reorder_point"].equals(rows["order_quantity", "reorder_point"])

    name = "fill_rate_by_value" if weight == "value" else "fill_rate"
    fills, stocks = zip(
        *((point[name], point["average_stock_value"]) for point in summary["exchange_curve"]), strict=True
    )
    assert len(fills) >= 8 and fills == tuple(sorted(fills)) and fills[0] < 0.9 < 0.99 < fills[-1]
    assert np.interp(summary[name], fills, stocks) == pytest.approx(summary["average_stock_value"], rel=0.03)


def test_a_budget_is_spent_whatever_the_order_of_rows(service):
    items = catalogue(SAMPLE_ROWS + 100)
    _, rows = run(service, items, stock_budget="1,000,000.00")
    assert 995_000 <= rows["average_stock_value"].sum() <= 1_000_000
    assert run(service, items.reverse(), stock_budget=1e6)[1].reverse().equals(rows)


def test_items_that_are_all_alike_are_split_between_two_policies(service):
    job, rows = run(service, catalogue(300, alike=True), catalogue_fill_rate="93%", distribution="poisson")
    assert 0.93 <= fill_rate(rows) <= 0.931
    assert (len(rows.unique(["order_quantity", "reorder_point"])), missed(job)) == (2, [])


@pytest.mark.parametrize(
    "catalogue_target",
    [{"stock_budget": 100}, {"catalogue_fill_rate": 0.6}],
    ids=lambda catalogue_target: next(iter(catalogue_target)),
)
def test_a_catalogue_target_below_the_floors_names_the_nearest_that_is_possible(service, catalogue_target):
    job, rows = run(service, catalogue(30), target_fill_rate=0.9, **catalogue_target)
    assert rows["fill_rate"].min() >= 0.9
    [message] = missed(job)
    name, value = message.removesuffix(".").rpartition(" ")[2].split("=")
    again, same = run(service, catalogue(30), target_fill_rate=0.9, **{name: value})
    assert ([name], missed(again)) == (list(catalogue_target), [])
    assert same["average_stock_value"].sum() == pytest.approx(rows["average_stock_value"].sum(), rel=0.01)


def test_a_job_is_run_again_with_a_catalogue_target_in_place_of_its_default_target(service):
    first, _ = run(service, catalogue(30), target_fill_rate=0.99, name="Night")
    direct, _ = run(service, catalogue(30), name="Night", catalogue_fill_rate=0.9)
    again = service.post(first["links"]["rerun"], params={"catalogue_fill_rate": 0.9}, wait=30).json()
    assert [again[name] for name in ("name", "parameters", "summary")] == [
        "Night",
        direct["parameters"],
        direct["summary"],
    ]
    assert service.rows(again) == service.rows(direct)
    problem_of(service.post(first["links"]["rerun"]), 422, "invalid_input")


def test_a_catalogue_with_no_demand_to_fill_still_ends(service):
    job, _ = run(service, catalogue(3).with_columns(weekly_demand=pl.Series([0, -1, 0])), catalogue_fill_rate=0.9)
    assert (job["status"], job["rows_failed"], job["summary"]["exchange_curve"]) == ("succeeded", 1, [])


def test_a_wrong_catalogue_target_is_refused(service):
    def refusal(code, items, **parameters):
        response = service.post("/v1/batches", data=items.write_csv(), params=DEFAULTS | parameters)
        return [error["field"] for error in problem_of(response, 422, code)["errors"]]

    both = {"catalogue_fill_rate": 0.9, "stock_budget": 5}
    assert refusal("invalid_input", catalogue(1), **both, fill_weight="mass") == [*both, "fill_weight"]
    assert refusal("missing_columns", catalogue(1).drop("unit_cost"), holding_cost=1, stock_budget=5) == ["unit_cost"]
