"""Finds the best policy in whole units or packs, starting from the best continuous one.

The allowed policies form a lattice in the plane of Q and r. Rounding to it is not enough. Under a fill-rate target the
cost is a sawtooth in Q, which drops each time that r can be one lower, and its lowest tooth may be several away. So:

1. Take the lines of the lattice that pass near the estimate: lines of fixed r, or with large packs lines of fixed Q.
2. On each line, find the first point that meets the target and after which the cost rises. Either it or the point
   before is the line's best. The tangent there gives a lower bound on what the line could cost with no rounding.
3. Those bounds rise with the distance from the optimum. On each side, take more lines for as long as the outermost
   bound is below the cost of the best policy so far.
"""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask, Rows
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution
from orderpoint.engine.policies.methods.descent.derivatives import Derivatives, TaylorModel
from orderpoint.engine.policies.methods.descent.newton import NewtonEstimate

# How many lines each round adds to a side. A row that needs more than all of these is left to branch and bound.
_MORE_LINES = (1, 2, 4, 6, 8, 12, 16, 32, 64, 128)
# Under periodic review the cost is level for all Q below a review period's demand, and further teeth only repeat the
# first few. So rounds that add more lines than this go on only where the bounds are still falling.
_MOST_LINES_FOR_TEETH = 2
# This bounds the memory, and the time in one call of SciPy, which no signal can interrupt.
_LINES_AT_ONCE = 32_768
# The cost counts as rising only if its slope, relative to h, is more than this. Otherwise the flat cost of never having
# stock would look like a minimum.
_FLAT = 1e-9


@dataclass
class _BestOnLines(Candidate):
    """The best policy on each line. Its cost is infinite if no point of the line meets the target."""

    bound: Floats  # a lower bound on the line's cost with no rounding
    evaluations: Floats


@dataclass
class _Sides(Rows):
    """The directions from the estimate, up or down, in which a better policy may still lie."""

    row: Ints
    direction: Floats
    edge: Floats  # the outermost line so far, as its r or its Q
    bound: Floats
    inner_bound: Floats  # the bound of the line just inside the edge


def walk(
    model: ConstrainedModel, estimate: NewtonEstimate, tolerance: float, *, lines_of_r: bool
) -> tuple[Solution, Floats]:
    """Return the best allowed policy near each estimate, and its annual cost, which is NaN if the walk did not end.

    `tolerance` is the relative error allowed in the cost. `lines_of_r` chooses lines of fixed r over lines of fixed Q.
    """
    count = len(estimate.quantity)
    rows = np.arange(count)
    if lines_of_r:
        centre, spacing = np.rint(estimate.reorder_point), np.ones(count)
        first, last = model.floor, np.full(count, np.inf)
    else:
        centre, spacing = model.nearest_allowed(estimate.quantity), model.step
        first, last = model.min_quantity, model.max_quantity

    def take_lines(row: Ints, at: Floats) -> Floats:
        """Search these lines, keep any better policy, and return their bounds. A line past a limit has infinity."""
        if len(at) > _LINES_AT_ONCE:
            half = len(at) // 2
            return np.concatenate([take_lines(row[:half], at[:half]), take_lines(row[half:], at[half:])])
        inside = np.flatnonzero((at > first[row] - spacing[row] / 2) & (at < last[row] + spacing[row] / 2))
        row, bounds = row[inside], np.full(len(at), np.inf)
        lines = _best_on_lines(model.take(row), estimate.near.take(row), at[inside], lines_of_r)
        evaluations[:] += np.bincount(row, lines.evaluations, count)
        best.keep_cheapest(row, lines)
        bounds[inside] = lines.bound
        return bounds

    if not model.discrete_q:
        best = _best_on_lines(model, estimate.near, centre, lines_of_r)
        return Solution(best.quantity, best.reorder_point, estimate.evaluations + best.evaluations), best.cost
    best, evaluations = _BestOnLines(*np.full((5, count), np.inf)), estimate.evaluations.copy()
    at = np.concatenate([centre, centre - spacing, centre + spacing])
    bounds = take_lines(np.tile(rows, 3), at)
    sides = _Sides(
        np.tile(rows, 2), np.repeat([-1.0, 1.0], count), at[count:], bounds[count:], np.tile(bounds[:count], 2)
    )
    for more in _MORE_LINES:
        seek_teeth = not (model.review and more > _MOST_LINES_FOR_TEETH)
        sides = sides.take(np.flatnonzero(_is_open(sides, best.cost[sides.row], tolerance, lines_of_r, seek_teeth)))
        if not len(sides.row):
            break
        at = sides.edge + np.outer(np.arange(1, more + 1), sides.direction * spacing[sides.row])
        bounds = np.vstack([sides.bound, take_lines(np.tile(sides.row, more), at.ravel()).reshape(at.shape)])
        sides = _Sides(sides.row, sides.direction, at[-1], bounds[-1], bounds[-2])
    best.cost[sides.row] = np.nan
    return Solution(best.quantity, best.reorder_point, evaluations), best.cost


