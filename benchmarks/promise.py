"""Measures whether the promised fill rate comes true.

We ask the service for plans with a fill rate of 95%, from the earlier data only, and then simulate ordering by them
against the demand that followed. Their cost is compared with the spreadsheet rule's at the same delivered fill rate.
"""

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
# For each parameter that asks for it: the fill rates to measure, and the highest cost allowed against the rule's.
TARGETS = {"target_fill_rate": (("by_units", "by_value"), 0.95), "catalogue_fill_rate": (("by_units",), 0.67)}
# This environment variable names a CSV file to measure in place of the seeded catalogues. Its columns are in
# docs/history.md.
FILE_VARIABLE = "PROMISE_HISTORY"
REPLAN_PERIODS = {"day": 7, "week": 4, "month": 3}
# The values of z at which the spreadsheet rule's curve of cost against fill rate is measured.
SAFETY_FACTORS = (-3, -1, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 9, 14, 25)


class ServiceAndCost(NamedTuple):
    by_units: float  # the fill rate
    by_value: float
    cost: float  # of holding and ordering, a year


def read_catalogue(path: Path) -> Catalogue:
    table = pl.read_csv(path, infer_schema_length=None)
    period = next(period for period in REPLAN_PERIODS if f"lead_time_{period}s" in table.columns)
    parameters = ("sku", "unit_cost", "holding_rate", "order_cost", f"lead_time_{period}s", "min_order_quantity")
    demand = table.drop(parameters, strict=False).cast(pl.Float64).to_numpy()
    lead = table[f"lead_time_{period}s"].round().cast(pl.Int64).to_numpy()
    return Catalogue(demand, period, lead, *table["unit_cost", "order_cost"].to_numpy().T, REPLAN_PERIODS[period])


def origins(catalogue: Catalogue) -> range:
    """The forecast origins of up to 12 plans, in the last third of the history."""
    periods = catalogue.demand.shape[1]
    plans = max(min(periods // 3 // catalogue.replan, 12), 1)
    return range(periods - plans * catalogue.replan, periods, catalogue.replan)


def ask_service(service: Service, past: Catalogue, target_name: str) -> np.ndarray:
    """The service's Q and r, with a row for each item. `target_name` names the parameter that asks for 95%."""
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
    parameters = {target_name: TARGET, "holding_rate": HOLDING_RATE, f"review_{past.period}s": 1, "blank": "unknown"}
    parameters["replan_days"] = round(past.replan * PERIOD_DAYS[past.period])
    response = service.post("/v1/plans", data=table.write_csv().encode(), params=parameters)
    assert response.ok, response.text
    job = service.finished(response.json(), 600)
    assert job["rows_failed"] == 0, job
    results = service.get(job["links"]["results"], params={"format": "csv"}).content
    service.call("DELETE", job["links"]["self"])
    return pl.read_csv(io.BytesIO(results), infer_schema_length=None)["order_quantity", "reorder_point"].to_numpy()


def spreadsheet_rule(past: Catalogue, z: float) -> np.ndarray:
    """Each item's EOQ, and a reorder point of z standard deviations above the demand in the protection interval."""
    mean, std, interval = np.nanmean(past.demand, axis=1), np.nanstd(past.demand, axis=1), past.lead + 1
    eoq = np.sqrt(2 * past.order_cost * mean * past.per_year / (HOLDING_RATE * past.unit_cost))
    r = np.maximum(np.ceil(mean * interval + z * std * interval**0.5), 0) - 1
    return np.column_stack([np.maximum(eoq.round(), 1), r])


def simulate_plans(catalogue: Catalogue, plans: list[np.ndarray]) -> ServiceAndCost:
    """`plans` has Q and r for each origin. An item counts from the time that its first order could have arrived."""
    policies = np.repeat(plans, catalogue.replan, axis=0).transpose(1, 0, 2).tolist()
    openings = np.random.default_rng(0).random(len(policies))
    demand, totals = catalogue.demand[:, origins(catalogue)[0] :], np.zeros((len(policies), 4))
    for item, lead in enumerate(catalogue.lead.tolist()):
        quantity, r = policies[item][0]
        periods = list(keep_stock(demand[item], policies[item], lead, r + np.ceil(openings[item] * quantity)))[lead:]
        totals[item] = np.mean(periods, axis=0) if periods else 0
    demanded, short, stock, orders = totals.T
    counted, price = np.maximum(demand.shape[1] - catalogue.lead, 0), catalogue.unit_cost
    return ServiceAndCost(
        1 - (short @ counted) / (demanded @ counted),
        1 - (short * price) @ counted / ((demanded * price) @ counted),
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
    cases = {}
    for name, whole in catalogues.items():
        catalogue = with_sales_before_the_plans(whole)
        pasts = [catalogue.until(origin) for origin in origins(catalogue)]
        rule = [simulate_plans(catalogue, [spreadsheet_rule(past, z) for past in pasts]) for z in SAFETY_FACTORS]
        cases[name] = catalogue, pasts, rule
    with Service() as service:
        for target_name, (measures, most_cost) in TARGETS.items():
            fill_rates, costs = [], []
            for name, (catalogue, pasts, rule) in cases.items():
                result = simulate_plans(catalogue, [ask_service(service, past, target_name) for past in pasts])
                for measure in measures:
                    delivered, curve = getattr(result, measure), [getattr(point, measure) for point in rule]
                    fill_rates.append(delivered)
                    costs.append(result.cost / np.interp(delivered, curve, [point.cost for point in rule]))
                    show(f"{name}, {target_name}: delivered {measure.replace('_', ' ')}", 100 * delivered, "%")
                    show("  cost against the spreadsheet rule at that fill rate", costs[-1], "x")
            show(f"{target_name}: mean miss", 100 * np.abs(np.array(fill_rates) - TARGET).mean(), "points", most=1.5)
            show("  lowest fill rate", 100 * min(fill_rates), "%", least=91)
            show("  cost against the spreadsheet rule", np.exp(np.log(costs).mean()), "x", most=most_cost)
