"""The forecast for one item with no catalogue around it."""

import numpy as np

from orderpoint.engine.forecasting.calibration import calibrate
from orderpoint.engine.forecasting.forecast import Forecast, forecast
from orderpoint.engine.histories import DEFAULT_REPLAN_DAYS, Histories, MakeItems
from orderpoint.engine.numerics.arrays import Floats


def forecast_alone(demand: Floats, period: str, make_items: MakeItems) -> Forecast:
    """A catalogue of one. Its past is thin evidence, so the usual weights and spread count for most."""
    alone = Histories(demand[None], period, DEFAULT_REPLAN_DAYS, np.zeros(1, dtype=np.int64), make_items)
    return forecast(alone, calibrate(alone, alone.periods, None))
