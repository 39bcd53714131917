"""Goes straight to the minimum of the cost, where branch and bound would do ten times the work to prove it the best.

With a fill-rate target, or with exact stockout costs that are not per occasion, the cost has one minimum in Q. Periodic
review adds a second, at the smallest allowed Q: once nearly every review places an order, a still smaller Q adds no
orders. So Newton's method finds each minimum, and a walk over the allowed policies nearby finds the best.
"""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, argmin_by_row
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.descent.derivatives import cost_of_no_stock
from orderpoint.engine.policies.methods.descent.lattice import walk
from orderpoint.engine.policies.methods.descent.newton import NewtonEstimate, newton
from orderpoint.engine.policies.review import NARROWEST
from orderpoint.engine.stockouts import PER_UNIT, PER_UNIT_YEAR, PER_YEAR

# The relative error allowed in the cost. The first is as in branch and bound. Under periodic review, the cost itself is
# accurate only to about a thousandth.
_TOLERANCE, _TOLERANCE_UNDER_REVIEW = 2e-9, 5e-4
# The walk goes by lines of fixed r or of fixed Q, whichever lie further apart along the valley of the cost. It takes
# those of Q if one more pack changes the r that is needed by more than this many units.
_COARSE_PACK = 0.5
# Under periodic review, a fill-rate target below this puts the teeth of the cost too far apart for the walk.
_LOW_TARGET = 0.6
# The second minimum is sought up to this many steps above the smallest Q, which includes its first tooth.
_STEPS_ABOVE_MIN_Q = 3


def can_descend(model: ConstrainedModel) -> bool:
    """Return whether the cost of these items is known to be smooth, with only the minima that `descend` looks for."""
    case = model.case
    # The derivatives are written out for these three costs only. Any other goes to `general_search`.
    known = {PER_UNIT, PER_YEAR, PER_UNIT_YEAR}
    one_minimum = known.issuperset(case.stockout_kinds) if case.exact else not case.stockout_kinds
    smooth = not model.protection_demand.kinks()
    return one_minimum and smooth and not model.cycle_target_depends_on_q


def descend(model: ConstrainedModel) -> Solution:
    """Return the Q and r, in units, of least annual cost. Q is NaN for a row that needs `general_search`.

    It minimises K(Q, r) subject to a fill rate of at least β, or to none. With a multiplier m ≥ 0, which is 0 unless
    the target binds, that is where both derivatives of K + m·(1 − fill rate) are 0, or where Q or r is at its limit.

    Example 5.8 of Snyder and Shen, "Fundamentals of Supply Chain Theory", has Q = 5 and r = 3:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 1.5, "order_cost": 100, "holding_cost": 20, "stockout_cost_per_unit_year": 150}
    >>> model = ConstrainedModel.of(load_item(item | {"distribution": "poisson", "lead_time_demand_mean": 3}).columns)
    >>> with np.errstate(all="ignore"):
    ...     found = descend(model)
    >>> found.quantity.item(), found.reorder_point.item()
    (5.0, 3.0)
    """
    # Below this Q, the difference between the sums at r and at r + Q has too few digits.
    precise = NARROWEST * model.drawdown_std
    eoq = model.eoq()
    start = np.hypot(eoq, model.drawdown_std / 2) + model.drawdown_std / 2
    if not (review := model.review):
        found, _ = _best_allowed(model, newton(model, model.nearest_allowed(start)))
        found.quantity[found.quantity < precise] = np.nan
        return found

    least = np.maximum(model.min_quantity, model.nearest_allowed(precise + model.step / 2))
    model = model.having(min_quantity=least)
    # Start above a review period's mean demand, which is where the two minima's regions meet.
    estimate = newton(model, model.nearest_allowed(np.maximum(start, 1.5 * review.mean)))
    row = np.arange(len(start))
    # Each unit taken off Q saves at most h/2 in stock, which rules out the second minimum for most rows.
    more_orders = model.orders_per_year(least) - model.orders_per_year(model.nearest_allowed(estimate.quantity))
    could_win = model.order_cost * more_orders < model.holding_cost * estimate.quantity / 2
    could_win &= estimate.quantity > least + model.step
    # If a review period's demand has a standard deviation above its mean, orders fall steadily from the smallest Q on,
    # and there is no second minimum.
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
    """Return the rows in which stock barely pays, so that a third minimum may win: to hold almost none."""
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
        # A wide normal's probability of negative demand puts a hump in the cost just above the floor.
        may_win |= part.protection_demand.std > part.protection_demand.mean
    return rows[np.flatnonzero(may_win)]


def _best_allowed(model: ConstrainedModel, estimate: NewtonEstimate) -> tuple[Solution, Floats]:
    """Return the best allowed policy near each estimate, and its annual cost. Q and the cost are NaN on failure."""
    count, short = len(estimate.quantity), estimate.near.shortfall
    found = Solution(np.full(count, np.nan), np.full(count, np.nan), estimate.evaluations.copy())
    cost = np.full(count, np.nan)
    usable = estimate.converged & np.isfinite(estimate.quantity + estimate.reorder_point)
    tolerance = _TOLERANCE_UNDER_REVIEW if model.review else _TOLERANCE
    r_per_step = model.step * short.by_q / short.by_r
    # Rounding r up costs at most h. Where that is within the tolerance, the teeth of the cost need no search.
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
