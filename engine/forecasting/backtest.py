"""Finds the factor on forecasts' variance at which the shortages that the model promised are those that came."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from orderpoint.engine.forecasting.sampling import capped, thin, worth
from orderpoint.engine.forecasting.smoothing.item_statistics import Past
from orderpoint.engine.forecasting.smoothing.method import Outlook, outlook
from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.engine.simulation.ordering import prepare, steps_in_period
from orderpoint.engine.simulation.quick_policy import quick_policies

if TYPE_CHECKING:
    from orderpoint.engine.forecasting.calibration import Calibration

# An item's own past leaves out what has not yet happened to it, so the spread is wider until shown otherwise.
USUAL_FACTOR = 1.5
_FACTORS = USUAL_FACTOR * 2.5 ** np.arange(-2, 4)
# The deviation of the factor's logarithm between catalogues, and of shortages' from one year to the next.
_FACTOR_DOUBT, _YEAR_DOUBT = 1.0, 0.1
# A history of under a year has not met every season, and a peak costs more than a lull saves.
_UNSEEN_SEASON_SHORTAGES = 1.15
# A level seldom shifts by more than about half of itself, however lumpy the items.
_MOST_TYPICAL_VARIANCE = 0.3
# Bounds on the work: items, items times steps, items times origins, and origins.
_FEWEST_ITEMS, _MOST_ITEMS, _STEPS, _ROWS, _ORIGINS = 200, 800, 120_000, 14_000, 52
_MOST_COPIES = 4
# Where one order comes too late, the next on its way often does too.
_LATE_TOGETHER = 2.0


@dataclass(frozen=True)
class _Panel:
    """The items that are tried. A few are tried several times, from different opening stocks, against that luck."""

    histories: Histories
    stands_for: Floats  # how many of the sample's items
    counts_for: Floats  # the weight of each unit of its demand
    copies: int


def with_spread(
    found: Calibration, sample: Histories, length: int, catalogue_target: CatalogueTarget | None, units: Floats
) -> Calibration:
    """Tries up to the last `length` periods. `units` is each item's recent demand, and above 0."""
    panel = _choose_panel(sample, length, catalogue_target, units)
    if panel is None:
        return found
    origins = _origins(panel.histories, length)
    ahead = outlook(Past(panel.histories, found.season), np.array(found.level_weights), origins)
    found = replace(found, typical_variance=_typical_variance(ahead, panel.counts_for))
    shortages = _shortages(panel, origins, ahead, found.typical_variance, catalogue_target)
    if shortages is None:
        return found
    seen, promised = shortages
    if sample.periods < round(sample.per_year):
        seen = seen * _UNSEEN_SEASON_SHORTAGES
    return replace(found, variance_factor=_likeliest_factor(seen, promised), calibrated=True)


