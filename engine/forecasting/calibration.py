"""Learns from a catalogue's own past how to forecast it, and how large the errors of those forecasts are."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from orderpoint.engine.forecasting.backtest import DEFAULT_VARIANCE_FACTOR, backtest, corrected_per_period
from orderpoint.engine.forecasting.method import ForecastMethod
from orderpoint.engine.forecasting.sampling import priority_sample, weight_per_unit
from orderpoint.engine.forecasting.smoothing.method import Smoothing
from orderpoint.engine.histories import PERIOD_DAYS, Histories, replan_periods
from orderpoint.engine.items import DAYS_A_YEAR
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.catalogue_target import CatalogueTarget

# Plans use the first of these methods. The others stay, since a stored calibration may name any of them.
FORECAST_METHODS: list[type[ForecastMethod]] = [Smoothing]

# Limits on the work of fitting a method: items, items times periods, and items times origins.
_MAX_ITEMS, _MAX_CELLS, _MAX_FORECASTS = 1500, 300_000, 20_000
# Fewer periods than this are neither fitted nor replayed.
_MIN_PERIODS = 4
# The replay calibrates at most this many times, and plans at most this many times.
_MAX_REPLAY_CALIBRATIONS, _MAX_REPLAY_PLANS = 3, 26


@dataclass(frozen=True)
class Calibration:
    """A fitted forecasting method, and the correction to its variance that the backtest found."""

    end: int  # only the periods before this one were used
    method: ForecastMethod  # the fitted method, with its parameters
    variance_factor: float = DEFAULT_VARIANCE_FACTOR  # multiplies the variance of a typical item
    typical_variance: float = 0.0  # that item's variance over its squared mean
    calibrated: bool = False  # False if the history was too short or too sparse to test the factor

    def demand_per_period(self, histories: Histories) -> tuple[Floats, Floats, Floats | float]:
        """Forecasts from the end of the histories, with the corrected variance.

        Returns each item's mean and variance of demand in one period, and the method's seasonal index of the past.
        """
        prediction = self.method.predict(histories, np.array([histories.periods]))
        correction = self.variance_factor, self.typical_variance
        (mean,), (variance,) = corrected_per_period(prediction, histories.horizon, *correction)
        # A negative binomial distribution exists only with a variance above its mean.
        variance = np.maximum(variance, 1.001 * mean * histories.parameters.negative_binomial)
        return mean, variance, prediction.seasonal_index

    def to_json(self) -> dict[str, Any]:
        """The stored form, in which "method" is the method's name and "parameters" is what the method stores."""
        return vars(self) | {"method": self.method.name, "parameters": self.method.to_json()}

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        """Reads the stored form that `to_json` gives."""
        # Release 0.2.0 named no method, and stored the parameters of smoothing at the top level of the record.
        name, parameters = record.get("method", Smoothing.name), record.get("parameters", record)
        method = {method.name: method for method in FORECAST_METHODS}[name].from_json(parameters)
        return cls(record["end"], method, record["variance_factor"], record["typical_variance"], record["calibrated"])


def calibrate(
    sample: Histories,
    end: int,
    catalogue_target: CatalogueTarget | None,
    method: type[ForecastMethod] = FORECAST_METHODS[0],
) -> Calibration:
    """Fits a forecasting method to the periods before `end`, and then corrects its variance by a backtest.

    The backtest orders by the method's forecasts through the recent past. It looks for the variance factor at which

        simulated shortages = the shortages that the policies were expected to have.

    It orders as the plan will: by each item's own targets and costs, and by the catalogue target if there is one.
    A stock budget in that target must already be scaled down to the sample.

    Demand that doubles without warning shows that the method's own variance is too small:

    >>> from tests.unit.engine.forecasting.seeded import weekly_histories
    >>> steady = np.random.default_rng(0).poisson(20, (30, 40))
    >>> doubling = steady * np.repeat([1, 2], [30, 10])
    >>> for demand in (steady, doubling):
    ...     print(round(calibrate(weekly_histories(demand, target_fill_rate=0.95), 40, None).variance_factor))
    1
    6
    """
    sample = sample.until(end).in_key_order()
    sample = sample.take(np.flatnonzero((sample.demand > 0).any(axis=1) & np.isfinite(sample.parameters.holding_cost)))
    if not len(sample) or end < _MIN_PERIODS:
        return Calibration(end, method())
    # Two years show every season twice. Slow items with monthly histories need three years to show anything.
    test_periods = min(max(round(2 * sample.periods_per_year), 36), end * 3 // 4)
    # A little of the whole history's demand is added, so that an item with no recent sales can still be sampled.
    units = (
        np.nansum(sample.demand[:, -test_periods:], axis=1) + np.nansum(sample.demand, axis=1) * test_periods / end / 10
    )

    sizes = np.sqrt(units * weight_per_unit(sample, units))
    rows, _ = priority_sample(sample.keys, sizes, min(_MAX_ITEMS, _MAX_CELLS // end))
    origin_count = int(np.clip(_MAX_FORECASTS // len(rows), 12, 100))
    origins = np.unique(np.linspace(end - test_periods, end - 1, origin_count).round().astype(np.int64))
    fitted = method.fit(sample.take(rows), origins)
    return Calibration(end, fitted, *backtest(fitted, sample, test_periods, catalogue_target, units))


def calibration_ends(periods: int, period: str, replan_days: float) -> list[int]:
    """The values of `end` at which a plan calibrates: a few for the replay, and last `periods`, for the plan itself."""
    origins = replay_origins(periods, period, replan_days)
    return [*origins[:: max(-(-len(origins) // _MAX_REPLAY_CALIBRATIONS), 1)], periods]


def replay_origins(periods: int, period: str, replan_days: float) -> list[int]:
    """The forecast origins at which the replay plans, in a history of this many periods. Empty if it is too short.

    They cover the last year (two years of a monthly history), but never more than the last two fifths of the history.
    """
    length = min(max(round(DAYS_A_YEAR / PERIOD_DAYS[period]), 24), periods * 2 // 5)
    replan = replan_periods(period, replan_days)
    if length < _MIN_PERIODS:
        return []
    # Plans made more often than this differ little, and the replay must stay quick.
    interval = replan * -(-length // (replan * _MAX_REPLAY_PLANS))
    return list(range(periods - max(length // interval * interval, min(interval, length)), periods, interval))
