"""One row of a plan, period by period: its history, and how plans like this one would have served it."""

import numpy as np
import polars as pl

from orderpoint.engine.forecasting.replay import replay_item
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.planning.job_data import JobData
from orderpoint.planning.plan_histories import histories_of, item_parameters, load_calibrations
from orderpoint.planning.slots import CELLS, DEMAND, GUIDE, PLAN_TERMS, REPLAY_PRICES
from orderpoint.planning.stages import Document

_SERIES = ("demand", "stock", "short", "reorder_point", "order_quantity")


def row_details(data: JobData, chunk: int, position: int) -> Document:
    """Return a row's `history` and `replay`. Each is None if the plan was cancelled before the stage that makes it."""
    if (of_chunk := data.find(DEMAND[chunk])) is None:
        return {"history": None, "replay": None}
    calendar, demand = data[PLAN_TERMS].calendar, of_chunk.slice(position, 1)
    history = {"period": calendar.period, "dates": calendar.dates(), "demand": _as_json(demand["demand"][0])}
    return {"history": history, "replay": _replay(data, data[CELLS[chunk]].slice(position, 1), demand)}


def _replay(data: JobData, cells: pl.DataFrame, demand: pl.DataFrame) -> Document | None:
    guide, terms, prices = data[GUIDE], data[PLAN_TERMS], data.find(REPLAY_PRICES)
    parameters = item_parameters(cells, guide)
    if prices is None or not len(parameters.valid) or not demand["has_history"][0]:
        return None
    history = histories_of(np.array([0]), parameters, demand, terms)
    found = replay_item(history, load_calibrations(data), prices, guide.catalogue_target)
    if found is None:
        return None
    start = {"first_period": found.first_period, "dates": terms.calendar.dates(found.first_period)}
    return start | {name: _as_json(getattr(found, name)) for name in _SERIES}


def _as_json(values: Floats | pl.Series) -> list[float | None]:
    return pl.Series(values, dtype=pl.Float64).round(6).fill_nan(None).to_list()
