"""Learns from a catalogue's own past how to forecast it, and how far those forecasts go wrong.

1. Find the season.
2. Find the blend of levels that best foretold what followed each of many past origins.
3. Order by those forecasts through the recent past, at several factors on their variance, and keep the factor at
   which the shortages that the model promised are those that came.
"""

from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from orderpoint.engine.forecasting.backtest import USUAL_FACTOR, with_spread
from orderpoint.engine.forecasting.sampling import thin, worth
from orderpoint.engine.forecasting.smoothing.item_statistics import Past, sales_and_life
from orderpoint.engine.forecasting.smoothing.level import USUAL_WEIGHTS, fit_weights
from orderpoint.engine.forecasting.smoothing.season import Season, fit_season
from orderpoint.engine.histories import PERIOD_DAYS, Histories, replan_periods
from orderpoint.engine.policies.catalogue_target import CatalogueTarget

# Bounds on the work of learning: items, items times periods, and items times origins.
_ITEMS, _CELLS, _ROWS = 1500, 300_000, 20_000
_FEWEST_PERIODS = 4
# The replay calibrates afresh this many times, and plans at most this many.
_REPLAY_CALIBRATIONS, _REPLAY_PLANS = 3, 26


@dataclass(frozen=True)
class Calibration:
    end: int  # it has seen the periods before this one
    season: Season
    level_weights: list[list[float]]
    variance_factor: float
    typical_variance: float  # over the squared mean
    calibrated: bool  # False if the history was too short or thin to check the spread

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        return cls(**{**record, "season": Season(**record["season"])})


def calibration_ends(periods: int, period: str, replan_days: float) -> list[int]:
    """Where the replay calibrates afresh, and last the end of the history, for the plan itself."""
    origins = replay_origins(periods, period, replan_days)
    return [*origins[:: max(-(-len(origins) // _REPLAY_CALIBRATIONS), 1)], periods]


def replay_origins(periods: int, period: str, replan_days: float) -> list[int]:
    """The last year, or two of a long monthly history, and never more than the last two fifths."""
    length = min(max(round(365 / PERIOD_DAYS[period]), 24), periods * 2 // 5)
    replan = replan_periods(period, replan_days)
    if length < _FEWEST_PERIODS:
        return []
    # Plans made more often than this differ little, and the replay must stay quick.
    every = replan * -(-length // (replan * _REPLAY_PLANS))
    return list(range(periods - max(length // every * every, min(every, length)), periods, every))


def calibrate(sample: Histories, end: int, catalogue_target: CatalogueTarget | None) -> Calibration:
    """Uses only the periods before `end`. A budget in the aim is that of this sample."""
    sample = sample.until(end).in_key_order()
    sample = sample.take(np.flatnonzero((sample.demand > 0).any(axis=1) & np.isfinite(sample.terms.holding_cost)))
    usual = Calibration(end, Season([], 0.0), USUAL_WEIGHTS.tolist(), USUAL_FACTOR, 0.0, calibrated=False)
    if not len(sample) or end < _FEWEST_PERIODS:
        return usual
    # Two years show every season twice. Slow monthly items need three to show anything.
    length = min(max(round(2 * sample.per_year), 36), end * 3 // 4)
    units = np.nansum(sample.demand[:, -length:], axis=1) + np.nansum(sample.demand, axis=1) * length / end / 10
    sizes = units * worth(sample, units)

    rows, _ = thin(sample.keys, np.sqrt(sizes), min(_ITEMS, _CELLS // end))
    learning = sample.take(rows)
    season = fit_season(*sales_and_life(learning.demand), sample.per_year)
    count = int(np.clip(_ROWS // len(rows), 12, 100))
    origins = np.unique(np.linspace(end - length, end - 1, count).round().astype(np.int64))
    weights = fit_weights(Past(learning, season), origins)

    found = replace(usual, season=season, level_weights=weights.tolist())
    return with_spread(found, sample, length, catalogue_target, units)
