"""The input of a simulation: demand, lead times and reviews, laid out in time steps.

A step is a whole period if every item is reviewed and supplied in whole periods, and a day otherwise.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from orderpoint.engine.histories import Histories, uniform_draws
from orderpoint.engine.numerics.arrays import Floats, Ints

# Limits on the gamma shape of a period's demand. Beyond them it is, in effect, one single sale or an even flow.
_MIN_SHAPE, _MAX_SHAPE = 0.2, 1e9


@dataclass(frozen=True)
class Scenario:
    """All that a simulation needs but the policies. It holds every random draw, so all policies meet the same luck."""

    origins: Ints  # the periods at whose start a new policy comes into force
    origin_in_force: Ints  # for each period from the first origin on, the position of the latest origin
    steps_per_period: int
    demand: Floats  # in units, as steps by items, from the first origin on
    lead_time: Ints  # each item's mean, in steps
    review_interval: Ints  # in steps
    drawn_lead_times: Ints  # in steps, as steps by items; an item whose lead time varies draws one at each origin
    opening_share: Floats  # each item starts with r plus this share of Q in stock
    whole_units: Floats  # 1 if that opening stock is rounded up to whole units


def steps_per_period(histories: Histories) -> int:
    """1 if these items can be simulated period by period, and otherwise the number of days in a period."""
    parameters = histories.parameters
    times = np.concatenate([parameters.lead_time, parameters.review_interval, parameters.lead_time_std])
    in_whole_periods = (abs(times - np.round(times)) < 0.02).all() and (parameters.review_interval > 0.5).all()
    return 1 if in_whole_periods else round(histories.period_days)


def build_scenario(histories: Histories, origins: Ints, mean: Floats, variance: Floats) -> Scenario:
    """The scenario from the first of the `origins` to the end of the histories. Unknown demand is taken as 0.

    `mean` and `variance` are the forecasts of one period's demand, as origins by items. They only decide how unevenly
    a period's demand falls on its days. Continuous review is simulated as a review at every step.
    """
    parameters, steps = histories.parameters, steps_per_period(histories)
    demand = np.nan_to_num(histories.demand[:, origins[0] :].T)
    in_force = np.searchsorted(origins, np.arange(origins[0], histories.periods), side="right") - 1
    if steps > 1:
        shape = np.divide(mean * mean, variance, out=np.full(mean.shape, _MAX_SHAPE), where=variance > 0) * (mean > 0)
        demand = _split_into_days(demand, shape[in_force], steps, histories.keys)
    lead_time = np.round(parameters.lead_time * steps).astype(np.int64)
    review = np.maximum(np.round(parameters.review_interval * steps).astype(np.int64), 1)
    drawn = np.broadcast_to(lead_time, demand.shape)
    if parameters.lead_time_std.any():
        drawn = _draw_lead_times(histories, len(origins), steps)[np.repeat(in_force, steps)]
    opening_share = uniform_draws(histories.keys, 1)
    return Scenario(origins, in_force, steps, demand, lead_time, review, drawn, opening_share, parameters.whole_units)


def _split_into_days(demand: Floats, shape: Floats, days: int, keys: Ints) -> Floats:
    """Splits each period's demand among its days at random, as a gamma process with that total would.

    An even split would make every policy look better than it is. A total in whole units is split into whole units.
    """
    shape = np.clip(shape, _MIN_SHAPE, _MAX_SHAPE) / days
    shares = np.empty((len(demand), days, len(keys)))
    for item, key in enumerate(keys.tolist()):
        draws = np.random.default_rng(key % 2**64).standard_gamma(shape[:, item, None], (len(demand), days))
        shares[:, :, item] = draws + 1e-300
    total = demand[:, None, :]
    cumulative = np.cumsum(shares, axis=1)
    cumulative = cumulative / cumulative[:, -1:] * total
    cumulative = np.where(total % 1 == 0, np.round(cumulative), cumulative)
    return np.diff(cumulative, axis=1, prepend=0).reshape(-1, len(keys))


def _draw_lead_times(histories: Histories, origin_count: int, steps: int) -> Ints:
    """One lognormal lead time for each origin and item, in steps."""
    mean, std = histories.parameters.lead_time, histories.parameters.lead_time_std
    log_variance = np.log1p((std / np.maximum(mean, 1e-9)) ** 2)
    normal = ndtri([uniform_draws(histories.keys, 10 + origin) for origin in range(origin_count)])
    drawn = mean * np.exp(np.sqrt(log_variance) * normal - log_variance / 2)
    return np.asarray(np.round(drawn * steps), dtype=np.int64)
