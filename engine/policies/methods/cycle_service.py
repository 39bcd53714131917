"""A quick search for an item under periodic review that has a cycle-service target and no other reason to hold stock.

When an order is placed, the inventory position is some *undershoot* U below r. The order arrives to find backorders if
the lead-time demand X and U add up to more than r. So for a target α, the problem is

    minimise    A·(orders a year) + h·(average stock on hand)
    subject to  P(X + U ≤ r) ≥ α, where the distribution of U depends on Q

As Q grows, the undershoot either only shrinks or, if lumps of demand are larger than a review period's mean demand,
only grows. So the r that the target needs moves in one direction, and hardly at all once Q exceeds a review period's
demand. That allows a version of `branch_and_bound` with about five points: the two ends of an interval of Q bound the r
inside it, and show where to split it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution
from orderpoint.engine.policies.methods.branch_and_bound import Intervals, chord_bound, upper_bound_on_q
from orderpoint.engine.policies.review import PeriodicReview

# The relative error allowed in the cost, which is itself accurate only to about a thousandth.
_TOLERANCE = 5e-4
# A row that is unsolved after this many rounds of splitting, or has more intervals than this, goes to
# `general_search`.
_MAX_LEVELS, _MAX_INTERVALS = 40, 64
# Below this target there are so many backorders that the cost curves more than the bounds allow for.
_LOW_TARGET = 0.6
# This bounds the memory, and the time in one call of SciPy, which no signal can interrupt.
_ROWS_AT_ONCE = 8192
# These shares of the first Q are tried as lower bounds on the best Q.
_LOWER_SHARES = np.array([0.45, 0.3, 0.15])[:, None]
# A split leaves at least this share of the interval, in log Q, on each side.
_LEAST_SHARE = 0.2


@dataclass
class _OnTarget(Candidate):
    """An order quantity with the least r that meets the target, and their cost."""

    # What r and the cost would be if r did not have to be whole. These are smooth functions of Q.
    unrounded: Floats
    unrounded_cost: Floats


def cycle_target_decides(model: ConstrainedModel) -> bool:
    """Return whether this search applies: periodic review, a cycle-service target alone, and a smooth distribution."""
    return model.cycle_target_depends_on_q and model.case.floor_is_optimal and not model.protection_demand.kinks()


def least_cost_for_cycle_service(model: ConstrainedModel) -> Solution:
    """Return the cheapest Q and r, in units, that meet the target. Q is NaN for a row that needs `general_search`.

    With Q held to 1, the policy orders up to r + 1 at every review. The textbook order-up-to level is the 95% point of
    the demand over the lead time and the review period. Here that demand is Poisson with a mean of 34, which gives 44:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"daily_demand": 2, "lead_time_days": 10, "review_days": 7, "distribution": "poisson"}
    >>> item |= {"order_cost": 4, "holding_cost": 10, "target_cycle_service_level": 0.95, "max_order_quantity": 1}
    >>> with np.errstate(all="ignore"):
    ...     found = least_cost_for_cycle_service(ConstrainedModel.of(load_item(item).columns))
    >>> found.quantity.item(), found.reorder_point.item()
    (1.0, 43.0)
    """
    count = len(model.floor)
    if count > _ROWS_AT_ONCE:
        first, second = (model.take(rows) for rows in np.array_split(np.arange(count), 2))
        return least_cost_for_cycle_service(first).joined(least_cost_for_cycle_service(second))
    best, intervals, evaluations = _first_intervals(model)
    best.cost[model.cycle_target < _LOW_TARGET] = np.nan
    for level in range(_MAX_LEVELS + 1):
        part = model.take(intervals.row)
        bound, cheapest = _cost_bound(part, intervals)
        is_open = intervals.has_room(part.step, 1e-9) & (bound < best.cost[intervals.row] * (1 - _TOLERANCE))
        open_count = np.bincount(intervals.row[is_open], minlength=count)
        best.cost[open_count > _MAX_INTERVALS * (level < _MAX_LEVELS)] = np.nan
        kept = np.flatnonzero(is_open & ~np.isnan(best.cost[intervals.row]))
        if not len(kept):
            break
        intervals = intervals.take(kept)
        middle = _split(part.take(kept), intervals, cheapest[kept])
        evaluations += np.bincount(intervals.row, minlength=count)
        best.keep_cheapest(intervals.row, middle)
        intervals = intervals.split_at(middle)
    return Solution(np.where(np.isfinite(best.cost), best.quantity, np.nan), best.reorder_point, evaluations)


def _on_target(model: ConstrainedModel, quantity: Floats, guess: Floats, stride: Floats) -> _OnTarget:
    """Return the policy with this Q and the least r that meets the target, searching from `guess` by `stride`."""
    # The margins at the last r that met the target and the last that missed it, and the stock at the former.
    met, missed, stock, stock_slope = np.full((4, len(quantity)), np.nan)

    def margin(rows: Ints, r: Floats) -> Floats:
        part = model if len(rows) == len(quantity) else model.take(rows)
        averages = part.averages(quantity[rows], r)
        found = part.service_margin(quantity[rows], r, averages)
        holds = found >= 0
        met[rows[holds]], missed[rows[~holds]] = found[holds], found[~holds]
        stock[rows[holds]], stock_slope[rows[holds]] = averages.on_hand[holds], 1 - averages.backorders_decrease[holds]
        return found

    r = least_satisfying(margin, model.floor, model.floor + np.inf, guess, stride, whole=model.whole)
    cost = model.order_cost * model.orders_per_year(quantity) + model.holding_cost * stock
    rounding = np.nan_to_num(met / (met - missed)) * model.whole
    return _OnTarget(quantity, r, cost, r - rounding, cost - model.holding_cost * stock_slope * rounding)


def _first_intervals(model: ConstrainedModel) -> tuple[_OnTarget, Intervals[_OnTarget], Floats]:
    """Return each item's best first policy, the intervals on either side of a likely Q, and the evaluations so far."""
    review = model.review
    assert review
    quantity = model.nearest_allowed(np.hypot(model.eoq(), review.review_demand.std))
    middle = _on_target(model, quantity, _first_guess(model, review, quantity), model.search_stride(quantity))
    best, rows = middle.take(np.arange(len(quantity))), np.tile(np.arange(len(quantity)), 2)

    high = np.maximum(model.nearest_allowed(upper_bound_on_q(model, middle.cost) + model.step / 2), quantity)
    ends = np.concatenate([_lower_bound_on_q(model, review, middle), high])
    differs = np.flatnonzero(ends != quantity[rows])
    rows, ends, below = rows[differs], ends[differs], differs < len(quantity)
    part, inner = model.take(rows), middle.take(rows)
    shift = _first_guess(part, review.take(rows), ends) - _first_guess(model, review, quantity)[rows]
    outer = _on_target(part, ends, inner.unrounded + shift, part.search_stride(ends))
    best.keep_cheapest(rows, outer)
    intervals = Intervals(rows, outer, inner).take(below).joined(Intervals(rows, inner, outer).take(~below))
    return best, intervals, 1 + np.bincount(rows, minlength=len(quantity)).astype(float)


