"""The promise: ordering by the service's plans against the demand that then came, with 95% asked."""

import io
import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from benchmarks.report import show
from orderpoint.engine.histories import PERIOD_DAYS
from tests.running import Service
from tests.unit.engine.forecasting import seeded
from tests.unit.engine.forecasting.seeded import HOLDING_RATE, Catalogue
from tests.unit.engine.forecasting.shelf import keep_stock

TARGET = 0.95
# Names a CSV to measure in place of the seeded catalogues. docs/history.md has its columns.
FILE_VARIABLE = "PROMISE_HISTORY"
REPLAN = {"day": 7, "week": 4, "month": 3}
SAFETY_FACTORS = (-3, -1, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 9, 14, 25)


class Result(NamedTuple):
    by_units: float
    by_value: float
    cost: float  # of holding and ordering, a year


def read_catalogue(path: Path) -> Catalogue:
    table = pl.read_csv(path, infer_schema_length=None)
    period = next(period for period in REPLAN if f"lead_time_{period}s" in table.columns)
    terms = ("sku", "unit_cost", "holding_rate", "order_cost", f"lead_time_{period}s", "min_order_quantity")
    demand = table.drop(terms, strict=False).cast(pl.Float64).to_numpy()
    lead = table[f"lead_time_{period}s"].round().cast(pl.Int64).to_numpy()
    return Catalogue(
        demand, period, lead, table["unit_cost"].to_numpy(), table["order_cost"].to_numpy(), REPLAN[period]
    )


def origins(catalogue: Catalogue) -> range:
    """Up to 12 plans, in the last third of the history."""
    periods = catalogue.demand.shape[1]
    plans = max(min(periods // 3 // catalogue.replan, 12), 1)
    return range(periods - plans * catalogue.replan, periods, catalogue.replan)


def ask_service(service: Service, past: Catalogue, catalogue_target: str) -> np.ndarray:
    """Q and r for each item."""
    first = np.datetime64("2020-01" if past.period == "month" else "2020-01-06")
    dates = first + np.arange(past.demand.shape[1]) * (7 if past.period == "week" else 1)
    table = pl.DataFrame(
        {
            "sku": [f"item-{number}" for number in range(len(past.demand))],
            "unit_cost": past.unit_cost,
            "order_cost": past.order_cost,
            f"lead_time_{past.period}s": past.lead,
        }
        | {str(date): column for date, column in zip(dates, past.demand.T, strict=True)},
        nan_to_null=True,
    )
    parameters = {
        catalogue_target: TARGET,
        "holding_rate": HOLDING_RATE,
        f"review_{past.period}s": 1,
        "blank": "unknown",
    }
    parameters["replan_days"] = round(past.replan * PERIOD_DAYS[past.period])
    response = service.post("/v1/plans", data=table.write_csv().encode(), params=parameters)
    assert response.ok, response.text
    job = service.finished(response.json(), 600)
    assert job["rows_failed"] == 0, job
    results = service.get(job["links"]["results"], params={"format": "csv"}).content
    service.call("DELETE", job["links"]["self"])
    return pl.read_csv(io.BytesIO(results), infer_schema_length=None)["order_quantity", "reorder_point"].to_numpy()


def spreadsheet_rule(past: Catalogue, z: float) -> np.ndarray:
    mean, std, span = np.nanmean(past.demand, axis=1), np.nanstd(past.demand, axis=1), past.lead + 1
    wilson = np.sqrt(2 * past.order_cost * mean * past.per_year / (HOLDING_RATE * past.unit_cost))
    return np.column_stack(
        [np.maximum(wilson.round(), 1), np.maximum(np.ceil(mean * span + z * std * span**0.5), 0) - 1]
    )


def deliver(catalogue: Catalogue, plans: list[np.ndarray]) -> Result:
    """An item counts once its first order could have arrived."""
    policies = np.repeat(plans, catalogue.replan, axis=0).transpose(1, 0, 2).tolist()
    openings = np.random.default_rng(0).random(len(policies))
    demand, totals = catalogue.demand[:, origins(catalogue)[0] :], np.zeros((len(policies), 4))
    for item, lead in enumerate(catalogue.lead.tolist()):
        quantity, r = policies[item][0]
        periods = list(keep_stock(demand[item], policies[item], lead, r + np.ceil(openings[item] * quantity)))[lead:]
        totals[item] = np.mean(periods, axis=0) if periods else 0
    asked, short, stock, orders = totals.T
    counted, price = np.maximum(demand.shape[1] - catalogue.lead, 0), catalogue.unit_cost
    return Result(
        1 - (short @ counted) / (asked @ counted),
        1 - (short * price) @ counted / ((asked * price) @ counted),
        stock @ price * HOLDING_RATE + orders @ catalogue.order_cost * catalogue.per_year,
    )


def with_sales_before_the_plans(catalogue: Catalogue) -> Catalogue:
    rows = np.nansum(catalogue.demand[:, : origins(catalogue)[0]], axis=1) > 0
    columns = ("demand", "lead", "unit_cost", "order_cost")
    return replace(catalogue, **{name: getattr(catalogue, name)[rows] for name in columns})


def run() -> None:
    if path := os.environ.get(FILE_VARIABLE):
        catalogues = {Path(path).name: read_catalogue(Path(path))}
    else:
        catalogues = {"shop": seeded.shop(), "spares": seeded.spares(), "counter": seeded.counter()}
    aims = {"target_fill_rate": ("by_units", "by_value"), "catalogue_fill_rate": ("by_units",)}
    fill_rates, costs = ({catalogue_target: [] for catalogue_target in aims} for _ in range(2))
    with Service() as service:
        for name, whole in catalogues.items():
            catalogue = with_sales_before_the_plans(whole)
            pasts = [catalogue.until(origin) for origin in origins(catalogue)]
            rule = [deliver(catalogue, [spreadsheet_rule(past, z) for past in pasts]) for z in SAFETY_FACTORS]
            for catalogue_target, measures in aims.items():
                result = deliver(catalogue, [ask_service(service, past, catalogue_target) for past in pasts])
                for measure in measures:
                    delivered, curve = getattr(result, measure), [getattr(point, measure) for point in rule]
                    fill_rates[catalogue_target].append(delivered)
                    costs[catalogue_target].append(
                        result.cost / np.interp(delivered, curve, [point.cost for point in rule])
                    )
                    show(f"{name}, {catalogue_target}: delivered {measure.replace('_', ' ')}", 100 * delivered, "%")
                    show("  cost against the spreadsheet rule at that fill rate", costs[catalogue_target][-1], "x")
    for catalogue_target, most in zip(aims, (0.95, 0.67), strict=True):
        show(
            f"{catalogue_target}: mean miss",
            100 * np.abs(np.array(fill_rates[catalogue_target]) - TARGET).mean(),
            "points",
            most=1.5,
        )
        show("  lowest fill rate", 100 * min(fill_rates[catalogue_target]), "%", least=91)
        show("  cost against the spreadsheet rule", np.exp(np.log(costs[catalogue_target]).mean()), "x", most=most)
