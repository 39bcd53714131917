"""The annual cost and the shortfall (1 − fill rate) of a policy, with their first and second derivatives in Q and r.

The derivatives take no further evaluations of the distribution, because each function in its `Tail` is minus the
derivative of the next. For discrete demand, a derivative is the change over the next whole unit.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.position_averages import TailSums
from orderpoint.engine.policies.review import bound_by_continuous_review
from orderpoint.engine.stockouts import PER_UNIT, PER_UNIT_YEAR, PER_YEAR


@dataclass
class Gradient(Rows):
    """The value of a function of (Q, r) at a point, and its first derivatives."""

    value: Floats
    by_q: Floats
    by_r: Floats


@dataclass
class Hessian(Rows):
    """The second derivatives of a function of (Q, r) at a point."""

    by_qq: Floats
    by_qr: Floats
    by_rr: Floats


class _TailSum(NamedTuple):
    """One of the `TailSums` as a function F of the inventory position y: F(y), with −F′(y) and F″(y)."""

    value: Floats
    decrease: Floats
    curvature: Floats

    def plus(self, factor: Floats | float, other: "_TailSum") -> "_TailSum":
        """Return this sum plus `factor` times the other."""
        return _TailSum._make(mine + factor * theirs for mine, theirs in zip(self, other, strict=True))


class Derivatives:
    """The `cost` and the `shortfall` of the policy (Q, r) with their gradients, from the sums at r and at r + Q."""

    def __init__(self, model: ConstrainedModel, quantity: Floats, r: Floats, low: TailSums, high: TailSums) -> None:
        if model.review:
            low, high = bound_by_continuous_review(low, high)
        self._quantity, self._discrete = quantity, model.lead_demand.discrete
        self._short_sums = [_TailSum(end.shortfall, end.occasions, end.occasions_decrease) for end in (low, high)]
        self._cost_sums = [_backorder_cost(model, end) for end in (low, high)]
        self.shortfall = self._mean(*self._short_sums)
        self._ends = low, high

        # Orders a year are U(Q)/Q. U is λ, or under periodic review E[min(D, Q)]/R, for a review period's demand D.
        # Here the second and third fields are U′ and −U″.
        self._capped_demand = _TailSum(model.annual_demand, 0 * quantity, 0 * quantity)
        if review := model.review:
            tail = review.review_demand.tail(quantity)
            per_review = review.capped_demand(tail), tail.survival, tail.density
            self._capped_demand = _TailSum(*(x / review.years for x in per_review))
        orders = self._capped_demand.value / quantity
        self._orders_by_q = (self._capped_demand.decrease - orders) / (quantity + self._discrete)
        self._order_cost, h = model.order_cost, model.holding_cost

        backorder_cost = self._mean(*self._cost_sums)
        net_stock = (quantity + (self._discrete and model.exact)) / 2 + (r - model.drawdown_mean)
        self.cost = Gradient(
            value=model.order_cost * orders + h * net_stock + backorder_cost.value,
            by_q=model.order_cost * self._orders_by_q + h / 2 + backorder_cost.by_q,
            by_r=h + backorder_cost.by_r,
        )

    def _mean(self, low: _TailSum, high: _TailSum) -> Gradient:
        """Return the average over the inventory position, (F(r) − F(r + Q))/Q, with its gradient."""
        mean = (low.value - high.value) / self._quantity
        by_q = (high.decrease - mean) / (self._quantity + self._discrete)
        return Gradient(mean, by_q, (high.decrease - low.decrease) / self._quantity)

    def in_stock(self) -> tuple[Floats, Floats]:
        """Return the share of time that one more unit of r would be on the shelf, and that share's derivative in r."""
        low, high = self._ends
        rise = (low.time_out_decrease - high.time_out_decrease) / self._quantity
        return 1 - (low.time_out - high.time_out) / self._quantity + self._discrete * rise, rise

    def hessian(self, multiplier: Floats | float) -> Hessian:
        """Return the second derivatives of the Lagrangian, cost + `multiplier`·shortfall."""
        low, high = (
            cost.plus(multiplier, short) for cost, short in zip(self._cost_sums, self._short_sums, strict=True)
        )
        mean, quantity = self._mean(low, high), self._quantity
        ordering = self._order_cost * (self._capped_demand.curvature + 2 * self._orders_by_q)
        return Hessian(
            by_qq=-(ordering + high.curvature + 2 * mean.by_q) / quantity,
            by_qr=-(mean.by_r + high.curvature) / quantity,
            by_rr=(low.curvature - high.curvature) / quantity,
        )