def _first_guess(model: ConstrainedModel, review: PeriodicReview, quantity: Floats) -> Floats:
    """Return an approximate r for this Q, from the mean and variance of lead-time demand plus the undershoot."""
    mean, variance = review.undershoot(quantity)
    mean, variance = mean + review.lead_demand.mean, variance + review.lead_demand.std**2
    z = special.ndtri(model.cycle_target)
    # Wilson and Hilferty's approximation to the quantile of a gamma.
    ninth = variance / (9 * mean * mean)
    skewed = mean * np.maximum(1 - ninth + z * np.sqrt(ninth), 0) ** 3
    guess = mean + z * np.sqrt(variance) if model.case.distribution == "normal" else skewed
    return np.asarray(np.nan_to_num(guess))


def _lower_bound_on_q(model: ConstrainedModel, review: PeriodicReview, known: _OnTarget) -> Floats:
    """Return a Q below which the extra orders cost more than all the stock that a smaller Q could save."""
    saving = known.quantity / 2 + review.undershoot_grows * (known.reorder_point - model.floor)
    tried = model.nearest_allowed(_LOWER_SHARES * known.quantity)
    more_orders = model.orders_per_year(tried) - model.orders_per_year(known.quantity)
    too_costly = model.order_cost * more_orders > model.holding_cost * saving
    return np.asarray(np.where(too_costly, tried, model.min_quantity).max(axis=0))


