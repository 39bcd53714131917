"""The forecast for one item that has no catalogue around it."""

import numpy as np

from orderpoint.engine.forecasting.calibration import calibrate
from orderpoint.engine.forecasting.forecast import Forecast, forecast
from orderpoint.engine.histories import DEFAULT_REPLAN_DAYS, Histories, MakeItems
from orderpoint.engine.numerics.arrays import Floats


def forecast_alone(demand: Floats, period: str, make_items: MakeItems) -> Forecast:
    """Calibrates on, and forecasts, one item's `demand` in units by period. Each array of the result has one value.

    One history is little evidence, so the method's parameters and the variance factor stay near their defaults.
    """
    alone = Histories(demand[None], period, DEFAULT_REPLAN_DAYS, np.zeros(1, dtype=np.int64), make_items)
    return forecast(alone, calibrate(alone, alone.periods, None))
