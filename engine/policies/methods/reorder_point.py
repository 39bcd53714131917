"""The cheapest reorder point for a given order quantity.

The cost falls with r for as long as a unit saves more than the h that it costs to hold. Where the cost has one basin,
the answer is the first r at which it stops falling. Otherwise, landmarks cut the range of r so that each piece holds
one basin at most, and the cheapest of the landmarks and the basins' minima wins.
"""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, argmin_by_row
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.position_averages import PositionAverages
from orderpoint.engine.stockouts import PER_OCCASION

# A dip in the cost can only beat the start of the range if it ends about three times as far out
# as it begins, so doubling distances cannot step over it.
_DOUBLINGS = np.concatenate([[0], 2.0 ** np.arange(-6, 6)])[:, None]
# Half a deviation apart across the body of the distribution, where a cost per occasion makes a hump.
_Z_SCORES = np.arange(-3.5, 3.1, 0.5)[:, None]


# With some fifty landmarks a row, this bounds the time in one call of SciPy, which no signal can interrupt.
_ROWS_AT_ONCE = 1024
# The cost must rise by more than rounding to count as rising.
_FLAT, _FLAT_UNDER_REVIEW = 1e-13, 1e-6


def has_one_minimum_in_r(model: ConstrainedModel) -> bool:
    """Whether, for each Q, the cost along r is smooth and has a single minimum."""
    return not (model.exact and PER_OCCASION in model.stockout_kinds) and not model.protection_demand.kinks()


def best_reorder_point(
    model: ConstrainedModel, quantity: Floats, least: Floats, guess: Floats
) -> tuple[Floats, Floats]:
    """The r ≥ `least` that costs least, and its cost."""
    if not model.stockout_kinds:
        return least, model.cost(quantity, least)
    if not has_one_minimum_in_r(model):
        return _best_of_local_minima(model, quantity, least)
    start = np.maximum(least, 0) if model.slope_misleads_below_zero else least
    r = _where_cost_turns_up(model, quantity, start, least + np.inf, guess)
    tried = [np.maximum(r - 1, least), r] if model.whole else [r]
    if model.review and not model.lead_demand.counts:
        # A normal's weight below 0 raises a hump in the cost just above the floor.
        tried.insert(0, least)
    return _cheapest(model, quantity, tried)


def _cheapest(model: ConstrainedModel, quantity: Floats, tried: list[Floats]) -> tuple[Floats, Floats]:
    """Of these r, and the first in a tie."""
    r = np.array(tried)
    cost = model.cost(quantity, r)
    best = cost.argmin(axis=0), np.arange(len(quantity))
    return r[best], cost[best]


def _rise(model: ConstrainedModel, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> Floats:
    """At least 0 where the cost rises with r. The flat cost of never having stock counts as falling."""
    saving = np.maximum(model.saving_per_unit(quantity, r, averages), 1e-250)
    return np.log(model.holding_cost / saving) - (_FLAT_UNDER_REVIEW if model.review else _FLAT)


def _where_cost_turns_up(model: ConstrainedModel, quantity: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
    def margin(rows: Ints, r: Floats) -> Floats:
        return _rise(model.take(rows), quantity[rows], r)

    return least_satisfying(margin, low, high, guess, model.search_step(quantity), whole=model.whole)


def _best_of_local_minima(model: ConstrainedModel, quantity: Floats, least: Floats) -> tuple[Floats, Floats]:
    if len(quantity) > _ROWS_AT_ONCE:
        halves = np.array_split(np.arange(len(quantity)), 2)
        first, second = (_best_of_local_minima(model.take(rows), quantity[rows], least[rows]) for rows in halves)
        return np.concatenate([first[0], second[0]]), np.concatenate([first[1], second[1]])
    row, r = _grid_points(model, quantity, least)
    part = model.take(row)
    averages = part.averages(quantity[row], r) if model.exact else None
    cost = part.breakdown(quantity[row], r, averages).total
    falling = np.flatnonzero(_rise(part, quantity[row], r, averages) < 0)
    is_last = np.append(row[1:] != row[:-1], True)
    turns = falling[is_last[falling] | ~np.isin(falling + 1, falling)]
    low, high = r[turns], np.where(is_last, np.inf, np.roll(r, -1))[turns]
    owner = row[turns]
    guess = np.where(high < np.inf, (low + high) / 2, low)
    minima = _where_cost_turns_up(model.take(owner), quantity[owner], low, high, guess)

    if model.whole:
        owner, minima = np.tile(owner, 2), np.concatenate([minima, np.maximum(minima - 1, low)])
    row, r = np.concatenate([row, owner]), np.concatenate([r, minima])
    cost = np.concatenate([cost, model.take(owner).cost(quantity[owner], minima)])
    best = argmin_by_row(row, cost)
    return r[best], cost[best]


def _grid_points(model: ConstrainedModel, quantity: Floats, least: Floats) -> tuple[Ints, Floats]:
    """Points that separate the basins along r, by row and in rising order."""
    demand = model.protection_demand
    points = [least + model.drawdown_std * _DOUBLINGS]
    # In the exact model, the cost also bends where r + Q passes a feature of the distribution.
    for shift in (0 * quantity, quantity) if model.exact else (0 * quantity,):
        if model.exact and PER_OCCASION in model.stockout_kinds:
            points.append(demand.mean - shift + demand.std * _Z_SCORES)
        if model.review:
            # Stockouts begin to be rarer than one a review once the position covers the lead time alone.
            points.append(model.lead_demand.mean - shift + model.lead_demand.std * _Z_SCORES[1::2])
        for kink in demand.kinks():
            before = 1 if model.whole else 1e-15 * (kink + shift)
            points.append(np.array([kink - shift - before, kink - shift]))
    r = np.maximum(np.concatenate(points), least)
    r = np.sort(np.ceil(r) if model.whole else r, axis=0).T
    row, column = np.nonzero(np.diff(r, axis=1, prepend=-np.inf) != 0)
    return row, r[row, column]