def _cost_bound(model: ConstrainedModel, intervals: Intervals[_OnTarget]) -> tuple[Floats, Floats]:
    """Return a lower bound on the annual cost inside each interval, and the Q that is likely to be best."""
    left, right, h = intervals.left, intervals.right, model.holding_cost

    def between(left_cost: Floats, right_cost: Floats, drop: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """Inside the interval, r may be as low as the lower of its two ends, which saves at most h a unit."""
        left_cost, right_cost = left_cost - h * np.maximum(drop, 0), right_cost + h * np.minimum(drop, 0)
        return chord_bound(model, left.quantity, right.quantity, left_cost, right_cost, curvature)

    drop = left.reorder_point - right.reorder_point
    rounded, at_one_r = between(left.cost, right.cost, drop, h)
    unrounded, _ = between(left.unrounded_cost, right.unrounded_cost, left.unrounded - right.unrounded, h)
    # Those bounds are safe, but loose where r changes much. The unrounded cost is smooth, so assuming twice the
    # curvature is ample.
    smooth, cheapest = between(left.unrounded_cost, right.unrounded_cost, 0 * h, 2 * h)
    # It is not smooth where r leaves its floor, or where large lumps make r climb steeply.
    is_smooth = (np.minimum(left.reorder_point, right.reorder_point) > model.floor) | (drop == 0)
    is_smooth &= (drop >= 0) | (right.quantity < 2 * left.quantity)
    bound = np.maximum(np.maximum(rounded, unrounded), np.where(is_smooth, smooth, -np.inf))
    return bound, np.where(abs(drop) * h < _TOLERANCE * left.cost, at_one_r, cheapest)


def _split(model: ConstrainedModel, intervals: Intervals[_OnTarget], cheapest: Floats) -> _OnTarget:
    """Choose a Q near `cheapest` at which to split each interval, and return its policy."""
    left, right = intervals.left, intervals.right
    width, rise = np.log(right.quantity / left.quantity), right.unrounded - left.unrounded
    share = np.log(cheapest / left.quantity) / width
    if model.whole:
        # The best policies lie where a whole r only just meets the target.
        lowest = np.minimum(left.reorder_point, right.reorder_point)
        highest = np.maximum(left.reorder_point, right.reorder_point) - 1
        tooth = np.clip(np.rint(left.unrounded + share * rise), lowest, highest)
        has_teeth = (highest >= lowest) & (model.holding_cost > _TOLERANCE * left.cost)
        share = np.where(has_teeth, (tooth - left.unrounded) / rise, share)
    share = np.clip(np.nan_to_num(share, nan=0.5), _LEAST_SHARE, 1 - _LEAST_SHARE)
    quantity = model.nearest_allowed(left.quantity * np.exp(share * width))
    quantity = model.nearest_allowed(np.clip(quantity, left.quantity + model.step, right.quantity - model.step))
    # r levels off as Q passes a review period's demand D. So does E[min(D, Q)], which predicts r better than Q does.
    within = [model.orders_per_year(at) * at for at in (left.quantity, quantity, right.quantity)]
    moved = np.clip(np.nan_to_num((within[1] - within[0]) / (within[2] - within[0]), nan=0.5), 0, 1)
    stride = 1e-3 * model.drawdown_std
    return _on_target(model, quantity, left.unrounded + moved * rise, np.ceil(stride) if model.whole else stride)
