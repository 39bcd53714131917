"""Finds the cheapest reorder point for a given order quantity.

The cost falls as r rises for as long as one more unit saves more than the h that it costs to hold. If the cost has one
minimum in r, the answer is the first r at which it stops falling. Otherwise a grid divides the range of r into pieces
with at most one local minimum each, and the cheapest of the grid points and those minima wins.
"""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, argmin_by_row
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.position_averages import PositionAverages

# Distances above the least r, in standard deviations. A dip in the cost can beat the least r only if it ends about
# three times as far out as it begins, so distances that double cannot step over it.
_DOUBLINGS = np.concatenate([[0], 2.0 ** np.arange(-6, 6)])[:, None]
# Points half a standard deviation apart across the body of the distribution, where a cost per occasion makes a hump.
_Z_SCORES = np.arange(-3.5, 3.1, 0.5)[:, None]


# With some fifty grid points a row, this bounds the time in one call of SciPy, which no signal can interrupt.
_ROWS_AT_ONCE = 1024
# The cost counts as rising only if its slope, relative to h, is more than this numerical error.
_FLAT, _FLAT_UNDER_REVIEW = 1e-13, 1e-6


def has_one_minimum_in_r(model: ConstrainedModel) -> bool:
    """Return whether, for each Q, the cost is a smooth function of r with a single minimum."""
    return not (model.exact and model.case.charges_occasions) and not model.protection_demand.kinks()


def best_reorder_point(
    model: ConstrainedModel, quantity: Floats, least: Floats, guess: Floats
) -> tuple[Floats, Floats]:
    """Return the r of at least `least` that costs least with this Q, and its annual cost. The search starts at `guess`.

    Q and r are in units. It solves ∂K/∂r = 0, which for the classic cost W per unit short is S(r) = h·Q/(W·λ).

    With Q = 40 that is 7·40/960 = 0.2917, which normal tables give at z = 0.55:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 960, "order_cost": 6, "holding_cost": 7, "stockout_cost_per_unit": 1}
    >>> item |= {"lead_time_demand_mean": 100, "lead_time_demand_std": 6, "whole_units": False}
    >>> model = ConstrainedModel.of(load_item(item).columns)
    >>> r, cost = best_reorder_point(model, np.array([40.0]), least=model.floor, guess=model.floor)
    >>> r.round(1).item()
    103.3
    """
    if not model.stockout_kinds:
        return least, model.cost(quantity, least)
    if not has_one_minimum_in_r(model):
        return _best_of_local_minima(model, quantity, least)
    start = np.maximum(least, 0) if model.slope_misleads_below_zero else least
    r = _where_cost_turns_up(model, quantity, start, least + np.inf, guess)
    tried = [np.maximum(r - 1, least), r] if model.whole else [r]
    if model.review and not model.lead_demand.discrete:
        # A normal's probability of negative demand puts a hump in the cost just above the floor, so try the floor too.
        tried.insert(0, least)
    return _cheapest(model, quantity, tried)


def _cheapest(model: ConstrainedModel, quantity: Floats, tried: list[Floats]) -> tuple[Floats, Floats]:
    """Return the cheapest of the reorder points `tried`, and its cost. The first wins a tie."""
    r = np.array(tried)
    cost = model.cost(quantity, r)
    best = cost.argmin(axis=0), np.arange(len(quantity))
    return r[best], cost[best]


def _rise(model: ConstrainedModel, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> Floats:
    """Return a number that is at least 0 where the cost rises with r.

    Where r is so low that there is never any stock, the cost is flat, and that counts as falling.
    """
    saving = np.maximum(model.saving_per_unit(quantity, r, averages), 1e-250)
    return np.log(model.holding_cost / saving) - (_FLAT_UNDER_REVIEW if model.review else _FLAT)


def _where_cost_turns_up(model: ConstrainedModel, quantity: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
    def margin(rows: Ints, r: Floats) -> Floats:
        return _rise(model.take(rows), quantity[rows], r)

    return least_satisfying(margin, low, high, guess, model.search_stride(quantity), whole=model.whole)


def _best_of_local_minima(model: ConstrainedModel, quantity: Floats, least: Floats) -> tuple[Floats, Floats]:
    """Evaluate a grid of r, find the minimum wherever the cost turns upwards, and return the cheapest."""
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
    """Return the row and the r of grid points that separate the local minima, sorted by row and then by r."""
    demand = model.protection_demand
    points = [least + model.drawdown_std * _DOUBLINGS]
    # In the exact model, the cost also changes shape where r + Q passes the mean or a kink of the distribution.
    for shift in (0 * quantity, quantity) if model.exact else (0 * quantity,):
        if model.exact and model.case.charges_occasions:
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
