"""The annual cost K(Q, r) of a policy, in two models.

For demand λ in units a year, a cost A for each order, a holding cost h for each unit and year, and mean lead-time
demand μ:

    classic  K = λ·(A + P(r))/Q + h·(Q/2 + r − μ)
    exact    K = A·(orders a year) + h·(average stock on hand) + the stockout costs of a year

P(r) is the expected stockout cost of one order cycle, such as V·S(r) for a cost V per occasion, or W·n(r) for a cost W
per unit short. The classic model is the thesis's. It counts a backorder as negative stock, and assumes that at most one
order is outstanding. The exact model needs neither assumption. docs/model.md lists each stockout term of both.

The thesis's Example 1 in the classic model, at Q = 40 and r = μ. There are 24 orders a year, and each cycle is short of
n(μ) = 0.3989·σ units:

>>> from orderpoint.engine.policies.constrained_model import ConstrainedModel
>>> from orderpoint.schemas.item import load_item
>>> item = {"annual_demand": 960, "order_cost": 6, "holding_cost": 7, "stockout_cost_per_unit": 1}
>>> item |= {"lead_time_demand_mean": 100, "lead_time_demand_std": 6}
>>> model = ConstrainedModel.of(load_item(item).columns)
>>> [round(part.item(), 2) for part in model.breakdown(np.array([40.0]), np.array([100.0]))]
[144.0, 140.0, 57.45]

The exact model adds back the holding cost of the average backorders, h·Δn₂ = 7·(σ²/4)/40 = 1.575:

>>> model = ConstrainedModel.of(load_item(item | {"cost_model": "exact"}).columns)
>>> model.breakdown(np.array([40.0]), np.array([100.0])).holding.round(3).item()
141.575
"""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Tail
from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.policies.position_averages import PositionAverages, TailSums, position_averages
from orderpoint.engine.policies.review import PeriodicReview
from orderpoint.engine.stockouts import StockoutCost


class CostBreakdown(NamedTuple):
    """The three parts of the annual cost."""

    ordering: Floats
    holding: Floats
    stockout: Floats

    @property
    def total(self) -> Floats:
        return self.ordering + self.holding + self.stockout


class CostModel(Rows):
    """The cost K(Q, r) and the service of any policy, for the items of one case. `ConstrainedModel` sets the fields.

    `quantity` and `r` are in units. Their last axis runs over the items, so leading axes can hold several policies for
    each. A method that takes `averages` or `tail` wants those of the same policy, to avoid computing them again.
    """

    annual_demand: Floats
    order_cost: Floats
    holding_cost: Floats
    lead_demand: Distribution
    stockout_kinds: tuple[StockoutCost, ...]
    stockout_costs: list[Floats]  # one array for each of `stockout_kinds`
    exact: bool
    review: PeriodicReview | None

    def averages(self, quantity: Floats, r: Floats) -> PositionAverages:
        """Return the policy's long-run average stock, backorders and stockouts."""
        return self.review.averages(quantity, r) if self.review else position_averages(self.lead_demand, quantity, r)

    def sums(self, y: Floats) -> TailSums:
        """Return the `TailSums` at the inventory position y. Those at r and r + Q give a policy's averages."""
        if self.review:
            return self.review.sums(y)
        tail = self.lead_demand.tail(y)
        return TailSums(
            occasions_decrease=tail.density,
            occasions=tail.survival,
            shortfall=tail.loss,
            time_out_decrease=tail.survival,
            time_out=tail.loss,
            backorders=tail.second_loss,
            lead_tail=tail,
        )

    def orders_per_year(self, quantity: Floats) -> Floats:
        """Return λ/Q, or fewer under periodic review, where one order may be for several times Q."""
        return self.review.orders_per_year(quantity) if self.review else self.annual_demand / quantity

    def stockout_probability(self, quantity: Floats, r: Floats, averages: PositionAverages) -> Floats:
        """Return the probability that an order arrives to find backorders, which is 1 − the cycle service level."""
        if self.review:
            return self.review.stockout_probability(quantity, r, averages)
        return (averages.tail_at_r or self.lead_demand.tail(r)).survival

    def breakdown(self, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> CostBreakdown:
        """Return the annual ordering, holding and stockout costs, in the items' own cost model."""
        if self.exact:
            return self.exact_breakdown(quantity, averages or self.averages(quantity, r))
        orders = self.annual_demand / quantity
        holding = self.holding_cost * (quantity / 2 + (r - self.lead_demand.mean))
        per_cycle = self.cycle_stockout_cost(r, averages.tail_at_r if averages else None)
        return CostBreakdown(self.order_cost * orders, holding, per_cycle * orders)

    def exact_breakdown(self, quantity: Floats, averages: PositionAverages) -> CostBreakdown:
        """Return the annual costs in the exact model, whichever model the items use."""
        ordering = self.order_cost * self.annual_demand / quantity
        if self.review:
            ordering = self.order_cost * self.orders_per_year(quantity)
        return CostBreakdown(ordering, self.holding_cost * averages.on_hand, self._exact_stockouts(averages))

    def cost(self, quantity: Floats, r: Floats) -> Floats:
        """Return the annual cost K(Q, r)."""
        return self.breakdown(quantity, r).total

    def cycle_stockout_cost(self, r: Floats, tail: Tail | None = None, *, decrease: bool = False) -> Floats:
        """Return P(r), the classic model's stockout cost for one order cycle, or with `decrease` −P′(r)."""
        per_cycle, time_short = 0 * r, None
        for kind, cost in zip(self.stockout_kinds, self.stockout_costs, strict=True):
            measure = kind.classic.decrease if decrease else kind.classic.amount
            if kind.timed:
                time_short = time_short or self.lead_demand.time_short(r)
                per_cycle = per_cycle + cost * self.lead_demand.mean / self.annual_demand * getattr(time_short, measure)
            else:
                tail = tail or self.lead_demand.tail(r)
                per_cycle = per_cycle + cost * getattr(tail, measure)
        return per_cycle

    def saving_per_unit(self, quantity: Floats, r: Floats, averages: PositionAverages | None = None) -> Floats:
        """Return what one more unit of r saves a year, before its holding cost: ∂K/∂r = h − this saving."""
        if not self.exact:
            return self.cycle_stockout_cost(r, decrease=True) * self.annual_demand / quantity
        averages = averages or self.averages(quantity, r)
        # Some of the time the extra unit fills a backorder, and then it costs nothing to hold.
        return self.holding_cost * averages.backorders_decrease + self._exact_stockouts(averages, decrease=True)

    def _exact_stockouts(self, averages: PositionAverages, *, decrease: bool = False) -> Floats:
        """Return the exact model's annual stockout cost, or with `decrease` what one more unit of r takes off it."""
        total = 0 * averages.shortfall
        for kind, cost in zip(self.stockout_kinds, self.stockout_costs, strict=True):
            measure = getattr(averages, kind.exact.decrease if decrease else kind.exact.amount)
            total = total + (cost * measure if kind.timed else cost * self.annual_demand * measure)
        return total

    def eoq(self, per_cycle: Floats | float = 0.0) -> Floats:
        """Return the economic order quantity, in units: √(2λ(A + P)/h), for a stockout cost P of `per_cycle`.

        With P = P(r) it is the classic model's best Q for that r. With the default of 0 it is the plain EOQ, Qw.
        """
        return np.sqrt(2 * self.annual_demand * (self.order_cost + per_cycle) / self.holding_cost)
