"""Close in on the best policy as if Q and r were continuous, by Newton's method on the Lagrangian.

For each Q, r is held up by the fill-rate target, by the stockout costs or by the floor. Each step:

1. Finds which of the first two holds r higher, and how r must then move with Q.
2. Takes Newton's step in Q along that curve.
3. If the curve has gone under the floor by then, stops where the two meet, or goes on along the floor.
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

# Most rows take three steps. Those that are not worth stocking walk r down to the floor, and take up to twenty.
_MAX_STEPS = 30
# A tangent says little about a tail more than this many of its lengths away.
_LONGEST_MOVE = 2
# Under review, a step that promises less than this share of the cost is not worth taking.
_SMALL_GAIN = 3e-5
# The relative error that may be left in a continuous policy.
_ERROR, _ERROR_UNDER_REVIEW = 1e-12, 1e-4
# Where demand spreads over so few units, steps may cycle between them, and the walk will reach the optimum anyway.
_FEW_UNITS = 20
_OFF_CURVE = 0.25  # deviations
# A share of h that is only rounding, and a move that any reach will cut short.
_ROUNDING, _FAR = 1e-9, 1e100


@dataclass
class NewtonEstimate(Rows):
    quantity: Floats
    reorder_point: Floats
    converged: Mask
    evaluations: Floats
    near: TaylorModel  # of the last policy that was tried


@dataclass
class _Moves(Rows):
    log_quantity: Floats
    reorder_point: Floats  # towards the best r for the Q of the time


def _damped(move: Floats, last: Floats, reach: Floats | float) -> Floats:
    """A move that turns back goes half way at most, so that a kink in the cost cannot make the steps cycle."""
    reach = np.where(move * last < 0, abs(last) / 2, reach)
    return np.minimum(np.maximum(move, -reach), reach)


def first_guess(model: ConstrainedModel, quantity: Floats) -> Floats:
    """An r for this Q, as if demand were normal."""
    z = np.full(len(quantity), -np.inf)
    if model.case.fill_target:
        allowed = 1 - model.fill_target
        # The normal's loss is about 0.4·exp(−1.25z − 0.37z²) above the mean, and tends to −z below it.
        loss = allowed * quantity / model.drawdown_std
        above = (np.sqrt(1.25**2 - 4 * 0.37 * np.log(np.minimum(loss / 0.4, 1))) - 1.25) / (2 * 0.37)
        z = np.minimum(np.where(loss < 0.4, above, 0.4**2 / loss - loss), -special.ndtri(allowed) - loss)
    if model.stockout_kinds:
        waiting = dict(zip(model.stockout_kinds, model.stockout_costs, strict=True)).get(PER_UNIT_YEAR, 0.0)
        saving = cost_of_no_stock(model) / quantity + waiting
        z = np.maximum(z, special.ndtri(np.clip(saving / (saving + model.holding_cost), 0.5, 1 - 1e-15)))
    # Steady demand under review is spread evenly, and ends sooner than a normal would.
    end = model.protection_demand.mean + model.protection_demand.std * np.maximum(z, 0)
    return np.asarray(np.maximum(np.minimum(model.drawdown_mean + model.drawdown_std * z, end), model.floor))


def newton(model: ConstrainedModel, quantity: Floats) -> NewtonEstimate:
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
    """The best r for each Q, floor aside, as seen from one policy."""

    distance: Floats  # from this r to the curve
    move: Floats  # as much of that as one step may go
    r_by_q: Floats
    slope: Floats  # of the cost along the curve
    curvature: Floats


def _step(
    model: ConstrainedModel, quantity: Floats, r: Floats, last: _Moves, step: int
) -> tuple[NewtonEstimate, _Moves]:
    low = model.sums(r)
    if model.case.distribution == "gamma":
        # A lumpy gamma's density is infinite at 0, where it would make every step look small.
        finite = np.clip(low.occasions_fall, -1 / model.drawdown_std, 1 / model.drawdown_std)
        low = low._replace(occasions_fall=np.where(r == 0, finite, low.occasions_fall))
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
        # While r is far from its curve the slope is unreliable, and one wrong step could cross into the other basin.
        off_curve = abs(curve.distance) > _OFF_CURVE * model.drawdown_std + model.whole
        next_q = np.where(off_curve, np.maximum(next_q, quantity), next_q)
    next_r = r + curve.move + curve.r_by_q * (next_q - quantity)

    under = (next_r < model.floor) | (curve.distance == -np.inf)
    if under.any():
        meeting = quantity + (model.floor - r - np.minimum(curve.distance, curve.move)) / curve.r_by_q
        on_floor = np.fmax(np.minimum(meeting, wanted_q), near.q_for_cost(model.floor))
        wanted_q = np.where(under, within_limits(on_floor), wanted_q)
        next_q = np.where(under, damped(wanted_q), next_q)
        next_r = np.where(under, model.floor, next_r)

    # A step that is small only because it was damped settles nothing.
    wanted_r = np.where(under, model.floor, r + curve.distance + curve.r_by_q * (wanted_q - quantity))
    converged = _is_small(model, near, curve, wanted_q, wanted_r, under)
    converged |= model.whole & (model.drawdown_std < _FEW_UNITS) & (step >= _MAX_STEPS // 5)
    next_q = within_limits(next_q)
    estimate = NewtonEstimate(next_q, next_r, converged, np.full(len(r), float(step)), near)
    return estimate, _Moves(np.log(next_q / quantity), np.where(under, next_r - r, curve.move))


def _best_r_curve(model: ConstrainedModel, derivatives: Derivatives, near: TaylorModel, last: _Moves) -> _BestRCurve:
    quantity, r, cost, short = near.quantity, near.reorder_point, near.cost, near.shortfall
    no_need = np.full(len(r), -np.inf)
    for_target = near.r_for_target(quantity) if model.case.fill_target else no_need
    for_cost = _r_for_cost(model, derivatives, near) if model.stockout_kinds else no_need
    distance, by_target = np.fmax(for_target, for_cost) - r, for_target > for_cost
    # A lumpy tail is far longer than its deviation, so the reach grows with r.
    reach = _LONGEST_MOVE * (model.drawdown_std + np.maximum(r - model.drawdown_mean, 0) + model.whole) + quantity / 2
    move = _damped(distance, last.reorder_point, reach)

    # The target's Lagrange multiplier is the price of shortfall at which r would stay where it is.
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
    """Newton's step on log(what a unit of r saves ÷ what it costs), which is nearly linear in both tails."""
    held, held_rise = (model.holding_cost * x for x in derivatives.in_stock())
    saving, saving_decrease = held - near.cost.by_r, near.hessian.by_rr - held_rise
    move = np.log(saving / held) / np.maximum(saving_decrease / saving + held_rise / held, 1e-300)
    # Past the ends of the distribution one of the two is only rounding, and the way back is all that is known.
    lost = _ROUNDING * model.holding_cost
    return near.reorder_point + np.where(held < lost, _FAR, np.where(saving < lost, -_FAR, move))


def _is_small(
    model: ConstrainedModel, near: TaylorModel, curve: _BestRCurve, quantity: Floats, r: Floats, under: Mask
) -> Mask:
    """A step of relative size δ leaves an error of about δ², which for whole units need only be under one."""
    q_moved, r_moved = abs(quantity - near.quantity), abs(r - near.reorder_point)
    scale = np.minimum(model.drawdown_std, near.quantity)
    error = 1.0 if model.whole else _ERROR_UNDER_REVIEW * model.drawdown_std if model.review else _ERROR * scale
    small = q_moved * q_moved <= error * near.quantity
    small &= r_moved * r_moved <= error * np.maximum(model.drawdown_std, 2 * error)
    if model.review:
        flat = (abs(curve.slope) * q_moved < _SMALL_GAIN * near.cost.value) & (r_moved < 0.1 * model.drawdown_std)
        small |= flat & ~under & (curve.distance * curve.distance <= error * model.drawdown_std)
    return small
