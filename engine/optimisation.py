"""A cost model together with the limits on Q and r."""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.cases import Case
from orderpoint.engine.costs import CostModel
from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.distributions.bounded import Constant, ConstantCount
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints, Rows, noise, round_down, round_up
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.position_averages import position_averages
from orderpoint.engine.stockouts import STOCKOUT_COSTS

# A whole policy that misses a target by less than this share of what the target allows has met it.
TARGET_SLACK = 1e-11


@dataclass
class Found(Rows):
    """What a method returns."""

    quantity: Floats
    reorder_point: Floats
    evaluations: Floats  # how often it worked out the cost or a necessary condition


class Optimisation(CostModel):
    """Minimise K(Q, r), where r ≥ `floor`, the fill rate meets its target, and Q is `allowed`.

    The floor is the highest of 0, the least safety stock, and the r that a cycle-service target needs.
    """

    def __init__(self, case: Case, items: Items) -> None:
        self.case, self.exact, self.whole, self.costs = case, case.exact, case.whole, case.costs
        self.demand, self.order_cost = items.annual_demand, items.order_cost
        self.holding_cost = items.holding_cost
        self.prices = [items.stockout_costs[STOCKOUT_COSTS.index(cost)] for cost in case.costs]
        kind = DISTRIBUTIONS[case.distribution]
        if case.constant:
            kind = ConstantCount if kind.counts else Constant
        self.lead_demand = kind(items.shape)
        self.fill_target = items.target_fill_rate
        self._limit_quantity(items)

        self.safety_floor = self.lead_demand.mean + items.min_safety_stock
        if case.whole:
            self.safety_floor = np.ceil(self.safety_floor - noise(self.lead_demand.mean))
        self.floor: Floats = np.maximum(self.safety_floor, 0.0)
        if case.cycle_target:
            self.floor = self._least_for_cycle_service(items.target_cycle_service_level)

    def _limit_quantity(self, items: Items) -> None:
        self.stepped = self.whole or self.case.in_packs
        self.step: Floats = items.order_multiple if self.case.in_packs else items.whole_units
        self.least_quantity: Floats = self.step if self.stepped else self.step + 1e-100
        self.most_quantity: Floats = self.step + np.inf
        if self.case.limited:
            least = items.min_order_quantity
            most = np.where(items.max_order_quantity > 0, items.max_order_quantity, np.inf)
            if self.stepped:
                least = round_up(least / self.step) * self.step
                most = round_down(most / self.step) * self.step
            self.least_quantity, self.most_quantity = np.maximum(least, self.least_quantity), most

    def allowed(self, quantity: Floats) -> Floats:
        """The nearest Q that may be ordered."""
        if self.stepped:
            quantity = np.rint(quantity / self.step) * self.step
        return np.minimum(np.maximum(quantity, self.least_quantity), self.most_quantity)

    def cheapest_near(self, economic: Floats) -> Floats:
        """The allowed Q of least classic cost: k steps beat k + 1 when k(k + 1) ≥ (economic/step)²."""
        if self.stepped:
            economic = np.ceil(np.hypot(0.5, economic / self.step) - 0.5) * self.step
        return np.minimum(np.maximum(economic, self.least_quantity), self.most_quantity)

    def stride(self, quantity: Floats) -> Floats:
        """A small step in r."""
        stride = 0.01 * (quantity if self.case.constant else np.minimum(self.lead_demand.std, quantity))
        return np.ceil(stride) if self.whole else stride

    def target_margin(self, missed: Floats, target: Floats) -> Floats:
        """At least 0 where the target is met. The logarithm makes it nearly linear in r."""
        allowance = 1 - target
        if self.whole:
            allowance = allowance * (1 + TARGET_SLACK) + 1e-16
        return np.log(allowance / np.maximum(missed, 1e-300))

    def least_for_fill_rate(self, quantity: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
        """The least r in [low, high] that meets the fill-rate target with this Q."""

        def margin(rows: Ints, r: Floats) -> Floats:
            shortfall = position_averages(self.lead_demand.take(rows), quantity[rows], r).shortfall
            return self.target_margin(shortfall, self.fill_target[rows])

        return least_satisfying(margin, low, high, guess, self.stride(quantity), whole=self.whole)

    def _least_for_cycle_service(self, target: Floats) -> Floats:
        guess = self.lead_demand.near_quantile(1 - target)
        if self.whole and not self.lead_demand.counts:
            # The quantile is good to far less than a unit, which leaves two candidates.
            below = np.floor(guess)
            short = self.target_margin(self.lead_demand.tail(below).survival, target) < 0
            return np.maximum(np.where(short, below + 1, below), self.floor)
        if not self.whole:
            # Rounding must not leave r just under the quantile.
            return np.maximum(guess * (1 + 4e-16 * (not self.case.constant)), self.floor)

        def margin(rows: Ints, r: Floats) -> Floats:
            return self.target_margin(self.lead_demand.take(rows).tail(r).survival, target[rows])

        stride = np.maximum(np.ceil(0.01 * self.lead_demand.std), 1)
        return least_satisfying(margin, self.floor, self.floor + np.inf, guess, stride, whole=True)
