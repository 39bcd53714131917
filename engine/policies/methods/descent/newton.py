"""Finds the best policy as if Q and r were continuous, by Newton's method on the Lagrangian.

For each Q, the best r is the highest of three: the r that the fill-rate target needs, the r that the stockout costs
justify, and the floor. Each step does this:

1. Find which of the first two is higher, and how that r changes with Q. This is the *curve* of best r.
2. Take a Newton step in Q along that curve.
3. If the curve has gone below the floor by then, stop where the two meet, or continue along the floor.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from orderpoint.engine.numerics.arrays import Floats, Mask, Rows
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.methods.descent.derivatives import (
    Derivatives,
    TaylorModel,
    cost_of_no_stock,
    newton_in_log,
)
from orderpoint.engine.stockouts import PER_UNIT_YEAR

# Most rows take three steps. Items that do not pay to stock move r all the way down to the floor, and take up to
# twenty.
_MAX_STEPS = 30
# In one step, r moves by at most this many times (the drawdown's standard deviation + r's height above its mean), plus
# Q/2. A tangent says little about points further away.
_LONGEST_MOVE = 2
# Under periodic review, a step is not taken if it promises to save less than this share of the cost.
_SMALL_GAIN = 3e-5
# The relative error that may be left in a continuous policy.
_ERROR, _ERROR_UNDER_REVIEW = 1e-12, 1e-4
# With a standard deviation under this many whole units, the steps may cycle among them. They are then stopped early,
# since the walk on the lattice reaches the optimum anyway.
_FEW_UNITS = 20
_OFF_CURVE = 0.25  # r is far from its curve beyond this many standard deviations
# A share of h so small that it is rounding error, and a move so long that it is always cut to the longest allowed.
_ROUNDING, _FAR = 1e-9, 1e100


@dataclass
class NewtonEstimate(Rows):
    """The continuous optimum of each row, in units. It can be relied on only where `converged` is set."""

    quantity: Floats
    reorder_point: Floats
    converged: Mask
    evaluations: Floats
    near: TaylorModel  # around the last policy that was evaluated


@dataclass
class _Moves(Rows):
    """The last step's moves."""

    log_quantity: Floats
    reorder_point: Floats  # the move towards the curve, without the part that followed the change in Q


def _damped(move: Floats, last: Floats, reach: Floats | float) -> Floats:
    """Limit a move to ±`reach`, or to half the `last` if it turns back, so that a kink cannot make the steps cycle."""
    reach = np.where(move * last < 0, abs(last) / 2, reach)
    return np.minimum(np.maximum(move, -reach), reach)


def first_guess(model: ConstrainedModel, quantity: Floats) -> Floats:
    """Return a starting r for this Q, in units, from approximations that take demand to be normal."""
    z = np.full(len(quantity), -np.inf)
    if model.case.fill_target:
        allowed = 1 - model.fill_target
        # The standard normal loss is about 0.4·exp(−1.25z − 0.37z²) for z above 0, and tends to −z below it.
        loss = allowed * quantity / model.drawdown_std
        above = (np.sqrt(1.25**2 - 4 * 0.37 * np.log(np.minimum(loss / 0.4, 1))) - 1.25) / (2 * 0.37)
        z = np.minimum(np.where(loss < 0.4, above, 0.4**2 / loss - loss), -special.ndtri(allowed) - loss)
    if model.stockout_kinds:
        per_unit_year = dict(zip(model.stockout_kinds, model.stockout_costs, strict=True)).get(PER_UNIT_YEAR, 0.0)
        saving = cost_of_no_stock(model) / quantity + per_unit_year
        z = np.maximum(z, special.ndtri(np.clip(saving / (saving + model.holding_cost), 0.5, 1 - 1e-15)))
    # Under periodic review, steady demand gives a uniform drawdown, whose tail ends sooner than a normal's.
    end = model.protection_demand.mean + model.protection_demand.std * np.maximum(z, 0)
    return np.asarray(np.maximum(np.minimum(model.drawdown_mean + model.drawdown_std * z, end), model.floor))


