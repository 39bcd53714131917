"""The analytic method: the cheaper of the local minimum and the floor, in whole units if need be."""

import numpy as np

from orderpoint.engine.methods.branch_and_bound import branch_and_bound
from orderpoint.engine.methods.stationary import STATIONARY
from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.engine.optimisation import Found, Optimisation

# Whole candidates: two from the floor, and four around the local minimum.
_FROM_FLOOR = np.array([0.0, 1, 0, 0, 0, 0])[:, None]
_FROM_MINIMUM = np.array([-np.inf, -np.inf, -1, 0, 1, 2])[:, None]


def analytic(problem: Optimisation) -> Found:
    case = problem.case
    if case.exact:
        return branch_and_bound(problem)
    if case.thesis_case is None or case.constant:
        return Found(problem.cheapest_near(problem.economic_quantity()), problem.floor, np.ones(len(problem.floor)))

    minimum, evaluations = STATIONARY[case.thesis_case](problem)
    minimum = np.fmax(minimum, problem.floor)
    if problem.whole:
        r = np.maximum(np.floor(minimum) + _FROM_MINIMUM, problem.floor + _FROM_FLOOR)
    else:
        r = np.array([problem.floor, minimum])
    economic = problem.economic_quantity(problem.cycle_penalty(r))
    quantity = problem.cheapest_near(economic)
    # Costs are in units of h here.
    safety_stock = r - problem.lead.mean
    cost = (economic * economic / quantity + quantity) / 2 + safety_stock
    best = cost.argmin(axis=0), np.arange(len(minimum))
    found = Found(quantity[best], r[best], np.zeros(len(minimum)) + (evaluations + len(r)))
    if problem.whole:
        _search_further_where_flat(problem, found, r, economic + safety_stock < cost[best] * (1 - 1e-10))
    return found


def _search_further_where_flat(problem: Optimisation, found: Found, r: Floats, promising: Mask) -> None:
    """The cost with a fractional Q bounds every whole policy past a candidate at the edge."""
    gap = r[2] > r[1] + 1
    rows = np.flatnonzero(promising[5] | (gap & (promising[1] | promising[2])))
    if len(rows):
        further = branch_and_bound(problem.take(rows))
        further.evaluations += found.evaluations[rows]
        found.put(rows, further)
