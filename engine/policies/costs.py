"""The two cost models, for demand λ a year, order cost A, holding cost h and mean lead-time demand μ.

    classic  K = λ·(A + P(r))/Q + h·(Q/2 + r − μ), where P(r) is the stockout cost of one cycle
    exact    K = A·(orders a year) + h·(mean stock on hand) + the stockout costs of a year

The classic one is the thesis's. It counts a backorder as negative stock, and one order at most as on its way.
"""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Tail
from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.policies.position_averages import PositionAverages, Sums, position_averages
from orderpoint.engine.policies.review import PeriodicReview
from orderpoint.engine.stockouts import StockoutCost


class Breakdown(NamedTuple):
    """Costs a year."""

    ordering: Floats
    holding: Floats
    stockout: Floats

    @property
    def total(self) -> Floats:
        return self.ordering + self.holding + self.stockout


class CostModel(Rows):
    """K(Q, r) for rows of one case. In every argument, the last axis runs over the rows."""

    demand: Floats
    order_cost: Floats
    holding_cost: Floats
    lead_demand: Distribution
    costs: tuple[StockoutCost, ...]
    prices: list[Floats]  # one for each of `costs`
    exact: bool
    review: PeriodicReview | None

    def averages(self, quantity: Floats, r: Floats) -> PositionAverages:
        return self.review.averages(quantity, r) if self.review else position_averages(self.lead_demand, quantity, r)

    def sums(self, y: Floats) -> Sums:
        if self.review:
            return self.review.sums(y)
        tail = self.lead_demand.tail(y)
        return Sums(
            occasions_fall=tail.density,
            occasions=tail.survival,
            shortfall=tail.loss,
            time_out_fall=tail.survival,
            time_out=tail.loss,
            backorders=tail.second_loss,
            lead=tail,
        )

    def orders(self, quantity: Floats) -> Floats:
        """A year."""
        return self.review.orders(quantity) if self.review else self.demand / quantity

    def late_orders(self, quantity: Floats, r: Floats, averages: PositionAverages) -> Floats:
        """1 − the cycle service level."""
        if self.review:
            return self.review.late_orders(quantity, r, averages)
        return (averages.at_reorder_point or self.lead_demand.tail(r)).survival

    def breakdown(self, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> Breakdown:
        """`averages` saves the work if the caller has them already."""
        if self.exact:
            return self.exact_breakdown(quantity, averages or self.averages(quantity, r))
        orders = self.demand / quantity
        holding = self.holding_cost * (quantity / 2 + (r - self.lead_demand.mean))
        penalty = self.cycle_penalty(r, averages.at_reorder_point if averages else None)
        return Breakdown(self.order_cost * orders, holding, penalty * orders)

    def exact_breakdown(self, quantity: Floats, averages: PositionAverages) -> Breakdown:
        ordering = self.order_cost * self.orders(quantity) if self.review else self.order_cost * self.demand / quantity
        return Breakdown(ordering, self.holding_cost * averages.on_hand, self._exact_stockouts(averages))

    def cost(self, quantity: Floats, r: Floats) -> Floats:
        return self.breakdown(quantity, r).total

    def cycle_penalty(self, r: Floats, tail: Tail | None = None, *, fall: bool = False) -> Floats:
        """The classic P(r), or with `fall` the rate at which it falls as r rises."""
        penalty, time_short = 0 * r, None
        for cost, price in zip(self.costs, self.prices, strict=True):
            measure = cost.classic.fall if fall else cost.classic.amount
            if cost.timed:
                time_short = time_short or self.lead_demand.time_short(r)
                penalty = penalty + price * self.lead_demand.mean / self.demand * getattr(time_short, measure)
            else:
                tail = tail or self.lead_demand.tail(r)
                penalty = penalty + price * getattr(tail, measure)
        return penalty

    def saving_per_unit(self, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> Floats:
        """What one more unit of r saves a year, against the holding cost h that it adds: ∂K/∂r is h less this."""
        if not self.exact:
            return self.cycle_penalty(r, fall=True) * self.demand / quantity
        averages = averages or self.averages(quantity, r)
        # The part of the unit that goes to a waiting customer is never held.
        return self.holding_cost * averages.backorders_fall + self._exact_stockouts(averages, fall=True)

    def _exact_stockouts(self, averages: PositionAverages, *, fall: bool = False) -> Floats:
        total = 0 * averages.shortfall
        for cost, price in zip(self.costs, self.prices, strict=True):
            measure = getattr(averages, cost.exact.fall if fall else cost.exact.amount)
            total = total + (price * measure if cost.timed else price * self.demand * measure)
        return total

    def economic_quantity(self, penalty: Floats | float = 0.0) -> Floats:
        """The classic best Q for a cycle's stockout cost, √(2λ(A + P)/h); for none, Wilson's quantity."""
        return np.sqrt(2 * self.demand * (self.order_cost + penalty) / self.holding_cost)
