"""Finds the global minimum of the cost for any item, by branch and bound on Q.

Let k(Q) be the annual cost with the best r for that Q, and h the holding cost. For a fixed r, Q·K − h·Q²/2 is concave
in Q, in both cost models and under periodic review. A minimum of concave functions is concave, so

    Q·k(Q) − h·Q²/2   is concave in Q

whether or not r must be whole. It therefore lies above the chord between any two evaluated points, which gives a lower
bound on k between them. Targets that depend on Q and the exact cost per occasion are exceptions to this, and
`_cost_bound` allows for both.

1. Evaluate a likely Q, and a lower and an upper bound on the best Q. These make two intervals.
2. Drop each interval whose bound is no better than the best policy so far, or that has no allowed Q inside it.
3. Split the others at their geometric middle, evaluate that Q, and go back to 2.
"""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask, Rows
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution
from orderpoint.engine.policies.methods.reorder_point import best_reorder_point, has_one_minimum_in_r

# The relative error allowed in the cost: a fifth of the 1e-8 that is promised, which leaves the rest for rounding.
_TOLERANCE = 2e-9
# Under periodic review the cost itself is accurate only to about a thousandth.
_TOLERANCE_UNDER_REVIEW = 2e-4
# Bisecting log Q from a ratio of 1e200 down to twelve digits takes about fifty levels, or rounds of splitting.
_MAX_LEVELS = 120
# This many intervals are worked on at once, which bounds the memory.
_INTERVALS_AT_ONCE = 8192
# Where the cost is almost flat the bound drops few intervals, so only the cheapest are kept. But with whole units and a
# fill-rate target, k is a sawtooth: it drops each time that Q is large enough for r to be one lower. Then every tooth
# near the best must be searched.
_INTERVALS_PER_ROW, _TEETH_PER_ROW = 32, 16384
# A tooth's height is the cost of holding one unit. If that is under this share of the cost, a sample of the teeth is
# enough.
_LOW_TOOTH, _LOW_TEETH_PER_ROW = 2e-7, 1024


_Point = TypeVar("_Point", bound=Candidate)


@dataclass
class _BestForQ(Candidate):
    """An order quantity with its best r, and their cost k(Q)."""

    least_r: Floats  # the least feasible r for this Q


@dataclass
class Intervals(Rows, Generic[_Point]):
    """Intervals of Q that may hold the optimum, with the policy at each end. `row` says which item each belongs to."""

    row: Ints
    left: _Point
    right: _Point

    def split_at(self, middle: _Point) -> "Intervals[_Point]":
        """Return the two parts into which `middle` divides each interval."""
        return Intervals(self.row, self.left, middle).joined(Intervals(self.row, middle, self.right))

    def has_room(self, step: Floats, relative_width: float) -> Mask:
        """Return whether each interval has a multiple of `step` inside it, and is wider than this share of its Q."""
        return self.right.quantity - self.left.quantity > np.maximum(1.5 * step, relative_width * self.right.quantity)


_Intervals = Intervals[_BestForQ]


def branch_and_bound(model: ConstrainedModel) -> Solution:
    """Return the Q and r, in units, whose annual cost is least, for any items.

    Example 5.8 of Snyder and Shen, "Fundamentals of Supply Chain Theory", has Q = 5 and r = 3, at a cost of 107.92:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 1.5, "order_cost": 100, "holding_cost": 20, "stockout_cost_per_unit_year": 150}
    >>> model = ConstrainedModel.of(load_item(item | {"distribution": "poisson", "lead_time_demand_mean": 3}).columns)
    >>> with np.errstate(all="ignore"):
    ...     found = branch_and_bound(model)
    >>> quantity, r = found.quantity, found.reorder_point
    >>> quantity.item(), r.item(), model.cost(quantity, r).round(2).item()
    (5.0, 3.0, 107.92)
    """
    best, intervals = _first_intervals(model)
    evaluations = np.full(len(best.cost), 3.0)
    pending = [(intervals, 0)]
    while pending:
        intervals, level = pending.pop()
        if len(intervals.row) > _INTERVALS_AT_ONCE and intervals.row.min() < intervals.row.max():
            lower = intervals.row <= (intervals.row.min() + intervals.row.max()) // 2
            pending += [(intervals.take(lower), level), (intervals.take(~lower), level)]
            continue
        intervals = _still_open(model, intervals, best.cost)
        if not len(intervals.row) or level == _MAX_LEVELS:
            continue
        middle = _middle(model.take(intervals.row), intervals)
        np.add.at(evaluations, intervals.row, 1)
        best.keep_cheapest(intervals.row, middle)
        pending.append((intervals.split_at(middle), level + 1))
    return Solution(best.quantity, best.reorder_point, evaluations)


