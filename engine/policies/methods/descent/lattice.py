"""From a continuous estimate to the best policy that may be ordered.

Rounding will not do: under a target the cost is a sawtooth, and its lowest tooth may be several away. So:

1. Take the lines of the lattice that pass near the estimate: those of whole r, or with large packs those of Q.
2. On each, find the first point that meets the target and past which the cost rises. It or the one before is the
   line's best. The tangent there bounds what the line could cost with no rounding.
3. Those bounds rise away from the optimum. On a side where the last is still under the best policy, take more lines.
"""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask, Rows
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution
from orderpoint.engine.policies.methods.descent.derivatives import Derivatives, TaylorModel
from orderpoint.engine.policies.methods.descent.newton import NewtonEstimate

# Lines added to an open side in each round. A row that needs more than these is left to branch and bound.
_MORE_LINES = (1, 2, 4, 6, 8, 12, 16, 32, 64, 128)
# Under review the cost is level over all Q below a review's demand, and further teeth only repeat the first few.
_MOST_LINES_FOR_TEETH = 2
# This bounds the memory, and the time in one call of SciPy, which no signal can interrupt.
_LINES_AT_ONCE = 32_768
# The cost must rise by more than rounding to count as rising, or never having stock would look like a minimum.
_FLAT = 1e-9


@dataclass
class _BestOnLines(Candidate):
    """The best policy on each line."""

    bound: Floats
    evaluations: Floats


@dataclass
class _Sides(Rows):
    """The directions in which a better policy may still lie."""

    row: Ints
    direction: Floats
    edge: Floats  # the last line taken
    bound: Floats
    inner_bound: Floats  # of the line before it


def walk(
    model: ConstrainedModel, estimate: NewtonEstimate, tolerance: float, *, lines_of_r: bool
) -> tuple[Solution, Floats]:
    """The best policies and their costs, which are NaN where the walk did not end."""
    count = len(estimate.quantity)
    rows = np.arange(count)
    if lines_of_r:
        centre, spacing = np.rint(estimate.reorder_point), np.ones(count)
        first, last = model.floor, np.full(count, np.inf)
    else:
        centre, spacing = model.nearest_allowed(estimate.quantity), model.step
        first, last = model.min_quantity, model.max_quantity

    def take_lines(row: Ints, at: Floats) -> Floats:
        """Keeps the best of these lines, and gives their bounds: infinite past a limit."""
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
    """Along a line of r, the position is Q in steps. Along a line of Q, it is r."""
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
    # The first point that is far enough, and the last that is not.
    passed, short = (_LinePoint(*np.full((5, count), np.nan)) for _ in range(2))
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
        for kept, which in ((passed, np.flatnonzero(past >= 0)), (short, np.flatnonzero(~(past >= 0)))):
            kept.put(rows[which], tried.take(which))
        evaluations[rows] += 1
        return past

    stride = np.ones(count) if whole else 1e-3 * model.drawdown_std
    least_satisfying(how_far_past, first, last + 1, np.rint(guess) if whole else guess, stride, whole=whole)

    short_costs = np.where(short.margin >= 0, short.cost, np.inf)
    short_wins = ~(passed.cost < short_costs)
    position, cost = np.where(short_wins, short.position, passed.position), np.fmin(passed.cost, short_costs)
    bound = np.fmin(passed.cost - np.maximum(passed.cost_slope, 0) * _room_below(passed, short), cost)
    quantity, r = (position * model.step, at) if lines_of_r else (at, position)
    return _BestOnLines(quantity, r, cost, bound, evaluations)


def _room_below(passed: _LinePoint, short: _LinePoint) -> Floats:
    """How far back the target would still be met with no rounding. The chord and the tangent err on opposite sides."""
    gap = np.nan_to_num(passed.position - short.position)
    by_chord, by_tangent = passed.margin / (passed.margin - short.margin), passed.margin / passed.margin_slope
    return np.where(short.margin < 0, np.fmin(np.fmax(by_chord * gap, by_tangent), gap), gap)