def _choose_panel(
    sample: Histories, length: int, catalogue_target: CatalogueTarget | None, units: Floats
) -> _Panel | None:
    unit_worth = worth(sample, units)
    if catalogue_target:
        unit_worth = np.nan_to_num(sample.terms.unit_cost) if catalogue_target.by_value else np.ones(len(sample))
    sizes = capped(units * unit_worth)
    if not sizes.any():
        return None
    most = int(np.clip(_STEPS // (length * steps_in_period(sample)), _FEWEST_ITEMS, _MOST_ITEMS))
    # Small items go short more for their size, so they get more than their share of the places.
    rows, stands_for = thin(sample.keys, sizes**0.75, most)
    copies = int(np.clip(_FEWEST_ITEMS // len(rows), 1, _MOST_COPIES))
    keys = (sample.keys[rows] + 2**40 * np.arange(copies)[:, None]).ravel()
    rows, stands_for = np.tile(rows, copies), np.tile(stands_for, copies) / copies
    return _Panel(replace(sample.take(rows), keys=keys), stands_for, stands_for * sizes[rows] / units[rows], copies)


def _origins(histories: Histories, length: int) -> Ints:
    count, replan, end = min(_ROWS // len(histories), _ORIGINS), histories.replan_periods, histories.periods
    # Rather fewer years than policies left in force for too long, but a whole year and a few lead times.
    least = max(round(histories.per_year), int(3 * np.median(histories.terms.protection)))
    length = min(length, max(count * replan, least))
    every = min(max(replan, -(-length // count)), length)
    return np.arange(end - length // every * every, end, every)


def _typical_variance(ahead: Outlook, counts_for: Floats) -> float:
    """Over the squared mean: the median over the units forecast."""
    active = ahead.mean > 0
    if not active.any():
        return 0.0
    relative = ahead.variance[active] / ahead.mean[active] / ahead.mean[active]
    units = (ahead.mean / ahead.span * counts_for)[active]
    median = float(np.quantile(relative, 0.5, weights=units, method="inverted_cdf"))
    return round(min(median, _MOST_TYPICAL_VARIANCE), 6)


def _shortages(
    panel: _Panel, origins: Ints, ahead: Outlook, typical: float, catalogue_target: CatalogueTarget | None
) -> tuple[Floats, Floats] | None:
    """Those seen and those promised, at each of the factors. None if no demand came after a first order could have.

    They are units short, or late orders for an item that aims at cycle service.
    Both come in runs, and it is the runs that are counted, so that the figures tell how sure they are.
    """
    histories = panel.histories
    simulation = prepare(histories, origins, *ahead.per_period(1, typical))
    # Quick policies are not rounded to whole units, so neither is their opening stock.
    simulation = replace(simulation, whole_units=np.zeros(len(histories)))
    # A shortage belongs to the policy that was in force when its supply was ordered.
    ordered = np.arange(origins[0], histories.periods)[:, None] - simulation.lead // simulation.steps
    in_force = np.maximum(np.searchsorted(origins, ordered, side="right") - 1, 0), np.arange(len(histories))
    known = ~np.isnan(histories.demand[:, origins[0] :].T)

    runs = np.zeros((len(_FACTORS), 2))
    for place, factor in enumerate(_FACTORS):
        mean, variance = ahead.per_period(factor, typical)
        policies = quick_policies(histories, simulation, mean, variance, catalogue_target, panel.stands_for)
        course = simulation.run(policies.quantity, policies.reorder_point)
        counted, by_cycles = known * course.counted, ~np.isnan(policies.share_late[-1])
        weight = counted * panel.counts_for * ~by_cycles
        asked, forecast = (course.asked * weight).sum(), mean[in_force] * weight
        if asked > 0 and forecast.any():
            expected = mean[in_force] * policies.share_short[in_force] * asked / forecast.sum()
            runs[place] += _in_runs(course.short, expected, policies.shortage_size[in_force], weight)
        weight = counted * panel.stands_for * by_cycles
        if by_cycles.any() and (course.arrivals * weight).any():
            expected = course.arrivals * np.nan_to_num(policies.share_late[in_force]).clip(1e-12)
            runs[place] += _in_runs(course.late_arrivals, expected, _LATE_TOGETHER, weight)
        if not runs[place].any():
            return None
    seen, promised = runs.T / panel.copies
    return seen, promised


def _in_runs(seen: Floats, expected: Floats, run: Floats | float, weight: Floats) -> Floats:
    """The two weighted totals, over the weighted size of a typical run."""
    expected = expected * weight
    return np.asarray(np.array([(seen * weight).sum(), expected.sum()]) / np.average(run * weight, weights=expected))


def _likeliest_factor(seen: Floats, promised: Floats) -> float:
    """Few shortages, or ones that the factor hardly moves, leave it near the usual."""
    tried, usual = np.log(_FACTORS), np.log(USUAL_FACTOR)
    factors = np.linspace(tried[0], tried[-1], 201)
    # Half a shortage on both sides keeps none at all from counting as infinitely few.
    surprise = np.interp(factors, tried, np.log((seen + 0.5) / (promised + 0.5)))
    doubt = 1 / (np.interp(usual, tried, promised) + 0.5) + _YEAR_DOUBT**2
    best = (surprise**2 / doubt + ((factors - usual) / _FACTOR_DOUBT) ** 2).argmin()
    return round(float(np.exp(factors[best])), 3)
