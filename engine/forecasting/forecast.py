"""Each item's demand and deviation for the next plan. A row's figures depend on no other row of its chunk."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.forecasting.calibration import Calibration
from orderpoint.engine.forecasting.patterns import history_warnings, patterns
from orderpoint.engine.forecasting.smoothing.item_statistics import Past
from orderpoint.engine.forecasting.smoothing.method import outlook
from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints

# More than any forecast deserves, and few enough to hide rounding that differs with the size of a chunk.
_DIGITS = 6
# The range of an item's fields.
_LEAST, _MOST = 1e-6, 1e12
# Cells forecast together: enough to hide NumPy's overhead, and few enough to stay in the cache.
_BLOCK = 100_000
_JUST_ABOVE = 1.001


class Forecast(NamedTuple):
    annual_demand: Floats  # these two are NaN where no period is known
    annual_demand_std: Floats
    warnings: Ints
    pattern: Ints  # in PATTERNS, or -1
    total: Floats


def forecast(chunk: Histories, calibration: Calibration) -> Forecast:
    blocks = np.array_split(np.arange(len(chunk)), chunk.demand.size // _BLOCK + 1)
    parts = [_forecast_block(chunk.take(rows), calibration) for rows in blocks]
    return Forecast(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def demand_ahead(past: Past, calibration: Calibration, origins: Ints) -> tuple[Floats, Floats]:
    """The mean and variance of a period's demand, as origins by items."""
    ahead = outlook(past, np.array(calibration.level_weights), origins)
    mean, variance = ahead.per_period(calibration.variance_factor, calibration.typical_variance)
    return mean, np.maximum(variance, _JUST_ABOVE * mean * past.histories.terms.negative_binomial)


def _forecast_block(block: Histories, calibration: Calibration) -> Forecast:
    past = Past(block, calibration.season)
    (mean,), (variance,) = demand_ahead(past, calibration, np.array([block.periods]))
    unknown = np.where(np.isnan(block.demand).all(axis=1), np.nan, 0)
    demand = _rounded(mean * block.per_year)
    return Forecast(
        annual_demand=demand + unknown,
        annual_demand_std=_rounded(np.sqrt(variance * block.per_year)) * (demand > 0) + unknown,
        warnings=history_warnings(block.demand, past.sales, past.exposure, block.period_days),
        pattern=patterns(past.sales, past.live),
        total=past.sales.sum(axis=1),
    )


def _rounded(values: Floats) -> Floats:
    scale = 10 ** np.maximum(_DIGITS - 1 - np.floor(np.log10(np.maximum(values, _LEAST))), 0)
    return np.where(values < _LEAST, 0, np.minimum(np.round(values * scale) / scale, _MOST))