def _best_for_q(
    model: ConstrainedModel, quantity: Floats, low: Floats, high: Floats, least_r: Floats, guess: Floats
) -> _BestForQ:
    """Return the best policy with this Q.

    Its least feasible r is known to lie in [low, high], and the search for that starts at `least_r`. The search for the
    cheapest r starts at `guess`.
    """
    if model.cycle_target_depends_on_q:
        # The r that this target needs can rise with Q, so the neighbouring points do not bound it.
        low, high = model.floor, model.floor + np.inf
    least_r = model.least_r_for_targets(quantity, low, high, least_r) if model.target_depends_on_q else low
    r, cost = best_reorder_point(model, quantity, least_r, guess)
    return _BestForQ(quantity, r, cost, least_r)


def _middle(model: ConstrainedModel, intervals: _Intervals) -> _BestForQ:
    """Return the best policy at the allowed Q nearest to each interval's geometric middle."""
    left, right = intervals.left, intervals.right
    quantity = model.nearest_allowed(np.sqrt(left.quantity) * np.sqrt(right.quantity))
    quantity = np.minimum(np.maximum(quantity, left.quantity + model.step), right.quantity - model.step)
    least_r, guess = (left.least_r + right.least_r) / 2, (left.reorder_point + right.reorder_point) / 2
    return _best_for_q(model, model.nearest_allowed(quantity), right.least_r, left.least_r, least_r, guess)


def _first_intervals(model: ConstrainedModel) -> tuple[_BestForQ, _Intervals]:
    """Return the best of the first three policies of each item, and the two intervals between them."""
    floor, eoq = model.floor, model.eoq()
    guess = model.drawdown_mean + model.drawdown_std
    # Uncertain demand raises the best Q above the EOQ. A poor guess here costs only time.
    likely = model.nearest_allowed(1.2 * eoq + model.drawdown_std / 2)
    middle = _best_for_q(model, likely, floor, floor + np.inf, guess, guess)

    # Below the EOQ the cost falls as Q rises, unless a larger Q can bring more stockout occasions. Then the lower bound
    # is the Q whose ordering cost alone equals the cost already found.
    by_ordering = model.order_cost * model.annual_demand / np.maximum(middle.cost, 1e-300)
    low = np.where(_occasions_can_rise_with_q(model), by_ordering, eoq) - model.step / 2
    if model.review:
        low = model.min_quantity  # a review places at most one order, so a tiny Q may add no orders
    low = np.minimum(model.nearest_allowed(low), middle.quantity)
    high = np.maximum(model.nearest_allowed(upper_bound_on_q(model, middle.cost) + model.step / 2), middle.quantity)

    left = _best_for_q(model, low, middle.least_r, floor + np.inf, middle.least_r, middle.reorder_point)
    right = _best_for_q(model, high, floor, middle.least_r, (floor + middle.least_r) / 2, middle.reorder_point)
    row = np.arange(len(floor))
    best = middle.take(row)
    best.keep_cheapest(np.concatenate([row, row]), left.joined(right))
    return best, Intervals(row, left, right).split_at(middle)


def upper_bound_on_q(model: ConstrainedModel, cost: Floats) -> Floats:
    """Return the Q, in units, above which the holding cost alone exceeds the annual `cost`, whatever r is."""
    stock, deficit = cost / model.holding_cost, model.drawdown_mean - model.floor
    high = 2 * (stock + deficit)
    if model.exact:
        return np.where(deficit > 0, deficit + stock + np.sqrt(stock * (stock + 2 * deficit)), high)
    return high


