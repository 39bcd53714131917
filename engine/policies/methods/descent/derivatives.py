"""The cost and the shortfall at a policy, with their derivatives, which come free with the tails.

For counts a derivative is the change over the next whole unit.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.policies.constrained_model import Optimisation
from orderpoint.engine.policies.position_averages import Sums
from orderpoint.engine.policies.review import no_better_than_watched
from orderpoint.engine.stockouts import PER_UNIT, PER_UNIT_YEAR, PER_YEAR


@dataclass
class Slopes(Rows):
    """A function of (Q, r) at a point."""

    value: Floats
    by_q: Floats
    by_r: Floats


@dataclass
class Bends(Rows):
    """Its second derivatives."""

    by_qq: Floats
    by_qr: Floats
    by_rr: Floats


class _Sum(NamedTuple):
    """A sum over the positions above y, the rate at which it falls, and the rate at which that falls."""

    value: Floats
    fall: Floats
    bend: Floats

    def plus(self, price: Floats | float, other: "_Sum") -> "_Sum":
        return _Sum(self.value + price * other.value, self.fall + price * other.fall, self.bend + price * other.bend)


class Policy:
    """(Q, r), from the sums at r and at r + Q."""

    def __init__(self, model: Optimisation, quantity: Floats, r: Floats, low: Sums, high: Sums) -> None:
        if model.review:
            low, high = no_better_than_watched(low, high)
        self._quantity, self._counts = quantity, model.lead_demand.counts
        self._short = [_Sum(end.shortfall, end.occasions, end.occasions_fall) for end in (low, high)]
        self._costly = [_costly(model, end) for end in (low, high)]
        self.shortfall = self._mean(*self._short)
        self._ends = low, high

        # Orders a year are U(Q)/Q, where U is λ, or under review the demand a year that is within Q of a review's.
        self._within_q = _Sum(model.demand, 0 * quantity, 0 * quantity)
        if review := model.review:
            tail = review.between.tail(quantity)
            self._within_q = _Sum(*(x / review.years for x in (review.demand_up_to(tail), tail.survival, tail.density)))
        orders = self._within_q.value / quantity
        self._orders_by_q = (self._within_q.fall - orders) / (quantity + self._counts)
        self._order_cost, h = model.order_cost, model.holding_cost

        waiting = self._mean(*self._costly)
        net_stock = (quantity + (self._counts and model.exact)) / 2 + (r - model.drawdown)
        self.cost = Slopes(
            value=model.order_cost * orders + h * net_stock + waiting.value,
            by_q=model.order_cost * self._orders_by_q + h / 2 + waiting.by_q,
            by_r=h + waiting.by_r,
        )

    def _mean(self, low: _Sum, high: _Sum) -> Slopes:
        mean = (low.value - high.value) / self._quantity
        return Slopes(
            mean, (high.fall - mean) / (self._quantity + self._counts), (high.fall - low.fall) / self._quantity
        )

    def in_stock(self) -> tuple[Floats, Floats]:
        """The share of one more unit of r that would be on the shelf, and how fast that rises with r."""
        low, high = self._ends
        rise = (low.time_out_fall - high.time_out_fall) / self._quantity
        return 1 - (low.time_out - high.time_out) / self._quantity + self._counts * rise, rise

    def bends(self, shortfall_price: Floats | float) -> Bends:
        """Of the cost plus this price times the shortfall."""
        low, high = (cost.plus(shortfall_price, short) for cost, short in zip(self._costly, self._short, strict=True))
        mean, quantity = self._mean(low, high), self._quantity
        ordering = self._order_cost * (self._within_q.bend + 2 * self._orders_by_q)
        return Bends(
            by_qq=-(ordering + high.bend + 2 * mean.by_q) / quantity,
            by_qr=-(mean.by_r + high.bend) / quantity,
            by_rr=(low.bend - high.bend) / quantity,
        )


def _costly(model: Optimisation, sums: Sums) -> _Sum:
    """What customers' waiting costs a year: its prices, and the holding that net stock leaves out."""
    prices = dict(zip(model.costs, model.prices, strict=True))
    per_backorder = model.holding_cost * model.exact + prices.get(PER_UNIT_YEAR, 0.0)
    fall = sums.time_out - sums.time_out_fall if model.lead_demand.counts else sums.time_out
    costly = _Sum(per_backorder * sums.backorders, per_backorder * fall, per_backorder * sums.time_out_fall)
    if PER_UNIT in prices:
        short = _Sum(sums.shortfall, sums.occasions, sums.occasions_fall)
        costly = costly.plus(prices[PER_UNIT] * model.demand, short)
    if PER_YEAR in prices:
        # The bend only guides the steps, so that of the shortfall is near enough.
        costly = costly.plus(prices[PER_YEAR], _Sum(sums.time_out, sums.time_out_fall, sums.occasions_fall))
    return costly


def price_of_no_stock(model: Optimisation) -> Floats:
    """What being short of everything costs a year, apart from the waiting."""
    prices = dict(zip(model.costs, model.prices, strict=True))
    return np.asarray(prices.get(PER_UNIT, 0.0) * model.demand + prices.get(PER_YEAR, 0.0))


@dataclass
class Neighbourhood(Rows):
    """What is known around one policy, from which to guess the best r for another Q, and the best Q for another r."""

    quantity: Floats
    reorder_point: Floats
    cost: Slopes
    bends: Bends
    shortfall: Slopes
    excess: Floats  # log(shortfall ÷ what the target allows), which is nearly linear in r; −inf with no target

    def r_for_target(self, quantity: Floats) -> Floats:
        short = self.shortfall
        move = (self.excess * short.value + short.by_q * (quantity - self.quantity)) / -short.by_r
        return self.reorder_point + np.where(self.excess > -np.inf, move, -np.inf)

    def r_for_cost(self, quantity: Floats) -> Floats:
        slope = self.cost.by_r + self.bends.by_qr * (quantity - self.quantity)
        return self.reorder_point - slope / np.maximum(self.bends.by_rr, 1e-300)

    def q_for_target(self, r: Floats) -> Floats:
        """The logarithm of the shortfall is linear in Q while Q is small, and in log Q once it is large."""
        short = self.shortfall
        elasticity = -short.by_q * self.quantity / short.value
        growth = (self.excess + short.by_r / short.value * (r - self.reorder_point)) / elasticity
        power = np.maximum(1 - elasticity, 1e-3)
        return self.quantity * np.maximum(1 + power * growth, 0) ** (1 / power)

    def q_for_cost(self, r: Floats) -> Floats:
        slope = self.cost.by_q + self.bends.by_qr * (r - self.reorder_point)
        return newton_in_log(self.quantity, slope, self.bends.by_qq)


def newton_in_log(quantity: Floats, slope: Floats, bend: Floats) -> Floats:
    """Newton's step towards a minimum, in log Q, where Wilson's cost is symmetrical. It moves by a factor e at most."""
    return quantity * np.exp(-slope / np.maximum(quantity * bend + slope, abs(slope) + 1e-300))
