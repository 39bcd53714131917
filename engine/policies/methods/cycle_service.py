"""A quick search for an item under review whose only aim is a cycle-service target.

An order is late if the lead time's demand and the undershoot below r add up to more than r. As Q grows the undershoot
only shrinks, or only grows if lumps are larger than a review's mean demand. So the r that the target needs moves one
way, and hardly at all once Q is past a review's demand. That allows a branch and bound with few points: the ends of a
span bound the r inside it, and tell where to split it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution
from orderpoint.engine.policies.methods.branch_and_bound import Intervals, chord_bound, upper_bound_on_q
from orderpoint.engine.policies.review import PeriodicReview

# The cost is itself good only to about a thousandth.
_TOLERANCE = 5e-4
# A row that is still open after this many splits in a row, or has this many spans, is left to the general search.
_MAX_LEVELS, _MAX_INTERVALS = 40, 64
# Under this target, backorders are so many that the cost bends more than the bounds allow for.
_LOW_TARGET = 0.6
# This bounds the memory, and the time in one call of SciPy, which no signal can interrupt.
_ROWS_AT_ONCE = 8192
# The shares of the first Q that are tried as the lowest worth a look.
_LOWER_SHARES = np.array([0.45, 0.3, 0.15])[:, None]
# A split keeps at least this share of the span, in log Q, on each side.
_LEAST_SHARE = 0.2


@dataclass
class _OnTarget(Candidate):
    """Each has the least r that meets the target."""

    # r and the cost if r did not have to be whole. They are smooth in Q.
    unrounded: Floats
    unrounded_cost: Floats


def cycle_target_decides(model: ConstrainedModel) -> bool:
    return model.cycle_target_depends_on_q and model.case.floor_is_optimal and not model.protection_demand.kinks()


def least_cost_for_cycle_service(model: ConstrainedModel) -> Solution:
    """The optimum, or NaN for a row that did not settle."""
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
    # Of the last r that met the target, and of the last that did not.
    met, missed, stock, stock_slope = np.full((4, len(quantity)), np.nan)

    def margin(rows: Ints, r: Floats) -> Floats:
        part = model if len(rows) == len(quantity) else model.take(rows)
        averages = part.averages(quantity[rows], r)
        found = part.service_margin(quantity[rows], r, averages)
        holds = found >= 0
        met[rows[holds]], missed[rows[~holds]] = found[holds], found[~holds]
        stock[rows[holds]], stock_slope[rows[holds]] = averages.on_hand[holds], 1 - averages.backorders_fall[holds]
        return found

    r = least_satisfying(margin, model.floor, model.floor + np.inf, guess, stride, whole=model.whole)
    cost = model.order_cost * model.orders_per_year(quantity) + model.holding_cost * stock
    rounding = np.nan_to_num(met / (met - missed)) * model.whole
    return _OnTarget(quantity, r, cost, r - rounding, cost - model.holding_cost * stock_slope * rounding)


def _first_intervals(model: ConstrainedModel) -> tuple[_OnTarget, Intervals[_OnTarget], Floats]:
    review = model.review
    assert review
    quantity = model.nearest_allowed(np.hypot(model.eoq(), review.review_demand.std))
    middle = _on_target(model, quantity, _first_guess(model, review, quantity), model.search_step(quantity))
    best, rows = middle.take(np.arange(len(quantity))), np.tile(np.arange(len(quantity)), 2)

    high = np.maximum(model.nearest_allowed(upper_bound_on_q(model, middle.cost) + model.step / 2), quantity)
    ends = np.concatenate([_lower_bound_on_q(model, review, middle), high])
    differs = np.flatnonzero(ends != quantity[rows])
    rows, ends, below = rows[differs], ends[differs], differs < len(quantity)
    part, inner = model.take(rows), middle.take(rows)
    shift = _first_guess(part, review.take(rows), ends) - _first_guess(model, review, quantity)[rows]
    outer = _on_target(part, ends, inner.unrounded + shift, part.search_step(ends))
    best.keep_cheapest(rows, outer)
    intervals = Intervals(rows, outer, inner).take(below).joined(Intervals(rows, inner, outer).take(~below))
    return best, intervals, 1 + np.bincount(rows, minlength=len(quantity)).astype(float)


def _first_guess(model: ConstrainedModel, review: PeriodicReview, quantity: Floats) -> Floats:
    """The r for this Q, from the mean and variance of the lead time's demand and the undershoot together."""
    mean, variance = review.undershoot(quantity)
    mean, variance = mean + review.lead_demand.mean, variance + review.lead_demand.std**2
    z = special.ndtri(model.cycle_target)
    # Wilson and Hilferty's quantile of a gamma.
    ninth = variance / (9 * mean * mean)
    skewed = mean * np.maximum(1 - ninth + z * np.sqrt(ninth), 0) ** 3
    guess = mean + z * np.sqrt(variance) if model.case.distribution == "normal" else skewed
    return np.asarray(np.nan_to_num(guess))