def _is_open(sides: _Sides, best: Floats, tolerance: float, lines_of_r: bool, seek_teeth: bool) -> Mask:
    """Return whether each side needs more lines, given the cost of its item's best policy so far."""
    still_falling = sides.inner_bound - sides.bound > 0.1 * tolerance * best
    # With Q at its maximum, a low r cannot meet the target at all.
    too_low: Mask = (sides.bound == np.inf) & (sides.direction > 0) & lines_of_r
    return np.asarray((seek_teeth & (sides.bound < best * (1 - tolerance))) | still_falling | too_low)


@dataclass
class _LinePoint(Rows):
    """A point on each line. Its slopes are for one step along the line."""

    position: Floats
    cost: Floats
    cost_slope: Floats
    margin: Floats  # at least 0 where the target is met
    margin_slope: Floats


def _best_on_lines(model: ConstrainedModel, near: TaylorModel, at: Floats, lines_of_r: bool) -> _BestOnLines:
    """Return the best policy on each line, where `at` is the line's fixed r or its fixed Q.

    A position along a line of fixed r is Q, in multiples of the step. Along a line of fixed Q, it is r.
    """
    count, whole = len(at), lines_of_r or model.whole
    if lines_of_r:
        first, last = np.rint(model.min_quantity / model.step), np.rint(model.max_quantity / model.step)
        guess = np.fmax(near.q_for_cost(at), near.q_for_target(at) if model.case.fill_target else 0)
        guess = np.fmin(guess, 10 * (near.quantity + model.drawdown_std)) / model.step
        at_r = model.sums(at)
    else:
        first, last = model.floor, np.full(count, np.inf)
        guess = np.fmax(near.r_for_target(at), near.r_for_cost(at) if model.stockout_kinds else -np.inf)
        reach = abs(at - near.quantity) + model.drawdown_std
        guess = np.fmin(np.fmax(guess, near.reorder_point - reach), near.reorder_point + reach)
    # The first point that meets the target with the cost rising, and the last point before it.
    passed, before = (_LinePoint(*np.full((5, count), np.nan)) for _ in range(2))
    evaluations = np.zeros(count)

    def how_far_past(rows: Ints, position: Floats) -> Floats:
        part = model if len(rows) == count else model.take(rows)
        if lines_of_r:
            quantity, r, low = position * part.step, at[rows], at_r if len(rows) == count else at_r.take(rows)
        else:
            quantity, r, low = at[rows], position, part.sums(position)
        derivatives = Derivatives(part, quantity, r, low, part.sums(r + quantity))
        cost, shortfall = derivatives.cost, derivatives.shortfall
        cost_slope, shortfall_slope = (x.by_q * part.step if lines_of_r else x.by_r for x in (cost, shortfall))
        margin = part.target_margin(shortfall.value, part.fill_target) if part.case.fill_target else 1 + 0 * position
        tried = _LinePoint(position, cost.value, cost_slope, margin, -shortfall_slope / shortfall.value)
        rising = (cost.by_q if lines_of_r else cost.by_r) / part.holding_cost - _FLAT
        if model.slope_misleads_below_zero and not lines_of_r:
            rising = np.where(r < 0, -1.0, rising)
        past = np.minimum(margin, rising) if lines_of_r or part.stockout_kinds else margin
        for kept, which in ((passed, np.flatnonzero(past >= 0)), (before, np.flatnonzero(~(past >= 0)))):
            kept.put(rows[which], tried.take(which))
        evaluations[rows] += 1
        return past

    stride = np.ones(count) if whole else 1e-3 * model.drawdown_std
    least_satisfying(how_far_past, first, last + 1, np.rint(guess) if whole else guess, stride, whole=whole)

    before_costs = np.where(before.margin >= 0, before.cost, np.inf)
    before_wins = ~(passed.cost < before_costs)
    position, cost = np.where(before_wins, before.position, passed.position), np.fmin(passed.cost, before_costs)
    bound = np.fmin(passed.cost - np.maximum(passed.cost_slope, 0) * _room_below(passed, before), cost)
    quantity, r = (position * model.step, at) if lines_of_r else (at, position)
    return _BestOnLines(quantity, r, cost, bound, evaluations)


def _room_below(passed: _LinePoint, before: _LinePoint) -> Floats:
    """Return how far back from `passed` the target would still be met, if positions did not have to be whole.

    The chord and the tangent of the margin err in opposite directions, so the larger of their estimates is safe.
    """
    gap = np.nan_to_num(passed.position - before.position)
    by_chord, by_tangent = passed.margin / (passed.margin - before.margin), passed.margin / passed.margin_slope
    return np.where(before.margin < 0, np.fmin(np.fmax(by_chord * gap, by_tangent), gap), gap)
