"""Learns from a catalogue's own past how to forecast it, and how far those forecasts go wrong.

1. Find the season.
2. Find the blend of levels that best foretold what followed each of many past origins.
3. Order by those forecasts through the recent past, at several factors on their variance, and keep the factor at
   which the shortages that the model promised are those that came.
"""

from dataclasses import replace

import numpy as np

from orderpoint.engine.aims import Aim
from orderpoint.engine.demand.histories import PERIOD_DAYS, Histories, replan_periods
from orderpoint.engine.demand.level import USUAL_WEIGHTS, fit_weights
from orderpoint.engine.demand.model import Calibration, Outlook, outlook
from orderpoint.engine.demand.quick_policy import quick_policies
from orderpoint.engine.demand.sampling import capped, thin, worth
from orderpoint.engine.demand.season import Season, fit_season
from orderpoint.engine.demand.signals import Past, sales_and_life
from orderpoint.engine.demand.simulation import prepare, steps_in_period
from orderpoint.engine.numerics.arrays import Floats, Ints

# An item's own past leaves out what has not yet happened to it, so the spread is wider until shown otherwise.
USUAL_FACTOR = 1.5
_FACTORS = USUAL_FACTOR * 2.5 ** np.arange(-2, 4)
# The deviation of the factor's logarithm between catalogues, and of shortages' from one year to the next.
_FACTOR_DOUBT, _YEAR_DOUBT = 1.0, 0.2
# A level seldom shifts by more than about half of itself, however lumpy the items.
_MOST_TYPICAL_VARIANCE = 0.3
# Bounds on the work: items, items times periods, and items times origins.
_LEARNING_ITEMS, _LEARNING_CELLS, _LEARNING_ROWS = 1500, 300_000, 20_000
_TRIAL_ITEMS, _TRIAL_STEPS, _TRIAL_ROWS = 800, 120_000, 14_000
_FEWEST_PERIODS = 4
REC = 0.5
PHI = 2


