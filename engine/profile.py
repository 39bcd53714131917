"""The cost along r, with Q at its best for each r: the picture of why the optimum is where it is."""

import numpy as np

from orderpoint.engine.costs import Breakdown
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.optimisation import Optimisation
from orderpoint.engine.position_averages import window

_POINTS = 61


def cost_along_reorder_point(problem: Optimisation, quantity: Floats, r: Floats) -> tuple[Floats, Floats, Breakdown]:
    """For one item and its optimum: feasible reorder points around it, their best Q, and the costs."""
    reach = max(3 * problem.lead.std[0], 0.25 * quantity[0] * problem.case.constant, 4 * problem.whole)
    low = max(problem.floor[0], r[0] - reach)
    if not problem.exact and r[0] - problem.floor[0] < 3 * reach:
        low = problem.floor[0]  # the floor is the local minimum's rival
    points = np.linspace(low, r[0] + reach, _POINTS)
    points = np.unique(np.append(np.rint(points) if problem.whole else points, r))
    each = problem.take(np.zeros(len(points), dtype=int))

    columns = np.arange(len(points))
    grid = np.outer(np.geomspace(1 / 64, 64, 97), np.full(len(points), quantity[0]))
    for _ in range(5):
        grid = each.allowed(grid)
        cost = _cost_where_feasible(each, grid, points)
        best = cost.argmin(axis=0)
        quantities, feasible = grid[best, columns], np.isfinite(cost[best, columns])
        below, above = (
            grid[np.maximum(best - 1, 0), columns],
            grid[np.minimum(best + 1, len(grid) - 1), columns],
        )
        grid = np.concatenate([np.linspace(below, quantities, 8), np.linspace(quantities, above, 8)[1:]])

    quantities, feasible = np.where(points == r, quantity, quantities), feasible | (points == r)
    points, quantities = points[feasible], quantities[feasible]
    return points, quantities, each.take(feasible).breakdown(quantities, points)


def _cost_where_feasible(problem: Optimisation, quantity: Floats, r: Floats) -> Floats:
    if not problem.case.fill_target:
        return problem.cost(quantity, r)
    seen = window(problem.lead, quantity, r)
    cost = problem.breakdown(quantity, r, seen).total
    return np.where(problem.target_margin(seen.shortfall, problem.fill_target) >= 0, cost, np.inf)
