"""Finds the basin of the global minimum for any item, by branch and bound on Q.

Let k(Q) be the cost with r at its best. For each r, Q·K − h·Q²/2 is concave in Q, in both cost
models and under review, and so is its minimum over r, whole or not. The chord between two known points therefore
bounds k from below between them, and a span whose bound is no better than the best policy so
far can be dropped. `_lower_bound` allows for the two things that bend this rule.

1. Price a likely Q, and two more that the optimum must lie between. They make two spans.
2. Drop each span whose bound is no better than the best policy so far, or that has no allowed Q inside.
3. Split the others at their geometric middle, price that Q, and go back to 2.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask, Rows, least_by_row
from orderpoint.engine.policies.constrained_model import Found, Optimisation
from orderpoint.engine.policies.methods.reorder_point import best_reorder_point, has_one_basin
from orderpoint.engine.stockouts import PER_OCCASION

# A fifth of the 1e-8 that the answer promises, which leaves the rest for rounding.
_TOLERANCE = 2e-9
# Under review the cost is itself good only to about a thousandth.
_TOLERANCE_UNDER_REVIEW = 2e-4
# Halving a span of 1e200 in log Q down to twelve digits takes about fifty levels.
_MAX_LEVELS = 120
# Spans worked on at once, which bounds the memory.
_SPANS_AT_ONCE = 8192
# Where the cost is almost flat the bound drops little, so only the cheapest spans are kept. Whole
# units under a fill-rate target make k a sawtooth, and there every tooth near the best counts.
_SPANS_PER_ROW, _TEETH_PER_ROW = 32, 16384
# A tooth is as high as the cost of holding one unit. Under this share of the cost, a sample of them is enough.
_LOW_TOOTH, _LOW_TEETH_PER_ROW = 2e-7, 1024


@dataclass
class Priced(Rows):
    quantity: Floats
    reorder_point: Floats
    cost: Floats


_Kind = TypeVar("_Kind", bound=Priced)


@dataclass
class _Points(Priced):
    least: Floats  # the least feasible r for this Q


@dataclass
class _Spans(Rows):
    row: Ints
    left: _Points
    right: _Points


def branch_and_bound(model: Optimisation) -> Found:
    best, spans = _first_spans(model)
    evaluations = np.full(len(best.cost), 3.0)
    pending = [(spans, 0)]
    while pending:
        spans, level = pending.pop()
        if len(spans.row) > _SPANS_AT_ONCE and spans.row.min() < spans.row.max():
            lower = spans.row <= (spans.row.min() + spans.row.max()) // 2
            pending += [(spans.take(lower), level), (spans.take(~lower), level)]
            continue
        spans = _worth_splitting(model, spans, best.cost)
        if not len(spans.row) or level == _MAX_LEVELS:
            continue
        middle = _middle(model.take(spans.row), spans)
        np.add.at(evaluations, spans.row, 1)
        keep_best(best, spans.row, middle)
        halves = _Spans(spans.row, spans.left, middle).joined(_Spans(spans.row, middle, spans.right))
        pending.append((halves, level + 1))
    return Found(best.quantity, best.reorder_point, evaluations)


def _point(model: Optimisation, quantity: Floats, low: Floats, high: Floats, least: Floats, guess: Floats) -> _Points:
    """The best policy with this Q, whose least feasible r lies in [low, high], perhaps near `least`."""
    if model.cycle_target_moves:
        low, high = model.floor, model.floor + np.inf  # this target's r can rise with Q, so neighbours do not bound it
    least = model.least_for_targets(quantity, low, high, least) if model.has_moving_target else low
    r, cost = best_reorder_point(model, quantity, least, guess)
    return _Points(quantity, r, cost, least)


def _middle(model: Optimisation, spans: _Spans) -> _Points:
    left, right = spans.left, spans.right
    quantity = model.allowed(np.sqrt(left.quantity) * np.sqrt(right.quantity))
    quantity = np.minimum(np.maximum(quantity, left.quantity + model.step), right.quantity - model.step)
    least, guess = (left.least + right.least) / 2, (left.reorder_point + right.reorder_point) / 2
    return _point(model, model.allowed(quantity), right.least, left.least, least, guess)


def _first_spans(model: Optimisation) -> tuple[_Points, _Spans]:
    floor, wilson = model.floor, model.economic_quantity()
    guess = model.drawdown + model.deviation
    # Uncertainty lifts the best Q above Wilson's. A poor guess costs only time.
    middle = _point(model, model.allowed(1.2 * wilson + model.deviation / 2), floor, floor + np.inf, guess, guess)

    # Below Wilson's quantity the cost falls as Q rises, unless a larger Q can bring more occasions.
    by_ordering = model.order_cost * model.demand / np.maximum(middle.cost, 1e-300)
    low = np.where(_can_shed_occasions(model), by_ordering, wilson) - model.step / 2
    if model.review:
        low = model.least_quantity  # a review places one order at most, so a small Q may cost no more in orders
    low = np.minimum(model.allowed(low), middle.quantity)
    high = np.maximum(model.allowed(largest_worthwhile(model, middle.cost) + model.step / 2), middle.quantity)

    left = _point(model, low, middle.least, floor + np.inf, middle.least, middle.reorder_point)
    right = _point(model, high, floor, middle.least, (floor + middle.least) / 2, middle.reorder_point)
    row = np.arange(len(floor))
    best = middle.take(row)
    keep_best(best, np.concatenate([row, row]), left.joined(right))
    return best, _Spans(row, left, middle).joined(_Spans(row, middle, right))


def largest_worthwhile(model: Optimisation, cost: Floats) -> Floats:
    """Above this Q, holding alone costs more."""
    stock, deficit = cost / model.holding_cost, model.drawdown - model.floor
    high = 2 * (stock + deficit)
    if model.exact:
        return np.where(deficit > 0, deficit + stock + np.sqrt(stock * (stock + 2 * deficit)), high)
    return high


def keep_best(best: _Kind, row: Ints, points: _Kind) -> None:
    better = np.flatnonzero(points.cost < best.cost[row])
    winners = better[least_by_row(row[better], points.cost[better])]
    best.put(row[winners], points.take(winners))


def _worth_splitting(model: Optimisation, spans: _Spans, best_cost: Floats) -> _Spans:
    part = model.take(spans.row)
    width = spans.right.quantity - spans.left.quantity
    keep = width > np.maximum(1.5 * part.step, 1e-12 * spans.right.quantity)
    keep &= _lower_bound(part, spans) < best_cost[spans.row] * (
        1 - (_TOLERANCE_UNDER_REVIEW if model.review else _TOLERANCE)
    )
    spans = spans.take(np.flatnonzero(keep))

    most = np.full(len(best_cost), _SPANS_PER_ROW)
    if model.whole and model.has_moving_target:
        most = np.where(model.holding_cost < _LOW_TOOTH * best_cost, _LOW_TEETH_PER_ROW, _TEETH_PER_ROW)
    if (np.bincount(spans.row, minlength=len(most)) > most).any():
        order = np.lexsort((np.minimum(spans.left.cost, spans.right.cost), spans.row))
        row = spans.row[order]
        rank = np.arange(len(row)) - np.searchsorted(row, row)
        spans = spans.take(np.sort(order[rank < most[row]]))
    return spans


def _lower_bound(model: Optimisation, spans: _Spans) -> Floats:
    left, right, h = spans.left, spans.right, model.holding_cost
    if model.has_moving_target:
        # Inside the span r may be as low as at its lower end, which saves at most h a unit.
        drop, climb = np.maximum(left.least - right.least, 0), np.maximum(right.least - left.least, 0)
        if has_one_basin(model):
            drop = drop * (left.reorder_point <= left.least)
        bound = _chord(model, spans, left.cost - h * drop, right.cost - h * climb, h)
        # That is safe but loose. Where the target alone holds r up, k is smooth, apart from the
        # rounding of r, and twice the curvature is ample.
        rounding = h * model.whole
        smooth = _chord(model, spans, left.cost - rounding, right.cost - rounding, 2 * h)
        bound = np.where(right.least > model.floor, np.maximum(bound, smooth), bound)
        if model.cycle_target_moves:
            # This target's r can fall and rise again, so the ends of a wide span say little about its middle.
            bound = np.where(right.quantity > 2 * left.quantity, np.minimum(bound, smooth), bound)
    else:
        bound = _chord(model, spans, left.cost, right.cost, h)

    if model.exact and PER_OCCASION in model.costs:
        # Below the mode S is concave, and the per-occasion term can sag under the chord by this much.
        sag = np.fmin(((right.quantity - left.quantity) / model.lead_demand.std) ** 2, 1)
        if model.review:
            sag = np.minimum(sag, (right.quantity - left.quantity) / model.review.mean)
        reaches = model.floor + left.quantity < model.risk_demand.mode
        bound = bound - reaches * sag * model.prices[0] * model.demand / left.quantity
    return np.maximum(bound, model.order_cost * model.orders(right.quantity))


def _chord(model: Optimisation, spans: _Spans, left_cost: Floats, right_cost: Floats, curvature: Floats) -> Floats:
    return chord(model, spans.left.quantity, spans.right.quantity, left_cost, right_cost, curvature)[0]


def chord(
    model: Optimisation, a: Floats, b: Floats, left_cost: Floats, right_cost: Floats, curvature: Floats
) -> tuple[Floats, Floats]:
    """The least cost for a Q between a and b, and that Q, if Q·k − curvature·Q²/2 is concave."""
    q = np.sqrt(np.maximum(a * b * (2 * (left_cost - right_cost) / (curvature * (b - a)) + 1), 0))
    q = np.minimum(np.maximum(q, a + model.step), b - model.step)
    line = (a * left_cost * (b - q) + b * right_cost * (q - a)) / (b - a)
    return (line - curvature * (q - a) * (b - q) / 2) / q, q


def _can_shed_occasions(model: Optimisation) -> Mask:
    return (model.floor < model.lead_demand.mode) & (model.exact and PER_OCCASION in model.costs)