def newton(model: ConstrainedModel, quantity: Floats) -> NewtonEstimate:
    """Return the continuous optimum that Newton's method reaches from this starting Q, in units."""
    r, rows = first_guess(model, quantity), np.arange(len(quantity))
    estimate, last = None, _Moves(np.zeros(len(rows)), np.zeros(len(rows)))
    for step in range(1, _MAX_STEPS + 1):
        if model.whole:
            quantity, r = np.rint(quantity), np.rint(r)
        latest, last = _step(model, quantity, r, last, step)
        if estimate is None:
            estimate = latest.take(rows)
        else:
            estimate.put(rows, latest)
        active = np.flatnonzero(~latest.converged & np.isfinite(latest.quantity + latest.reorder_point))
        if not len(active):
            break
        rows, model, last = rows[active], model.take(active), last.take(active)
        quantity, r = latest.quantity[active], latest.reorder_point[active]
    assert estimate is not None
    return estimate


class _BestRCurve(NamedTuple):
    """The best r as a function of Q, ignoring the floor, as estimated from one policy."""

    distance: Floats  # the change in r that would reach the curve
    move: Floats  # as much of that change as one step may make
    r_by_q: Floats  # dr/dQ along the curve
    slope: Floats  # with the next, the first and second derivatives of the cost along the curve, by Q
    curvature: Floats


