"""A quick search for an item under review whose only aim is a cycle-service target.

An order is late if the lead time's demand and the undershoot below r add up to more than r. As Q grows the undershoot
only shrinks, or only grows if lumps are larger than a review's mean demand. So the r that the target needs moves one
way, and hardly at all once Q is past a review's demand. That allows a branch and bound with few points: the ends of a
span bound the r inside it, and tell where to split it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderpoint.engine.numerics.arrays import Floats, Ints, Rows
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import Found, Optimisation
from orderpoint.engine.policies.methods.branch_and_bound import Priced, chord, keep_best, largest_worthwhile
from orderpoint.engine.policies.review import PeriodicReview

# The cost is itself good only to about a thousandth.
_TOLERANCE = 5e-4
# A row that is still open after this many splits in a row, or has this many spans, is left to the general search.
_MAX_LEVELS, _MOST_SPANS = 40, 64
# Under this target, backorders are so many that the cost bends more than the bounds allow for.
_LOW_TARGET = 0.6
# This bounds the memory, and the time in one call of SciPy, which no signal can interrupt.
_ROWS_AT_ONCE = 8192
# The shares of the first Q that are tried as the lowest worth a look.
_LOWER_SHARES = np.array([0.45, 0.3, 0.15])[:, None]
# A split keeps at least this share of the span, in log Q, on each side.
_LEAST_SHARE = 0.2


@dataclass
class _Points(Priced):
    """Each has the least r that meets the target."""

    # r and the cost if r did not have to be whole. They are smooth in Q.
    unrounded: Floats
    unrounded_cost: Floats


@dataclass
class _Spans(Rows):
    row: Ints
    left: _Points
    right: _Points


def cycle_target_decides(model: Optimisation) -> bool:
    return model.cycle_target_moves and model.case.floor_decides and not model.risk_demand.corners()


def least_cost_for_cycle_service(model: Optimisation) -> Found:
    """The optimum, or NaN for a row that did not settle."""
    count = len(model.floor)
    if count > _ROWS_AT_ONCE:
        first, second = (model.take(rows) for rows in np.array_split(np.arange(count), 2))
        return least_cost_for_cycle_service(first).joined(least_cost_for_cycle_service(second))
    best, spans, evaluations = _first_spans(model)
    best.cost[model.cycle_target < _LOW_TARGET] = np.nan
    for level in range(_MAX_LEVELS + 1):
        part = model.take(spans.row)
        bound, cheapest = _lower_bound(part, spans)
        has_room = spans.right.quantity - spans.left.quantity > np.maximum(1.5 * part.step, 1e-9 * spans.right.quantity)
        is_open = has_room & (bound < best.cost[spans.row] * (1 - _TOLERANCE))
        best.cost[np.bincount(spans.row[is_open], minlength=count) > _MOST_SPANS * (level < _MAX_LEVELS)] = np.nan
        kept = np.flatnonzero(is_open & ~np.isnan(best.cost[spans.row]))
        if not len(kept):
            break
        spans = spans.take(kept)
        middle = _split(part.take(kept), spans, cheapest[kept])
        evaluations += np.bincount(spans.row, minlength=count)
        keep_best(best, spans.row, middle)
        spans = _Spans(spans.row, spans.left, middle).joined(_Spans(spans.row, middle, spans.right))
    return Found(np.where(np.isfinite(best.cost), best.quantity, np.nan), best.reorder_point, evaluations)


def _point(model: Optimisation, quantity: Floats, guess: Floats, stride: Floats) -> _Points:
    # Of the last r that met the target, and of the last that did not.
    met, missed, stock, stock_slope = np.full((4, len(quantity)), np.nan)

    def margin(rows: Ints, r: Floats) -> Floats:
        part = model if len(rows) == len(quantity) else model.take(rows)
        averages = part.averages(quantity[rows], r)
        found = part.margin(quantity[rows], r, averages)
        holds = found >= 0
        met[rows[holds]], missed[rows[~holds]] = found[holds], found[~holds]
        stock[rows[holds]], stock_slope[rows[holds]] = averages.on_hand[holds], 1 - averages.backorders_fall[holds]
        return found

    r = least_satisfying(margin, model.floor, model.floor + np.inf, guess, stride, whole=model.whole)
    cost = model.order_cost * model.orders(quantity) + model.holding_cost * stock
    rounding = np.nan_to_num(met / (met - missed)) * model.whole
    return _Points(quantity, r, cost, r - rounding, cost - model.holding_cost * stock_slope * rounding)


def _first_spans(model: Optimisation) -> tuple[_Points, _Spans, Floats]:
    review = model.review
    assert review
    quantity = model.allowed(np.hypot(model.economic_quantity(), review.between.std))
    middle = _point(model, quantity, _first_guess(model, review, quantity), model.stride(quantity))
    best, rows = middle.take(np.arange(len(quantity))), np.tile(np.arange(len(quantity)), 2)

    high = np.maximum(model.allowed(largest_worthwhile(model, middle.cost) + model.step / 2), quantity)
    ends = np.concatenate([_least_worthwhile(model, review, middle), high])
    differs = np.flatnonzero(ends != quantity[rows])
    rows, ends, below = rows[differs], ends[differs], differs < len(quantity)
    part, inner = model.take(rows), middle.take(rows)
    shift = _first_guess(part, review.take(rows), ends) - _first_guess(model, review, quantity)[rows]
    outer = _point(part, ends, inner.unrounded + shift, part.stride(ends))
    keep_best(best, rows, outer)
    spans = _Spans(rows, outer, inner).take(below).joined(_Spans(rows, inner, outer).take(~below))
    return best, spans, 1 + np.bincount(rows, minlength=len(quantity)).astype(float)


def _first_guess(model: Optimisation, review: PeriodicReview, quantity: Floats) -> Floats:
    """The r for this Q, from the mean and variance of the lead time's demand and the undershoot together."""
    mean, variance = review.undershoot(quantity)
    mean, variance = mean + review.start.mean, variance + review.start.std**2
    z = special.ndtri(model.cycle_target)
    # Wilson and Hilferty's quantile of a gamma.
    ninth = variance / (9 * mean * mean)
    skewed = mean * np.maximum(1 - ninth + z * np.sqrt(ninth), 0) ** 3
    guess = mean + z * np.sqrt(variance) if model.case.distribution == "normal" else skewed
    return np.asarray(np.nan_to_num(guess))


