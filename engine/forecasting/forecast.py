"""Each item's annual demand and its standard deviation, for the next plan."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.forecasting.calibration import Calibration
from orderpoint.engine.forecasting.patterns import demand_patterns, history_warnings
from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints

# Six digits are more than a forecast needs, and few enough to hide rounding errors that vary with a chunk's size.
_SIGNIFICANT_DIGITS = 6
# The range that an item's fields accept.
_SMALLEST, _LARGEST = 1e-6, 1e12
# The cells (items times periods) in a block: enough to hide NumPy's overhead, and few enough to stay in the CPU cache.
_BLOCK_CELLS = 100_000


class Forecast(NamedTuple):
    """Each item's forecast, with what its history shows. Each array has one value for each item."""

    annual_demand: Floats  # the rate over the coming horizon, in units a year; NaN if no period is known
    annual_demand_std: Floats  # NaN likewise
    warnings: Ints  # a sum of `BIT` values
    pattern: Ints  # a position in `PATTERNS`, or -1 for an item that never sold
    total: Floats  # the units sold in the whole history


def forecast(chunk: Histories, calibration: Calibration) -> Forecast:
    """Forecasts each item from the end of its history. No item's figures depend on the other items of the chunk.

    The calibration gives the mean μ and the variance σ² of demand in one period. With n periods in a year:

        annual_demand = n·μ        annual_demand_std = √(n·σ²)

    So in a peak season, `annual_demand` is the rate of the coming weeks and not the total of a year.

    >>> from orderpoint.engine.forecasting.calibration import calibrate
    >>> from tests.unit.engine.forecasting.seeded import weekly_histories
    >>> histories = weekly_histories([90, 110] * 20, target_fill_rate=0.95)
    >>> result = forecast(histories, calibrate(histories, histories.periods, None))
    >>> round(result.annual_demand[0] * 7 / 365), round(result.annual_demand_std[0] * (7 / 365) ** 0.5)  # a week
    (101, 13)
    """
    blocks = np.array_split(np.arange(len(chunk)), chunk.demand.size // _BLOCK_CELLS + 1)
    parts = [_forecast_block(chunk.take(rows), calibration) for rows in blocks]
    return Forecast(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _forecast_block(block: Histories, calibration: Calibration) -> Forecast:
    mean, variance, seasonal_index = calibration.demand_per_period(block)
    nan_if_unknown = np.where(np.isnan(block.demand).all(axis=1), np.nan, 0)
    demand = _rounded(mean * block.periods_per_year)
    return Forecast(
        annual_demand=demand + nan_if_unknown,
        annual_demand_std=_rounded(np.sqrt(variance * block.periods_per_year)) * (demand > 0) + nan_if_unknown,
        warnings=history_warnings(block, seasonal_index),
        pattern=demand_patterns(block),
        total=block.sales.sum(axis=1),
    )


def _rounded(values: Floats) -> Floats:
    scale = 10 ** np.maximum(_SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(np.maximum(values, _SMALLEST))), 0)
    return np.where(values < _SMALLEST, 0, np.minimum(np.round(values * scale) / scale, _LARGEST))