def _step(
    model: ConstrainedModel, quantity: Floats, r: Floats, last: _Moves, step: int
) -> tuple[NewtonEstimate, _Moves]:
    """Take Newton step number `step` from (Q, r), and return the new estimate and the moves that led to it."""
    low = model.sums(r)
    if model.case.distribution == "gamma":
        # A lumpy gamma's density is infinite at 0, where it would make every step look small.
        finite = np.clip(low.occasions_decrease, -1 / model.drawdown_std, 1 / model.drawdown_std)
        low = low._replace(occasions_decrease=np.where(r == 0, finite, low.occasions_decrease))
    derivatives = Derivatives(model, quantity, r, low, model.sums(r + quantity))
    log_excess = np.full(len(r), -np.inf)
    if model.case.fill_target:
        log_excess = np.log(np.maximum(derivatives.shortfall.value, 1e-300) / (1 - model.fill_target))
    near = TaylorModel(quantity, r, derivatives.cost, derivatives.hessian(0.0), derivatives.shortfall, log_excess)
    curve = _best_r_curve(model, derivatives, near, last)

    def within_limits(proposed: Floats) -> Floats:
        return np.minimum(np.maximum(proposed, model.min_quantity), model.max_quantity)

    def damped(proposed: Floats) -> Floats:
        return quantity * np.exp(_damped(np.log(proposed / quantity), last.log_quantity, 1.0))

    wanted_q = within_limits(newton_in_log(quantity, curve.slope, curve.curvature))
    next_q = damped(wanted_q)
    if model.review and step <= _MAX_STEPS // 3:
        # While r is far from its curve the slope is unreliable, and one step down in Q could cross to the other
        # minimum.
        off_curve = abs(curve.distance) > _OFF_CURVE * model.drawdown_std + model.whole
        next_q = np.where(off_curve, np.maximum(next_q, quantity), next_q)
    next_r = r + curve.move + curve.r_by_q * (next_q - quantity)

    below_floor = (next_r < model.floor) | (curve.distance == -np.inf)
    if below_floor.any():
        meeting = quantity + (model.floor - r - np.minimum(curve.distance, curve.move)) / curve.r_by_q
        on_floor = np.fmax(np.minimum(meeting, wanted_q), near.q_for_cost(model.floor))
        wanted_q = np.where(below_floor, within_limits(on_floor), wanted_q)
        next_q = np.where(below_floor, damped(wanted_q), next_q)
        next_r = np.where(below_floor, model.floor, next_r)

    # Convergence is judged on the undamped step, since damping can make any step small.
    wanted_r = np.where(below_floor, model.floor, r + curve.distance + curve.r_by_q * (wanted_q - quantity))
    converged = _is_small(model, near, curve, wanted_q, wanted_r, below_floor)
    converged |= model.whole & (model.drawdown_std < _FEW_UNITS) & (step >= _MAX_STEPS // 5)
    next_q = within_limits(next_q)
    estimate = NewtonEstimate(next_q, next_r, converged, np.full(len(r), float(step)), near)
    return estimate, _Moves(np.log(next_q / quantity), np.where(below_floor, next_r - r, curve.move))


def _best_r_curve(model: ConstrainedModel, derivatives: Derivatives, near: TaylorModel, last: _Moves) -> _BestRCurve:
    quantity, r, cost, short = near.quantity, near.reorder_point, near.cost, near.shortfall
    no_need = np.full(len(r), -np.inf)
    for_target = near.r_for_target(quantity) if model.case.fill_target else no_need
    for_cost = _r_for_cost(model, derivatives, near) if model.stockout_kinds else no_need
    distance, by_target = np.fmax(for_target, for_cost) - r, for_target > for_cost
    # The tail of lumpy demand is far longer than its standard deviation, so the limit on a move grows with r.
    reach = _LONGEST_MOVE * (model.drawdown_std + np.maximum(r - model.drawdown_mean, 0) + model.whole) + quantity / 2
    move = _damped(distance, last.reorder_point, reach)

    # The target's Lagrange multiplier is the cost of shortfall that would make this r the cheapest.
    multiplier = np.where(by_target, np.maximum(cost.by_r, 0) / np.maximum(-short.by_r, 1e-300), 0)
    hessian = derivatives.hessian(multiplier) if model.case.fill_target else near.hessian
    r_by_q = np.where(by_target, -short.by_q / short.by_r, -hessian.by_qr / hessian.by_rr)
    r_by_q = np.fmax(np.fmin(r_by_q, -1e-300), -1)  # a higher Q never needs a higher r, nor a lower r + Q
    return _BestRCurve(
        distance,
        move,
        r_by_q,
        slope=cost.by_q + r_by_q * cost.by_r + move * (hessian.by_qr + r_by_q * hessian.by_rr),
        curvature=hessian.by_qq + r_by_q * (2 * hessian.by_qr + r_by_q * hessian.by_rr),
    )


def _r_for_cost(model: ConstrainedModel, derivatives: Derivatives, near: TaylorModel) -> Floats:
    """Return the r that the stockout costs justify, by one Newton step.

    The step is on log(what one more unit of r saves ÷ what it costs to hold), which is nearly linear in both tails.
    """
    held, held_rise = (model.holding_cost * x for x in derivatives.in_stock())
    saving, saving_decrease = held - near.cost.by_r, near.hessian.by_rr - held_rise
    move = np.log(saving / held) / np.maximum(saving_decrease / saving + held_rise / held, 1e-300)
    # Far out in either tail, one of the two is only rounding error, and all that is known is which way to go back.
    lost = _ROUNDING * model.holding_cost
    return near.reorder_point + np.where(held < lost, _FAR, np.where(saving < lost, -_FAR, move))


def _is_small(
    model: ConstrainedModel, near: TaylorModel, curve: _BestRCurve, quantity: Floats, r: Floats, below_floor: Mask
) -> Mask:
    """Return whether the step to (Q, r) is small enough to stop.

    A Newton step of relative size δ leaves an error of about δ². For whole units, that need only be under one unit.
    """
    q_moved, r_moved = abs(quantity - near.quantity), abs(r - near.reorder_point)
    scale = np.minimum(model.drawdown_std, near.quantity)
    error = 1.0 if model.whole else _ERROR_UNDER_REVIEW * model.drawdown_std if model.review else _ERROR * scale
    small = q_moved * q_moved <= error * near.quantity
    small &= r_moved * r_moved <= error * np.maximum(model.drawdown_std, 2 * error)
    if model.review:
        flat = (abs(curve.slope) * q_moved < _SMALL_GAIN * near.cost.value) & (r_moved < 0.1 * model.drawdown_std)
        small |= flat & ~below_floor & (curve.distance * curve.distance <= error * model.drawdown_std)
    return small
