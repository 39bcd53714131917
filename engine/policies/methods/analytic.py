"""The analytic method: the cheaper of the local minimum and the floor, in whole units if need be.

The classic cost, with Q at its best for each r, has one local minimum at most, and its only rival is the floor on r.
So this solves for that minimum, prices it and the floor (in whole units, the whole r around each), and takes the best.
"""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.branch_and_bound import branch_and_bound
from orderpoint.engine.policies.methods.stationary import STATIONARY

# Whole candidates for r, in rising order: two from the floor, and four around the local minimum.
_FROM_FLOOR = np.array([0.0, 1, 0, 0, 0, 0])[:, None]
_FROM_MINIMUM = np.array([-np.inf, -np.inf, -1, 0, 1, 2])[:, None]
_ABOVE_FLOOR, _BELOW_MINIMUM, _ABOVE_MINIMUM = 1, 2, 5  # the places of those with an untried neighbour


def analytic(model: ConstrainedModel) -> Solution:
    case = model.case
    if case.exact:
        return branch_and_bound(model)
    if case.thesis_case is None or case.constant:
        return Solution(model.round_eoq(model.eoq()), model.floor, np.ones(len(model.floor)))

    minimum, evaluations = STATIONARY[case.thesis_case](model)
    minimum = np.fmax(minimum, model.floor)
    if model.whole:
        r = np.maximum(np.floor(minimum) + _FROM_MINIMUM, model.floor + _FROM_FLOOR)
    else:
        r = np.array([model.floor, minimum])
    unrounded = model.eoq(model.cycle_stockout_cost(r))
    quantity = model.round_eoq(unrounded)
    # Costs are in units of h here.
    safety_stock = r - model.lead_demand.mean
    cost = (unrounded * unrounded / quantity + quantity) / 2 + safety_stock
    best = cost.argmin(axis=0), np.arange(len(minimum))
    found = Solution(quantity[best], r[best], np.zeros(len(minimum)) + (evaluations + len(r)))
    if model.whole:
        _search_further_where_flat(model, found, r, unrounded + safety_stock < cost[best] * (1 - 1e-10))
    return found


def _search_further_where_flat(model: ConstrainedModel, found: Solution, r: Floats, promising: Mask) -> None:
    """The cost with a fractional Q bounds every whole policy past a candidate at the edge."""
    gap = r[_BELOW_MINIMUM] > r[_ABOVE_FLOOR] + 1
    rows = np.flatnonzero(promising[_ABOVE_MINIMUM] | (gap & (promising[_ABOVE_FLOOR] | promising[_BELOW_MINIMUM])))
    if len(rows):
        further = branch_and_bound(model.take(rows))
        further.evaluations += found.evaluations[rows]
        found.put(rows, further)