def _still_open(model: ConstrainedModel, intervals: _Intervals, best_cost: Floats) -> _Intervals:
    """Return the intervals that may still hold a policy cheaper than the best so far."""
    part = model.take(intervals.row)
    keep = intervals.has_room(part.step, 1e-12)
    tolerance = _TOLERANCE_UNDER_REVIEW if model.review else _TOLERANCE
    keep &= _cost_bound(part, intervals) < best_cost[intervals.row] * (1 - tolerance)
    intervals = intervals.take(np.flatnonzero(keep))

    most = np.full(len(best_cost), _INTERVALS_PER_ROW)
    if model.whole and model.target_depends_on_q:
        most = np.where(model.holding_cost < _LOW_TOOTH * best_cost, _LOW_TEETH_PER_ROW, _TEETH_PER_ROW)
    if (np.bincount(intervals.row, minlength=len(most)) > most).any():
        order = np.lexsort((np.minimum(intervals.left.cost, intervals.right.cost), intervals.row))
        row = intervals.row[order]
        rank = np.arange(len(row)) - np.searchsorted(row, row)
        intervals = intervals.take(np.sort(order[rank < most[row]]))
    return intervals


def _cost_bound(model: ConstrainedModel, intervals: _Intervals) -> Floats:
    """Return a lower bound on the annual cost of any policy inside each interval."""
    left, right, h = intervals.left, intervals.right, model.holding_cost
    a, b = left.quantity, right.quantity
    if model.target_depends_on_q:
        # Inside the interval, r may be as low as the lower of its two ends allows, which saves at most h a unit.
        drop, climb = np.maximum(left.least_r - right.least_r, 0), np.maximum(right.least_r - left.least_r, 0)
        if has_one_minimum_in_r(model):
            drop = drop * (left.reorder_point <= left.least_r)
        bound = chord_bound(model, a, b, left.cost - h * drop, right.cost - h * climb, h)[0]
        # That bound is safe but loose. Where only the target keeps r above the floor, k is smooth apart from the
        # rounding of r, and assuming twice the curvature is ample.
        rounding = h * model.whole
        smooth = chord_bound(model, a, b, left.cost - rounding, right.cost - rounding, 2 * h)[0]
        bound = np.where(right.least_r > model.floor, np.maximum(bound, smooth), bound)
        if model.cycle_target_depends_on_q:
            # This target's r can fall and rise again, so the ends of a wide interval say little about its middle.
            bound = np.where(b > 2 * a, np.minimum(bound, smooth), bound)
    else:
        bound = chord_bound(model, a, b, left.cost, right.cost, h)[0]

    if model.exact and model.case.charges_occasions:
        # Below the mode, S is concave, and the cost of occasions can sag under the chord by this much.
        sag = np.fmin(((b - a) / model.lead_demand.std) ** 2, 1)
        if model.review:
            sag = np.minimum(sag, (b - a) / model.review.mean)
        reaches = model.floor + a < model.protection_demand.mode
        costs = zip(model.stockout_kinds, model.stockout_costs, strict=True)
        per_occasion = sum(cost for kind, cost in costs if kind.counts_occasions)
        bound = bound - reaches * sag * per_occasion * model.annual_demand / a
    return np.maximum(bound, model.order_cost * model.orders_per_year(b))


def chord_bound(
    model: ConstrainedModel, a: Floats, b: Floats, left_cost: Floats, right_cost: Floats, curvature: Floats
) -> tuple[Floats, Floats]:
    """Return a lower bound on the annual cost k for Q between a and b, and the Q at which that bound is lowest.

    `left_cost` is k(a), and `right_cost` is k(b). The bound holds if Q·k(Q) − curvature·Q²/2 is concave.
    """
    q = np.sqrt(np.maximum(a * b * (2 * (left_cost - right_cost) / (curvature * (b - a)) + 1), 0))
    q = np.minimum(np.maximum(q, a + model.step), b - model.step)
    line = (a * left_cost * (b - q) + b * right_cost * (q - a)) / (b - a)
    return (line - curvature * (q - a) * (b - q) / 2) / q, q


def _occasions_can_rise_with_q(model: ConstrainedModel) -> Mask:
    return (model.floor < model.lead_demand.mode) & (model.exact and model.case.charges_occasions)
