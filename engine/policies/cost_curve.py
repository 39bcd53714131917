"""One item's annual cost as a function of r, with the best Q for each r. A chart of it explains the optimum."""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.costs import CostBreakdown

_POINTS = 61
# The best Q for each r is found on a wide grid, which is then refined sevenfold at a time, to finer than a chart can
# show.
_MULTIPLES_OF_OPTIMUM = np.geomspace(1 / 64, 64, 97)
_REFINEMENTS = 5


def cost_along_reorder_point(
    model: ConstrainedModel, quantity: Floats, r: Floats
) -> tuple[Floats, Floats, CostBreakdown]:
    """Return feasible reorder points around the optimum, the best Q for each, and the annual costs of those policies.

    `model` has one item, and `quantity` and `r` are its optimal policy, in units.
    """
    half_width = max(3 * model.drawdown_std[0], 0.25 * quantity[0] * (not model.demand_varies), 4 * model.whole)
    low = max(model.floor[0], r[0] - half_width)
    if not model.exact and r[0] - model.floor[0] < 3 * half_width:
        low = model.floor[0]  # show the floor too, because it may cost less than the local minimum
    points = np.linspace(low, r[0] + half_width, _POINTS)
    points = np.unique(np.append(np.rint(points) if model.whole else points, r))
    each = model.take(np.zeros(len(points), dtype=int))

    columns = np.arange(len(points))
    grid = np.outer(_MULTIPLES_OF_OPTIMUM, np.full(len(points), quantity[0]))
    for _ in range(_REFINEMENTS):
        grid = each.nearest_allowed(grid)
        cost = _cost_where_feasible(each, grid, points)
        best = cost.argmin(axis=0)
        quantities, feasible = grid[best, columns], np.isfinite(cost[best, columns])
        below, above = grid[np.maximum(best - 1, 0), columns], grid[np.minimum(best + 1, len(grid) - 1), columns]
        grid = np.concatenate([np.linspace(below, quantities, 8), np.linspace(quantities, above, 8)[1:]])

    quantities, feasible = np.where(points == r, quantity, quantities), feasible | (points == r)
    points, quantities = points[feasible], quantities[feasible]
    return points, quantities, each.take(feasible).breakdown(quantities, points)


def _cost_where_feasible(model: ConstrainedModel, quantity: Floats, r: Floats) -> Floats:
    if not model.target_depends_on_q:
        return model.cost(quantity, r)
    averages = model.averages(quantity, r)
    cost = model.breakdown(quantity, r, averages).total
    return np.where(model.service_margin(quantity, r, averages) >= 0, cost, np.inf)
