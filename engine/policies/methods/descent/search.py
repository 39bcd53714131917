"""Descends into the basin of the cost, where branch and bound would prove it the best at ten times the work.

With a fill-rate target, or an exact stockout cost that is not per occasion, the cost has one minimum along Q.
Review adds one rival: the least Q, which orders at nearly every review and then costs no more in orders however small
it is. So Newton's method finds each basin's minimum, and a walk on the lattice finds the best allowed policy near it.
"""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, least_by_row
from orderpoint.engine.policies.constrained_model import Found, Optimisation
from orderpoint.engine.policies.methods.descent.derivatives import price_of_no_stock
from orderpoint.engine.policies.methods.descent.lattice import walk
from orderpoint.engine.policies.methods.descent.newton import Estimate, newton
from orderpoint.engine.policies.review import NARROWEST
from orderpoint.engine.stockouts import PER_OCCASION

# As in branch and bound. Under review, the cost is itself good only to about a thousandth.
_TOLERANCE, _TOLERANCE_UNDER_REVIEW = 2e-9, 5e-4
# The walk takes the lines that lie further apart along the valley: those of Q, if a pack moves r by over this.
_COARSE_PACK = 0.5
# Under review, a fill rate below this makes teeth too far apart for the walk.
_LOW_TARGET = 0.6
# The rival is tried this far up from the least Q, which takes in its first tooth.
_RIVAL_STEPS = 3


def can_descend(model: Optimisation) -> bool:
    case = model.case
    one_basin = PER_OCCASION not in case.costs if case.exact else not case.costs
    smooth = not model.risk_demand.corners()
    return one_basin and smooth and not model.cycle_target_moves


def descend(model: Optimisation) -> Found:
    """The optimum, or NaN for a row that did not settle."""
    # Under this Q, a difference of sums has too few digits.
    precise = NARROWEST * model.deviation
    wilson = model.economic_quantity()
    start = np.hypot(wilson, model.deviation / 2) + model.deviation / 2
    if not (review := model.review):
        found, _ = _on_lattice(model, newton(model, model.allowed(start)))
        found.quantity[found.quantity < precise] = np.nan
        return found

    least = np.maximum(model.least_quantity, model.allowed(precise + model.step / 2))
    model = model.having(least_quantity=least)
    # Start past a review's demand, which is where the two basins part.
    estimate = newton(model, model.allowed(np.maximum(start, 1.5 * review.mean)))
    row = np.arange(len(start))
    # A smaller Q saves at most h/2 a unit in stock, which rules out the rival of most rows.
    more_orders = model.order_cost * (model.orders(least) - model.orders(model.allowed(estimate.quantity)))
    could_win = (more_orders < model.holding_cost * estimate.quantity / 2) & (estimate.quantity > least + model.step)
    # If a review's demand varies by more than its mean, orders fall from the least Q on, and there is no second basin.
    rivals = np.flatnonzero(could_win & (review.between.std < review.mean))
    most = model.most_quantity
    if len(rivals):
        pinned = model.take(rivals).having(most_quantity=least[rivals])
        estimate, row = estimate.joined(newton(pinned, least[rivals])), np.concatenate([row, rivals])
        most = np.concatenate([most, np.minimum(most, least + _RIVAL_STEPS * model.step)[rivals]])
    found, cost = _on_lattice(model.take(row).having(most_quantity=most), estimate)
    winners = least_by_row(row, cost)
    best = found.take(winners)
    best.quantity[row[np.isnan(cost)]] = np.nan
    best.quantity[best.quantity < precise / 2] = np.nan
    best.quantity[(model.fill_target > 0) & (model.fill_target < _LOW_TARGET)] = np.nan
    if model.costs:
        best.quantity[_in_doubt(model, best, cost[winners])] = np.nan
    best.evaluations = np.bincount(row, found.evaluations).astype(float)
    return best


def _in_doubt(model: Optimisation, found: Found, cost: Floats) -> Ints:
    """The rows where stock barely pays, and one more basin may win: to keep nearly none, and be short of nearly all."""
    all_short = price_of_no_stock(model)
    rows = np.flatnonzero((all_short > 0) & (cost > all_short / 2) & (found.quantity > 0))
    if not len(rows):
        return rows
    part = model.take(rows)
    largest_unheld = np.hypot(part.economic_quantity(), part.drawdown - part.floor)
    quantity = np.array([found.quantity[rows], part.allowed(largest_unheld)])
    averages = part.averages(quantity, part.floor)
    cheaper = part.breakdown(quantity, part.floor, averages).total < cost[rows] * (1 - _TOLERANCE_UNDER_REVIEW)
    doubtful = (cheaper & (part.margin(quantity, part.floor, averages) >= 0)).any(axis=0)
    if model.case.distribution == "normal":
        # The weight that a wide normal puts below 0 raises a hump in the cost just above the floor.
        doubtful |= part.risk_demand.std > part.risk_demand.mean
    return rows[np.flatnonzero(doubtful)]


def _on_lattice(model: Optimisation, estimate: Estimate) -> tuple[Found, Floats]:
    count, short = len(estimate.quantity), estimate.near.shortfall
    found, cost = (
        Found(np.full(count, np.nan), np.full(count, np.nan), estimate.evaluations.copy()),
        np.full(count, np.nan),
    )
    usable = estimate.settled & np.isfinite(estimate.quantity + estimate.reorder_point)
    tolerance = _TOLERANCE_UNDER_REVIEW if model.review else _TOLERANCE
    r_per_step = model.step * short.by_q / short.by_r
    # Rounding r up costs h at most. Where that is within the tolerance, the teeth need no search.
    has_teeth = model.holding_cost > tolerance * estimate.near.cost.value
    by_r = model.whole & has_teeth & ((model.step == 1) | (r_per_step < _COARSE_PACK))
    if model.review:
        by_r &= estimate.quantity > model.least_quantity
    for lines_of_r in (True, False):
        rows = np.flatnonzero(usable & (by_r == lines_of_r))
        if len(rows):
            part, cost[rows] = walk(model.take(rows), estimate.take(rows), tolerance, lines_of_r=lines_of_r)
            found.put(rows, part)
    cost[cost == np.inf] = np.nan
    found.quantity[np.isnan(cost)] = np.nan
    return found, cost
