"""One row of a plan, period by period: its history, and how plans like this one would have served it."""

from typing import Any

import numpy as np
import orjson
import polars as pl

from orderpoint.engine.forecasting.replay import replay_item
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.planning.plan_histories import PlanData
from orderpoint.planning.stages import Read, stored


def row_details(read: Read, chunk: int, place: int) -> dict[str, Any]:
    """Each is null until its stage has run, which in a cancelled plan may be never."""
    data = PlanData(read)
    details: dict[str, Any] = {"history": None, "replay": None}
    try:
        calendar, demand = data.terms.calendar, data.frame(f"demand:{chunk}").slice(place, 1)
        details["history"] = {
            "period": calendar.period,
            "dates": calendar.dates(),
            "demand": _listed(demand["demand"][0]),
        }
        prices, terms = (
            orjson.loads(stored(read, "prices")),
            data.terms_of(data.frame(f"input:{chunk}").slice(place, 1)),
        )
        calibrations = data.calibrations()
    except KeyError:
        return details
    if len(terms.valid) and demand["has_history"][0]:
        found = replay_item(
            data.histories(terms, demand, np.array([0])), calibrations, prices, data.guide.catalogue_target
        )
        if found:
            series = ("demand", "stock", "short", "reorder_point", "order_quantity")
            details["replay"] = {"first_period": found.first_period, "dates": calendar.dates(found.first_period)}
            details["replay"] |= {name: _listed(getattr(found, name)) for name in series}
    return details


def _listed(values: Floats | pl.Series) -> list[float | None]:
    return pl.Series(values, dtype=pl.Float64).round(6).fill_nan(None).to_list()
