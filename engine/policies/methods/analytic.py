"""The analytic method, which solves the first-order conditions of the classic cost (Chapter II of the thesis)."""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.branch_and_bound import branch_and_bound
from orderpoint.engine.policies.methods.stationary import STATIONARY

# In whole units there are six candidates for r, in rising order: two from the floor up, and four around the local
# minimum.
_FROM_FLOOR = np.array([0.0, 1, 0, 0, 0, 0])[:, None]
_FROM_MINIMUM = np.array([-np.inf, -np.inf, -1, 0, 1, 2])[:, None]
# The positions of the candidates that are next to an r that is not tried.
_ABOVE_FLOOR, _BELOW_MINIMUM, _ABOVE_MINIMUM = 1, 2, 5


def analytic(model: ConstrainedModel) -> Solution:
    """Return the optimal Q and r, in units, for one of the thesis's eight cases or for a cycle-service target alone.

    For demand λ a year, order cost A, holding cost h and a stockout cost P(r) for each cycle, a minimum satisfies

        Q = √(2λ(A + P(r))/h)   and   −P′(r) = h·Q/λ

    With Q at its best for each r, the cost has at most one local minimum, and only the floor on r can beat it. So this
    evaluates both (in whole units, the whole numbers around each) and returns the cheapest. With a cycle-service target
    alone, Q is the EOQ and r is the floor. The exact model has no such formulas, and goes to branch and bound.

    The thesis's Example 2 has exponential demand, for which Q = μ + √(μ² + Qw²) and r = μ·log(λV/(hμQ)):

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 4850, "order_cost": 11.5, "holding_cost": 25, "stockout_cost_per_occasion": 57.5}
    >>> item |= {"distribution": "exponential", "lead_time_demand_mean": 25, "whole_units": False}
    >>> found = analytic(ConstrainedModel.of(load_item(item).columns))
    >>> found.quantity.round(2).item(), found.reorder_point.round(2).item()
    (96.32, 38.33)
    """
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
    safety_stock = r - model.lead_demand.mean
    # This is the annual cost divided by h.
    cost = (unrounded * unrounded / quantity + quantity) / 2 + safety_stock
    best = cost.argmin(axis=0), np.arange(len(minimum))
    found = Solution(quantity[best], r[best], np.zeros(len(minimum)) + (evaluations + len(r)))
    if model.whole:
        _search_further_where_flat(model, found, r, unrounded + safety_stock < cost[best] * (1 - 1e-10))
    return found


def _search_further_where_flat(model: ConstrainedModel, found: Solution, r: Floats, promising: Mask) -> None:
    """Redo by branch and bound, in place, the rows in which a whole r that was not tried might still be cheaper.

    `promising` marks the candidates that would beat the best policy if Q could be fractional. For a candidate next to
    untried values of r, that fractional cost is a lower bound on every whole policy beyond it.
    """
    gap = r[_BELOW_MINIMUM] > r[_ABOVE_FLOOR] + 1
    rows = np.flatnonzero(promising[_ABOVE_MINIMUM] | (gap & (promising[_ABOVE_FLOOR] | promising[_BELOW_MINIMUM])))
    if len(rows):
        further = branch_and_bound(model.take(rows))
        further.evaluations += found.evaluations[rows]
        found.put(rows, further)