def _least_worthwhile(model: Optimisation, review: PeriodicReview, known: _Points) -> Floats:
    """Below this Q, more orders cost more than the most stock that a smaller Q could save."""
    saving = known.quantity / 2 + review.undershoot_grows * (known.reorder_point - model.floor)
    tried = model.allowed(_LOWER_SHARES * known.quantity)
    too_dear = model.order_cost * (model.orders(tried) - model.orders(known.quantity)) > model.holding_cost * saving
    return np.asarray(np.where(too_dear, tried, model.least_quantity).max(axis=0))


def _lower_bound(model: Optimisation, spans: _Spans) -> tuple[Floats, Floats]:
    """The least that a policy inside each span can cost, and the Q where the best is likely to be."""
    left, right, h = spans.left, spans.right, model.holding_cost

    def between(left_cost: Floats, right_cost: Floats, fall: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """Inside the span, r may be as low as at its lower end, which saves at most h a unit."""
        left_cost, right_cost = left_cost - h * np.maximum(fall, 0), right_cost + h * np.minimum(fall, 0)
        return chord(model, left.quantity, right.quantity, left_cost, right_cost, curvature)

    fall = left.reorder_point - right.reorder_point
    rounded, at_one_r = between(left.cost, right.cost, fall, h)
    unrounded, _ = between(left.unrounded_cost, right.unrounded_cost, left.unrounded - right.unrounded, h)
    # Those are safe but loose where r moves much. The unrounded cost is smooth, and twice the curvature is ample.
    smooth, cheapest = between(left.unrounded_cost, right.unrounded_cost, 0 * h, 2 * h)
    # But not where r leaves its floor, or climbs as steeply as large lumps make it.
    is_smooth = (np.minimum(left.reorder_point, right.reorder_point) > model.floor) | (fall == 0)
    is_smooth &= (fall >= 0) | (right.quantity < 2 * left.quantity)
    bound = np.maximum(np.maximum(rounded, unrounded), np.where(is_smooth, smooth, -np.inf))
    return bound, np.where(abs(fall) * h < _TOLERANCE * left.cost, at_one_r, cheapest)


def _split(model: Optimisation, spans: _Spans, cheapest: Floats) -> _Points:
    left, right = spans.left, spans.right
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
    quantity = model.allowed(left.quantity * np.exp(share * width))
    quantity = model.allowed(np.minimum(np.maximum(quantity, left.quantity + model.step), right.quantity - model.step))
    # r stops moving as Q passes a review's demand D, and so does E[min(D, Q)], which makes it the better guide.
    within = [model.orders(at) * at for at in (left.quantity, quantity, right.quantity)]
    moved = np.clip(np.nan_to_num((within[1] - within[0]) / (within[2] - within[0]), nan=0.5), 0, 1)
    stride = 1e-3 * model.deviation
    return _point(model, quantity, left.unrounded + moved * rise, np.ceil(stride) if model.whole else stride)
