"""Descends into the basin of the cost, where branch and bound would prove it the best at ten times the work.

With a fill-rate target, or an exact stockout cost that is not per occasion, the cost has one minimum along Q.
Review adds one rival: the least Q, which orders at nearly every review and then costs no more in orders however small
it is. So Newton's method finds each basin's minimum, and a walk on the lattice finds the best allowed policy near it.
"""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, argmin_by_row
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.descent.derivatives import cost_of_no_stock
from orderpoint.engine.policies.methods.descent.lattice import walk
from orderpoint.engine.policies.methods.descent.newton import NewtonEstimate, newton
from orderpoint.engine.policies.review import NARROWEST
from orderpoint.engine.stockouts import PER_OCCASION

# As in branch and bound. Under review, the cost is itself good only to about a thousandth.
_TOLERANCE, _TOLERANCE_UNDER_REVIEW = 2e-9, 5e-4
# The walk takes the lines that lie further apart along the valley: those of Q, if a pack moves r by over this.
_COARSE_PACK = 0.5
# Under review, a fill rate below this makes teeth too far apart for the walk.
_LOW_TARGET = 0.6
# The rival is tried this far up from the least Q, which takes in its first tooth.
_STEPS_ABOVE_MIN_Q = 3


def can_descend(model: ConstrainedModel) -> bool:
    case = model.case
    one_minimum = PER_OCCASION not in case.stockout_kinds if case.exact else not case.stockout_kinds
    smooth = not model.protection_demand.kinks()
    return one_minimum and smooth and not model.cycle_target_depends_on_q


def descend(model: ConstrainedModel) -> Solution:
    """The optimum, or NaN for a row that did not settle."""
    # Under this Q, a difference of sums has too few digits.
    precise = NARROWEST * model.drawdown_std
    eoq = model.eoq()
    start = np.hypot(eoq, model.drawdown_std / 2) + model.drawdown_std / 2
    if not (review := model.review):
        found, _ = _best_allowed(model, newton(model, model.nearest_allowed(start)))
        found.quantity[found.quantity < precise] = np.nan
        return found

    least = np.maximum(model.min_quantity, model.nearest_allowed(precise + model.step / 2))
    model = model.having(min_quantity=least)
    # Start past a review's demand, which is where the two basins part.
    estimate = newton(model, model.nearest_allowed(np.maximum(start, 1.5 * review.mean)))
    row = np.arange(len(start))
    # A smaller Q saves at most h/2 a unit in stock, which rules out the rival of most rows.
    more_orders = model.orders_per_year(least) - model.orders_per_year(model.nearest_allowed(estimate.quantity))
    could_win = model.order_cost * more_orders < model.holding_cost * estimate.quantity / 2
    could_win &= estimate.quantity > least + model.step
    # If a review's demand varies by more than its mean, orders fall from the least Q on, and there is no second basin.
    second_starts = np.flatnonzero(could_win & (review.review_demand.std < review.mean))
    most = model.max_quantity
    if len(second_starts):
        pinned = model.take(second_starts).having(max_quantity=least[second_starts])
        estimate, row = estimate.joined(newton(pinned, least[second_starts])), np.concatenate([row, second_starts])
        most = np.concatenate([most, np.minimum(most, least + _STEPS_ABOVE_MIN_Q * model.step)[second_starts]])
    found, cost = _best_allowed(model.take(row).having(max_quantity=most), estimate)
    winners = argmin_by_row(row, cost)
    best = found.take(winners)
    best.quantity[row[np.isnan(cost)]] = np.nan
    best.quantity[best.quantity < precise / 2] = np.nan
    best.quantity[(model.fill_target > 0) & (model.fill_target < _LOW_TARGET)] = np.nan
    if model.stockout_kinds:
        best.quantity[_may_be_cheaper_unstocked(model, best, cost[winners])] = np.nan
    best.evaluations = np.bincount(row, found.evaluations).astype(float)
    return best


def _may_be_cheaper_unstocked(model: ConstrainedModel, found: Solution, cost: Floats) -> Ints:
    """The rows where stock barely pays, and one more basin may win: to keep nearly none, and be short of nearly all."""
    all_short = cost_of_no_stock(model)
    rows = np.flatnonzero((all_short > 0) & (cost > all_short / 2) & (found.quantity > 0))
    if not len(rows):
        return rows
    part = model.take(rows)
    largest_unheld = np.hypot(part.eoq(), part.drawdown_mean - part.floor)
    quantity = np.array([found.quantity[rows], part.nearest_allowed(largest_unheld)])
    averages = part.averages(quantity, part.floor)
    cheaper = part.breakdown(quantity, part.floor, averages).total < cost[rows] * (1 - _TOLERANCE_UNDER_REVIEW)
    may_win = (cheaper & (part.service_margin(quantity, part.floor, averages) >= 0)).any(axis=0)
    if model.case.distribution == "normal":
        # The weight that a wide normal puts below 0 raises a hump in the cost just above the floor.
        may_win |= part.protection_demand.std > part.protection_demand.mean
    return rows[np.flatnonzero(may_win)]


def _best_allowed(model: ConstrainedModel, estimate: NewtonEstimate) -> tuple[Solution, Floats]:
    count, short = len(estimate.quantity), estimate.near.shortfall
    found = Solution(np.full(count, np.nan), np.full(count, np.nan), estimate.evaluations.copy())
    cost = np.full(count, np.nan)
    usable = estimate.converged & np.isfinite(estimate.quantity + estimate.reorder_point)
    tolerance = _TOLERANCE_UNDER_REVIEW if model.review else _TOLERANCE
    r_per_step = model.step * short.by_q / short.by_r
    # Rounding r up costs h at most. Where that is within the tolerance, the teeth need no search.
    has_teeth = model.holding_cost > tolerance * estimate.near.cost.value
    by_r = model.whole & has_teeth & ((model.step == 1) | (r_per_step < _COARSE_PACK))
    if model.review:
        by_r &= estimate.quantity > model.min_quantity
    for lines_of_r in (True, False):
        rows = np.flatnonzero(usable & (by_r == lines_of_r))
        if len(rows):
            part, cost[rows] = walk(model.take(rows), estimate.take(rows), tolerance, lines_of_r=lines_of_r)
            found.put(rows, part)
    cost[cost == np.inf] = np.nan
    found.quantity[np.isnan(cost)] = np.nan
    return found, cost