def _lower_bound_on_q(model: ConstrainedModel, review: PeriodicReview, known: _OnTarget) -> Floats:
    """Below this Q, more orders cost more than the most stock that a smaller Q could save."""
    saving = known.quantity / 2 + review.undershoot_grows * (known.reorder_point - model.floor)
    tried = model.nearest_allowed(_LOWER_SHARES * known.quantity)
    more_orders = model.orders_per_year(tried) - model.orders_per_year(known.quantity)
    too_costly = model.order_cost * more_orders > model.holding_cost * saving
    return np.asarray(np.where(too_costly, tried, model.min_quantity).max(axis=0))


def _cost_bound(model: ConstrainedModel, intervals: Intervals[_OnTarget]) -> tuple[Floats, Floats]:
    """The least that a policy inside each span can cost, and the Q where the best is likely to be."""
    left, right, h = intervals.left, intervals.right, model.holding_cost

    def between(left_cost: Floats, right_cost: Floats, drop: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """Inside the span, r may be as low as at its lower end, which saves at most h a unit."""
        left_cost, right_cost = left_cost - h * np.maximum(drop, 0), right_cost + h * np.minimum(drop, 0)
        return chord_bound(model, left.quantity, right.quantity, left_cost, right_cost, curvature)

    drop = left.reorder_point - right.reorder_point
    rounded, at_one_r = between(left.cost, right.cost, drop, h)
    unrounded, _ = between(left.unrounded_cost, right.unrounded_cost, left.unrounded - right.unrounded, h)
    # Those are safe but loose where r moves much. The unrounded cost is smooth, and twice the curvature is ample.
    smooth, cheapest = between(left.unrounded_cost, right.unrounded_cost, 0 * h, 2 * h)
    # But not where r leaves its floor, or climbs as steeply as large lumps make it.
    is_smooth = (np.minimum(left.reorder_point, right.reorder_point) > model.floor) | (drop == 0)
    is_smooth &= (drop >= 0) | (right.quantity < 2 * left.quantity)
    bound = np.maximum(np.maximum(rounded, unrounded), np.where(is_smooth, smooth, -np.inf))
    return bound, np.where(abs(drop) * h < _TOLERANCE * left.cost, at_one_r, cheapest)


def _split(model: ConstrainedModel, intervals: Intervals[_OnTarget], cheapest: Floats) -> _OnTarget:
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
    # r stops moving as Q passes a review's demand D, and so does E[min(D, Q)], which makes it the better guide.
    within = [model.orders_per_year(at) * at for at in (left.quantity, quantity, right.quantity)]
    moved = np.clip(np.nan_to_num((within[1] - within[0]) / (within[2] - within[0]), nan=0.5), 0, 1)
    stride = 1e-3 * model.drawdown_std
    return _on_target(model, quantity, left.unrounded + moved * rise, np.ceil(stride) if model.whole else stride)
