"""The cheapest reorder point for a given order quantity."""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, least_by_row
from orderpoint.engine.numerics.root_finding import first_crossing
from orderpoint.engine.optimisation import Optimisation
from orderpoint.engine.stockouts import PER_OCCASION

# A dip in the cost can only beat the start of the range if it ends about three times as far out
# as it begins, so doubling distances cannot step over it.
_DOUBLINGS = np.concatenate([[0], 2.0 ** np.arange(-6, 6)])[:, None]
_DEVIATIONS = np.arange(-3.5, 3.1, 0.5)[:, None]


def has_one_basin(problem: Optimisation) -> bool:
    """Whether, for each Q, the cost along r is smooth and has a single minimum."""
    return not (problem.exact and PER_OCCASION in problem.costs) and not problem.lead.corners()


def best_reorder_point(problem: Optimisation, quantity: Floats, least: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """The r ≥ `least` that costs least, and its cost."""
    if not problem.costs:
        return least, problem.cost(quantity, least)
    if not has_one_basin(problem):
        return _best_of_all_basins(problem, quantity, least)
    r = _where_cost_turns_up(problem, quantity, least, least + np.inf, guess)
    if not problem.whole:
        return r, problem.cost(quantity, r)
    below = np.maximum(r - 1, least)
    cost, cost_below = problem.cost(quantity, np.array([r, below]))
    return np.where(cost_below <= cost, below, r), np.minimum(cost, cost_below)


def _rise(problem: Optimisation, quantity: Floats, r: Floats) -> Floats:
    """At least 0 where the cost rises with r. The flat cost of never having stock counts as falling."""
    return np.log(problem.holding_cost / np.maximum(problem.relief(quantity, r), 1e-250)) - 1e-13


def _where_cost_turns_up(problem: Optimisation, quantity: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
    def margin(rows: Ints, r: Floats) -> Floats:
        return _rise(problem.take(rows), quantity[rows], r)

    return first_crossing(margin, low, high, guess, problem.stride(quantity), whole=problem.whole)


def _best_of_all_basins(problem: Optimisation, quantity: Floats, least: Floats) -> tuple[Floats, Floats]:
    row, r = _landmarks(problem, quantity, least)
    falling = np.flatnonzero(_rise(problem.take(row), quantity[row], r) < 0)
    is_last = np.append(row[1:] != row[:-1], True)
    turns = falling[is_last[falling] | ~np.isin(falling + 1, falling)]
    low, high = r[turns], np.where(is_last, np.inf, np.roll(r, -1))[turns]
    owner = row[turns]
    guess = np.where(high < np.inf, (low + high) / 2, low)
    minima = _where_cost_turns_up(problem.take(owner), quantity[owner], low, high, guess)

    row, r = np.concatenate([row, owner]), np.concatenate([r, minima])
    if problem.whole:
        row, r = np.concatenate([row, owner]), np.concatenate([r, np.maximum(minima - 1, low)])
    cost = problem.take(row).cost(quantity[row], r)
    best = least_by_row(row, cost)
    return r[best], cost[best]


def _landmarks(problem: Optimisation, quantity: Floats, least: Floats) -> tuple[Ints, Floats]:
    """Points that separate the basins along r, by row and in rising order."""
    lead = problem.lead
    points = [least + lead.std * _DOUBLINGS]
    # In the exact model, the cost also bends where r + Q passes a feature of the distribution.
    for shift in (0 * quantity, quantity) if problem.exact else (0 * quantity,):
        if problem.exact and PER_OCCASION in problem.costs:
            points.append(lead.mean - shift + lead.std * _DEVIATIONS)
        for corner in lead.corners():
            before = 1 if problem.whole else 1e-15 * (corner + shift)
            points.append(np.array([corner - shift - before, corner - shift]))
    r = np.maximum(np.concatenate(points), least)
    r = np.sort(np.ceil(r) if problem.whole else r, axis=0).T
    row, column = np.nonzero(np.diff(r, axis=1, prepend=-np.inf) != 0)
    return row, r[row, column]