def _backorder_cost(model: ConstrainedModel, sums: TailSums) -> _TailSum:
    """Return the sum whose average is the annual cost of backorders.

    That is the stockout costs and, in the exact model, the holding cost that h·(net stock) wrongly credits to
    backorders.
    """
    costs = dict(zip(model.stockout_kinds, model.stockout_costs, strict=True))
    per_backorder = model.holding_cost * model.exact + costs.get(PER_UNIT_YEAR, 0.0)
    decrease = sums.time_out - sums.time_out_decrease if model.lead_demand.discrete else sums.time_out
    cost = _TailSum(per_backorder * sums.backorders, per_backorder * decrease, per_backorder * sums.time_out_decrease)
    if PER_UNIT in costs:
        short = _TailSum(sums.shortfall, sums.occasions, sums.occasions_decrease)
        cost = cost.plus(costs[PER_UNIT] * model.annual_demand, short)
    if PER_YEAR in costs:
        # The curvature only guides the steps, so that of the shortfall is near enough.
        cost = cost.plus(costs[PER_YEAR], _TailSum(sums.time_out, sums.time_out_decrease, sums.occasions_decrease))
    return cost


def cost_of_no_stock(model: ConstrainedModel) -> Floats:
    """Return the annual stockout cost of never having stock, apart from any cost per unit short per year."""
    costs = dict(zip(model.stockout_kinds, model.stockout_costs, strict=True))
    return np.asarray(costs.get(PER_UNIT, 0.0) * model.annual_demand + costs.get(PER_YEAR, 0.0))


@dataclass
class TaylorModel(Rows):
    """The cost and the shortfall around one policy, to estimate the best r for another Q, and the reverse."""

    quantity: Floats
    reorder_point: Floats
    cost: Gradient
    hessian: Hessian
    shortfall: Gradient
    # log(shortfall ÷ the shortfall that the target allows), which is nearly linear in r. −inf with no target.
    log_excess: Floats

    def r_for_target(self, quantity: Floats) -> Floats:
        """Estimate the r that just meets the fill-rate target with this Q. It is −inf if there is no target."""
        short = self.shortfall
        move = (self.log_excess * short.value + short.by_q * (quantity - self.quantity)) / -short.by_r
        return self.reorder_point + np.where(self.log_excess > -np.inf, move, -np.inf)

    def r_for_cost(self, quantity: Floats) -> Floats:
        """Estimate the r of least cost for this Q."""
        slope = self.cost.by_r + self.hessian.by_qr * (quantity - self.quantity)
        return self.reorder_point - slope / np.maximum(self.hessian.by_rr, 1e-300)

    def q_for_target(self, r: Floats) -> Floats:
        """Estimate the Q that just meets the fill-rate target with this r.

        The logarithm of the shortfall is linear in Q while Q is small, and in log Q once it is large.
        """
        short = self.shortfall
        elasticity = -short.by_q * self.quantity / short.value
        growth = (self.log_excess + short.by_r / short.value * (r - self.reorder_point)) / elasticity
        power = np.maximum(1 - elasticity, 1e-3)
        return self.quantity * np.maximum(1 + power * growth, 0) ** (1 / power)

    def q_for_cost(self, r: Floats) -> Floats:
        """Estimate the Q of least cost for this r."""
        slope = self.cost.by_q + self.hessian.by_qr * (r - self.reorder_point)
        return newton_in_log(self.quantity, slope, self.hessian.by_qq)


def newton_in_log(quantity: Floats, slope: Floats, curvature: Floats) -> Floats:
    """Return Q after one Newton step towards a minimum, given the cost's first and second derivatives in Q.

    The step is taken in log Q, in which the EOQ's cost is symmetrical. It changes Q by at most a factor of e.
    """
    return quantity * np.exp(-slope / np.maximum(quantity * curvature + slope, abs(slope) + 1e-300))
