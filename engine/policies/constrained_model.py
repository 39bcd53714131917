"""A cost model together with the limits on Q and r."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from orderpoint.engine.distributions import distribution_of
from orderpoint.engine.distributions.base import Distribution
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints, Rows, argmin_by_row, rounding_error
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.cases import Case, classify
from orderpoint.engine.policies.costs import CostModel
from orderpoint.engine.policies.order_limits import order_limits
from orderpoint.engine.policies.position_averages import PositionAverages
from orderpoint.engine.policies.review import PeriodicReview
from orderpoint.engine.stockouts import PER_UNIT, STOCKOUT_COSTS

# A whole policy that misses a target by less than this share of what the target allows has met it.
TARGET_SLACK = 1e-11


@dataclass
class Solution(Rows):
    """What a method returns."""

    quantity: Floats
    reorder_point: Floats
    evaluations: Floats  # how often it worked out the cost or a necessary condition


@dataclass
class Candidate(Rows):
    quantity: Floats
    reorder_point: Floats
    cost: Floats

    def keep_cheapest(self, row: Ints, others: Self) -> None:
        better = np.flatnonzero(others.cost < self.cost[row])
        winners = better[argmin_by_row(row[better], others.cost[better])]
        self.put(row[winners], others.take(winners))


def _stockout_costs(case: Case, items: Items, shortage_price: Floats | float) -> list[Floats]:
    own = dict(zip(STOCKOUT_COSTS, items.stockout_costs, strict=True))
    return [own[cost] + shortage_price if cost is PER_UNIT else own[cost] for cost in case.stockout_kinds]


class ConstrainedModel(CostModel):
    """Minimise K(Q, r), where r ≥ `floor`, the fill rate meets its target, and Q is `allowed`.

    The floor is the highest of the lowest reorder point, the least safety stock, and the r that a cycle-service target
    needs. Under review that last depends on Q, so there it is a moving target, as the fill rate always is.
    """

    def __init__(self, case: Case, items: Items) -> None:
        self.case, self.exact, self.whole, self.stockout_kinds = case, case.exact, case.whole, case.stockout_kinds
        self.annual_demand, self.order_cost = items.annual_demand, items.order_cost
        self.holding_cost = items.holding_cost
        self.stockout_costs = _stockout_costs(case, items, items.shortage_price)
        self.review = review = PeriodicReview(case, items) if case.reviewed else None
        self.lead_demand = distribution_of(case.distribution, items.shape, constant=case.constant)
        self.demand_varies = not case.constant or case.reviewed
        # The mean and deviation of what stock falls short of the position by.
        self.drawdown_mean = review.drawdown_mean if review else self.lead_demand.mean
        self.drawdown_std = review.drawdown_std if review else self.lead_demand.std

        self.discrete_q = case.discrete_q
        self.step, self.min_quantity, self.max_quantity = order_limits(case, items)
        self.fill_target, self.cycle_target = items.target_fill_rate, items.target_cycle_service_level
        self.cycle_target_depends_on_q = case.cycle_target and case.reviewed
        self.target_depends_on_q = case.fill_target or self.cycle_target_depends_on_q
        self.lowest_reorder_point = 0.0 - items.allow_no_stock
        self.safety_floor = self.lead_demand.mean + items.min_safety_stock
        if case.whole:
            self.safety_floor = np.ceil(self.safety_floor - rounding_error(self.lead_demand.mean))
        self.floor: Floats = np.maximum(self.safety_floor, self.lowest_reorder_point) + 0.0  # −0.0 becomes 0.0
        if case.cycle_target:
            self.floor = self._least_r_for_cycle_service(self.cycle_target)

    @classmethod
    def of(cls, items: Items) -> Self:
        [(case, _)] = classify(items)
        return cls(case, items)

    @property
    def protection_demand(self) -> Distribution:
        """The demand that the position must cover: over the lead time, and the review if there is one."""
        return self.review.protection_demand if self.review else self.lead_demand

    @property
    def slope_misleads_below_zero(self) -> bool:
        """Smooth demand finds no stock at a position under 0, so the cost can rise from r = −1 and yet be less at 0."""
        return self.whole and self.case.reviewed and not self.lead_demand.counts

    def without_shortage_price(self, items: Items) -> Self:
        if not self.case.has_shortage_price:
            return self
        return self.having(stockout_costs=_stockout_costs(self.case, items, 0.0))

    def nearest_allowed(self, quantity: Floats) -> Floats:
        """The nearest Q that may be ordered."""
        if self.discrete_q:
            quantity = np.rint(quantity / self.step) * self.step
        return np.minimum(np.maximum(quantity, self.min_quantity), self.max_quantity)

    def round_eoq(self, eoq: Floats) -> Floats:
        """The allowed Q of least classic cost: k steps beat k + 1 when k(k + 1) ≥ (economic/step)²."""
        if self.discrete_q:
            eoq = np.ceil(np.hypot(0.5, eoq / self.step) - 0.5) * self.step
        return np.minimum(np.maximum(eoq, self.min_quantity), self.max_quantity)

    def search_step(self, quantity: Floats) -> Floats:
        """A small step in r."""
        stride = 0.01 * (np.minimum(self.drawdown_std, quantity) if self.demand_varies else quantity)
        return np.ceil(stride) if self.whole else stride

    def target_margin(self, missed: Floats, target: Floats) -> Floats:
        """At least 0 where the target is met. The logarithm makes it nearly linear in r."""
        allowance = 1 - target
        if self.whole:
            allowance = allowance * (1 + TARGET_SLACK) + 1e-16
        return np.log(allowance / np.maximum(missed, 1e-300))

    def service_margin(self, quantity: Floats, r: Floats, averages: PositionAverages) -> Floats:
        """At least 0 where the moving targets are met."""
        margin = self.target_margin(averages.shortfall, self.fill_target)
        if self.cycle_target_depends_on_q:
            by_cycle = self.target_margin(self.stockout_probability(quantity, r, averages), self.cycle_target)
            return np.minimum(margin, by_cycle) if self.case.fill_target else by_cycle
        return margin

    def least_r_for_targets(self, quantity: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
        """The least r in [low, high] that meets the moving targets with this Q."""

        def margin(rows: Ints, r: Floats) -> Floats:
            part = self.take(rows)
            return part.service_margin(quantity[rows], r, part.averages(quantity[rows], r))

        return least_satisfying(margin, low, high, guess, self.search_step(quantity), whole=self.whole)

    def _least_r_for_cycle_service(self, target: Floats) -> Floats:
        guess = self.lead_demand.approximate_quantile(1 - target)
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
