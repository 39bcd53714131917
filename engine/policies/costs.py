"""The two cost models, for demand λ a year, order cost A, holding cost h and mean lead-time demand μ.

    classic  K = λ·(A + P(r))/Q + h·(Q/2 + r − μ), where P(r) is the stockout cost of one cycle
    exact    K = A·(orders a year) + h·(mean stock on hand) + the stockout costs of a year

The classic one is the thesis's. It counts a backorder as negative stock, and one order at most as on its way.
"""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Tail
from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.policies.position_averages import PositionAverages, TailSums, position_averages
from orderpoint.engine.policies.review import PeriodicReview
from orderpoint.engine.stockouts import StockoutCost


class CostBreakdown(NamedTuple):
    """Costs a year."""

    ordering: Floats
    holding: Floats
    stockout: Floats

    @property
    def total(self) -> Floats:
        return self.ordering + self.holding + self.stockout


class CostModel(Rows):
    """K(Q, r) for rows of one case. In every argument, the last axis runs over the rows."""

    annual_demand: Floats
    order_cost: Floats
    holding_cost: Floats
    lead_demand: Distribution
    stockout_kinds: tuple[StockoutCost, ...]
    stockout_costs: list[Floats]  # one for each of `costs`
    exact: bool
    review: PeriodicReview | None

    def averages(self, quantity: Floats, r: Floats) -> PositionAverages:
        return self.review.averages(quantity, r) if self.review else position_averages(self.lead_demand, quantity, r)

    def sums(self, y: Floats) -> TailSums:
        if self.review:
            return self.review.sums(y)
        tail = self.lead_demand.tail(y)
        return TailSums(
            occasions_fall=tail.density,
            occasions=tail.survival,
            shortfall=tail.loss,
            time_out_fall=tail.survival,
            time_out=tail.loss,
            backorders=tail.second_loss,
            lead_tail=tail,
        )

    def orders_per_year(self, quantity: Floats) -> Floats:
        """A year."""
        return self.review.orders_per_year(quantity) if self.review else self.annual_demand / quantity

    def stockout_probability(self, quantity: Floats, r: Floats, averages: PositionAverages) -> Floats:
        """1 − the cycle service level."""
        if self.review:
            return self.review.stockout_probability(quantity, r, averages)
        return (averages.tail_at_r or self.lead_demand.tail(r)).survival

    def breakdown(self, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> CostBreakdown:
        """`averages` saves the work if the caller has them already."""
        if self.exact:
            return self.exact_breakdown(quantity, averages or self.averages(quantity, r))
        orders = self.annual_demand / quantity
        holding = self.holding_cost * (quantity / 2 + (r - self.lead_demand.mean))
        per_cycle = self.cycle_stockout_cost(r, averages.tail_at_r if averages else None)
        return CostBreakdown(self.order_cost * orders, holding, per_cycle * orders)

    def exact_breakdown(self, quantity: Floats, averages: PositionAverages) -> CostBreakdown:
        ordering = self.order_cost * self.annual_demand / quantity
        if self.review:
            ordering = self.order_cost * self.orders_per_year(quantity)
        return CostBreakdown(ordering, self.holding_cost * averages.on_hand, self._exact_stockouts(averages))

    def cost(self, quantity: Floats, r: Floats) -> Floats:
        return self.breakdown(quantity, r).total

    def cycle_stockout_cost(self, r: Floats, tail: Tail | None = None, *, decrease: bool = False) -> Floats:
        """The classic P(r), or with `fall` the rate at which it falls as r rises."""
        per_cycle, time_short = 0 * r, None
        for kind, cost in zip(self.stockout_kinds, self.stockout_costs, strict=True):
            measure = kind.classic.fall if decrease else kind.classic.amount
            if kind.timed:
                time_short = time_short or self.lead_demand.time_short(r)
                per_cycle = per_cycle + cost * self.lead_demand.mean / self.annual_demand * getattr(time_short, measure)
            else:
                tail = tail or self.lead_demand.tail(r)
                per_cycle = per_cycle + cost * getattr(tail, measure)
        return per_cycle

    def saving_per_unit(self, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> Floats:
        """What one more unit of r saves a year, against the holding cost h that it adds: ∂K/∂r is h less this."""
        if not self.exact:
            return self.cycle_stockout_cost(r, decrease=True) * self.annual_demand / quantity
        averages = averages or self.averages(quantity, r)
        # The part of the unit that goes to a waiting customer is never held.
        return self.holding_cost * averages.backorders_fall + self._exact_stockouts(averages, decrease=True)

    def _exact_stockouts(self, averages: PositionAverages, *, decrease: bool = False) -> Floats:
        total = 0 * averages.shortfall
        for kind, cost in zip(self.stockout_kinds, self.stockout_costs, strict=True):
            measure = getattr(averages, kind.exact.fall if decrease else kind.exact.amount)
            total = total + (cost * measure if kind.timed else cost * self.annual_demand * measure)
        return total

    def eoq(self, per_cycle: Floats | float = 0.0) -> Floats:
        """The classic best Q for a cycle's stockout cost, √(2λ(A + P)/h); for none, Wilson's quantity."""
        return np.sqrt(2 * self.annual_demand * (self.order_cost + per_cycle) / self.holding_cost)