def calibration_ends(periods: int, period: str, replan_days: float) -> list[int]:
    """Where the replay calibrates afresh, and last the end of the history, for the plan itself."""
    origins = replay_origins(periods, period, replan_days)
    return [*origins[:: max(-(-len(origins) // 3), 1)], periods]


def replay_origins(periods: int, period: str, replan_days: float) -> list[int]:
    """The last year, or two of a long monthly history, and never more than the last two fifths."""
    length = min(max(round(365 / PERIOD_DAYS[period]), 24), periods * 2 // 5)
    replan = replan_periods(period, replan_days)
    if length < _FEWEST_PERIODS:
        return []
    # Plans made more often than this differ little, and the replay must stay quick.
    every = replan * -(-length // (replan * 26))
    return list(range(periods - max(length // every * every, min(every, length)), periods, every))


def calibrate(sample: Histories, end: int, aim: Aim | None) -> Calibration:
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

    rows, _ = thin(sample.keys, np.sqrt(sizes), min(_LEARNING_ITEMS, _LEARNING_CELLS // end))
    learning = sample.take(rows)
    season = fit_season(*sales_and_life(learning.demand), sample.per_year)
    count = int(np.clip(_LEARNING_ROWS // len(rows), 12, 100))
    origins = np.unique(np.linspace(end - length, end - 1, count).round().astype(np.int64))
    weights = fit_weights(Past(learning, season), origins)

    found = replace(usual, season=season, level_weights=weights.tolist())
    return _with_spread(found, sample, length, aim, units)


def _with_spread(found: Calibration, sample: Histories, length: int, aim: Aim | None, units: Floats) -> Calibration:
    unit_worth = worth(sample, units)
    if aim:
        unit_worth = np.nan_to_num(sample.terms.unit_cost) if aim.by_value else np.ones(len(sample))
    sizes = capped(units * unit_worth)
    if not sizes.any():
        return found
    most = int(np.clip(_TRIAL_STEPS // (length * steps_in_period(sample)), 200, _TRIAL_ITEMS))
    rows, stands_for = thin(sample.keys, sizes**0.75, most)
    # A few items are tried several times over, from different opening stocks, to take that luck out.
    copies = int(np.clip(most // len(rows), 1, 4))
    rows, stands_for = np.tile(rows, copies), np.tile(stands_for, copies) / copies
    trial = sample.take(rows)
    trial = replace(trial, keys=trial.keys + np.repeat(np.arange(copies), len(rows) // copies) * 2**40)

    origins = _trial_origins(trial, length)
    ahead = outlook(Past(trial, found.season), np.array(found.level_weights), origins)
    counts_for = stands_for * sizes[rows] / units[rows]
    found = replace(found, typical_variance=_typical_variance(ahead, counts_for))
    factor = _truthful_factor(trial, origins, ahead, found.typical_variance, aim, stands_for, counts_for, copies)
    return found if factor is None else replace(found, variance_factor=factor, calibrated=True)


def _trial_origins(trial: Histories, length: int) -> Ints:
    count, replan = min(_TRIAL_ROWS // len(trial), 52), trial.replan_periods
    # Rather fewer years than policies left in force for too long, but never under a year.
    length = min(length, max(count * replan, round(trial.per_year), int(3 * np.median(trial.terms.protection))))
    every = max(replan, -(-length // count))
    return np.arange(trial.periods - max(length // every * every, min(every, length)), trial.periods, every)


def _typical_variance(ahead: Outlook, counts_for: Floats) -> float:
    """The median over the units forecast."""
    active = ahead.mean > 0
    if not active.any():
        return 0.0
    relative = ahead.variance[active] / ahead.mean[active] / ahead.mean[active]
    units = (ahead.mean / ahead.span * counts_for)[active]
    return round(
        min(float(np.quantile(relative, 0.5, weights=units, method="inverted_cdf")), _MOST_TYPICAL_VARIANCE), 6
    )


def _truthful_factor(
    trial: Histories,
    origins: Ints,
    ahead: Outlook,
    typical: float,
    aim: Aim | None,
    stands_for: Floats,
    counts_for: Floats,
    copies: int,
) -> float | None:
    """None if no demand came after a first order could have arrived."""
    simulation = prepare(trial, origins, *ahead.per_period(1, typical))
    simulation = replace(simulation, whole_units=np.zeros(len(trial)))
    periods = np.arange(origins[0], trial.periods)
    # A shortage is of the policy that was in force when its supply was ordered.
    ordered = np.maximum(periods[:, None] - simulation.lead // simulation.steps, origins[0])
    policy, item = np.searchsorted(origins, ordered, side="right") - 1, np.arange(len(trial))
    recency = 0.5 ** ((trial.periods - periods[:, None]) / (REC * len(periods)))
    weight = counts_for * recency * ~np.isnan(trial.demand[:, origins[0] :].T)

    surprises, doubts = [], []
    for factor in _FACTORS:
        mean, variance = ahead.per_period(factor, typical)
        policies = quick_policies(trial, simulation, mean, variance, aim, stands_for)
        course = simulation.run(policies.quantity, policies.reorder_point)
        counted = weight * course.counted
        asked, forecast = (course.asked * counted).sum(), mean[policy, item] * counted
        if asked == 0 or not forecast.any():
            return None
        promised = forecast * policies.share_short[policy, item] * asked / forecast.sum()
        # Units go short in runs, so they are worth far fewer observations than their number.
        run = PHI * copies * (promised * weight * policies.shortage_size[policy, item]).sum() / promised.sum()
        expected, seen = promised.sum() / run, (course.short * counted).sum() / run
        surprises.append(np.log((seen + 0.5) / (expected + 0.5)))
        doubts.append(1 / (expected + 0.5) + _YEAR_DOUBT**2)

    tried = np.log(_FACTORS)
    factors = np.linspace(tried[0], tried[-1], 201)
    misfit = np.interp(factors, tried, surprises) ** 2 / np.interp(np.log(USUAL_FACTOR), tried, doubts)
    best = (misfit + ((factors - np.log(USUAL_FACTOR)) / _FACTOR_DOUBT) ** 2).argmin()
    return round(float(np.exp(factors[best])), 3)
