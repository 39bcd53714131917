"""The two cost models: the thesis's classic one, and the exact one."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Tail
from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.position_averages import Window, window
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
    lead: Distribution
    costs: tuple[StockoutCost, ...]
    prices: list[Floats]
    exact: bool

    def breakdown(self, quantity: Floats, r: Floats, seen: Window | None = None) -> Breakdown:
        if self.exact:
            return self.exact_breakdown(quantity, seen or window(self.lead, quantity, r))
        orders = self.demand / quantity
        holding = self.holding_cost * (quantity / 2 + (r - self.lead.mean))
        penalty = self.cycle_penalty(r, seen.at_reorder_point if seen else None)
        return Breakdown(self.order_cost * orders, holding, penalty * orders)

    def exact_breakdown(self, quantity: Floats, seen: Window) -> Breakdown:
        ordering = self.order_cost * self.demand / quantity
        return Breakdown(ordering, self.holding_cost * seen.on_hand, self._exact_stockouts(seen, 0))

    def cost(self, quantity: Floats, r: Floats) -> Floats:
        return self.breakdown(quantity, r).total

    def cycle_penalty(self, r: Floats, tail: Tail | None = None, derivative: int = 0) -> Floats:
        """The classic P(r), the stockout cost of one cycle, or with `derivative=1` its rate of fall."""
        penalty, time_short = 0 * r, None
        for cost, price in zip(self.costs, self.prices, strict=True):
            if cost.timed:
                time_short = time_short or self.lead.time_short(r)
                penalty = penalty + price * self.lead.mean / self.demand * time_short[cost.rung - derivative]
            else:
                tail = tail or self.lead.tail(r)
                penalty = penalty + price * tail[cost.rung - derivative]
        return penalty

    def relief(self, quantity: Floats, r: Floats) -> Floats:
        """What one more unit of r saves a year, against the holding cost h that it adds."""
        if not self.exact:
            return self.cycle_penalty(r, derivative=1) * self.demand / quantity
        seen = window(self.lead, quantity, r)
        if self.lead.counts:
            # For counts, n₂ falls at the rate n(r + 1), which is n(r) − S(r).
            fewer = seen.shortfall - seen.occasions
            pairs = zip(self.costs, self.prices, strict=True)
            overstated = sum(price * seen.occasions for cost, price in pairs if cost.timed and cost.rung == 2)
            return self.holding_cost * fewer + self._exact_stockouts(seen, 1) - overstated
        return self.holding_cost * seen.shortfall + self._exact_stockouts(seen, 1)

    def _exact_stockouts(self, seen: Window, derivative: int) -> Floats:
        total = 0 * seen.shortfall
        for cost, price in zip(self.costs, self.prices, strict=True):
            rate = seen[:4][cost.rung + cost.timed - derivative]
            total = total + (price * rate if cost.timed else price * self.demand * rate)
        return total

    def economic_quantity(self, penalty: Floats | float = 0.0) -> Floats:
        """The classic best Q for a cycle's stockout cost; for none, Wilson's quantity."""
        return np.sqrt(2 * self.demand * (self.order_cost + penalty) / self.holding_cost)
