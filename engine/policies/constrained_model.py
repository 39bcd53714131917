"""The problem that every method solves, which is a cost model with constraints on Q and r, and its solution."""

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

# A policy in whole units meets a target if it misses by less than this share of the shortage that the target allows.
TARGET_SLACK = 1e-11


@dataclass
class Solution(Rows):
    """The order quantity and reorder point, in units, that a method found for each item."""

    quantity: Floats
    reorder_point: Floats
    evaluations: Floats  # how many times the method evaluated the cost or an optimality condition


@dataclass
class Candidate(Rows):
    """A policy that a search has tried, with its annual cost."""

    quantity: Floats
    reorder_point: Floats
    cost: Floats

    def keep_cheapest(self, row: Ints, others: Self) -> None:
        """Replace each policy, in place, by the cheapest of `others` that beats it. `row` gives the item of each."""
        better = np.flatnonzero(others.cost < self.cost[row])
        winners = better[argmin_by_row(row[better], others.cost[better])]
        self.put(row[winners], others.take(winners))


def _stockout_costs(case: Case, items: Items, shortage_price: Floats | float) -> list[Floats]:
    """Return the amount of each of the case's stockout costs, with the shortage price added to the cost per unit."""
    own = dict(zip(STOCKOUT_COSTS, items.stockout_costs, strict=True))
    return [own[cost] + shortage_price if cost is PER_UNIT else own[cost] for cost in case.stockout_kinds]


class ConstrainedModel(CostModel):
    """Minimise K(Q, r) for the items of one case, subject to three constraints.

    1. Q is between `min_quantity` and `max_quantity`, and is a multiple of `step` unless that is 0.
    2. r is at least `floor`, and is a whole number if `whole` is set. The floor is the highest of the lowest reorder
       point (0, or −1 for an item that may go unstocked), μ plus the minimum safety stock, and the r at which
       P(X ≤ r) reaches any cycle-service target. Under periodic review, that target may need a still higher r.
    3. The policy meets the targets for which the r that is needed depends on Q. These are a fill-rate target, and a
       cycle-service target under periodic review. `service_margin` tests them.

    The *drawdown* is the inventory position less the net stock that it later becomes. Under continuous review that is
    the lead-time demand. Under periodic review it is the demand from a review to a random moment between L and L + R
    later. Its mean and standard deviation, in units, give the searches their starting points and step sizes.
    """

    def __init__(self, case: Case, items: Items) -> None:
        self.case, self.exact, self.whole, self.stockout_kinds = case, case.exact, case.whole, case.stockout_kinds
        self.annual_demand, self.order_cost = items.annual_demand, items.order_cost
        self.holding_cost = items.holding_cost
        self.stockout_costs = _stockout_costs(case, items, items.shortage_price)
        self.review = review = PeriodicReview(case, items) if case.reviewed else None
        self.lead_demand = distribution_of(case.distribution, items.shape, constant=case.constant)
        self.demand_varies = not case.constant or case.reviewed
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
        """Return the model for items that all share one case, as a batch of one does."""
        [(case, _)] = classify(items)
        return cls(case, items)

    @property
    def protection_demand(self) -> Distribution:
        """The demand over the protection interval: the lead time, plus the review period if there is one."""
        return self.review.protection_demand if self.review else self.lead_demand

    @property
    def slope_misleads_below_zero(self) -> bool:
        """Whether the cost can be rising at r = −1 and yet be lower at r = 0.

        It can when whole units meet a continuous distribution under periodic review, because a position below 0
        holds no stock.
        """
        return self.whole and self.case.reviewed and not self.lead_demand.discrete

    def without_shortage_price(self, items: Items) -> Self:
        """Return the model with only the items' own stockout costs, which are the ones that an answer reports."""
        if not self.case.has_shortage_price:
            return self
        return self.having(stockout_costs=_stockout_costs(self.case, items, 0.0))

    def nearest_allowed(self, quantity: Floats) -> Floats:
        """Return the Q nearest to `quantity` that may be ordered."""
        if self.discrete_q:
            quantity = np.rint(quantity / self.step) * self.step
        return np.minimum(np.maximum(quantity, self.min_quantity), self.max_quantity)

    def round_eoq(self, eoq: Floats) -> Floats:
        """Return the allowed Q of least classic cost, given the unconstrained best Q.

        It is not always the nearest: k times `step` costs no more than k + 1 times when k(k + 1) ≥ (eoq/step)².
        """
        if self.discrete_q:
            eoq = np.ceil(np.hypot(0.5, eoq / self.step) - 0.5) * self.step
        return np.minimum(np.maximum(eoq, self.min_quantity), self.max_quantity)

    def search_stride(self, quantity: Floats) -> Floats:
        """Return a small change in r, in units, for the first move of a search with this Q."""
        stride = 0.01 * (np.minimum(self.drawdown_std, quantity) if self.demand_varies else quantity)
        return np.ceil(stride) if self.whole else stride

    def target_margin(self, missed: Floats, target: Floats) -> Floats:
        """Return log((1 − target)/missed), which is at least 0 where the target is met, and is nearly linear in r.

        `missed` is 1 less the service level achieved, and `target` is the service level wanted.
        """
        allowance = 1 - target
        if self.whole:
            allowance = allowance * (1 + TARGET_SLACK) + 1e-16
        return np.log(allowance / np.maximum(missed, 1e-300))

    def service_margin(self, quantity: Floats, r: Floats, averages: PositionAverages) -> Floats:
        """Return a number that is at least 0 where the policy meets every target that depends on Q."""
        margin = self.target_margin(averages.shortfall, self.fill_target)
        if self.cycle_target_depends_on_q:
            by_cycle = self.target_margin(self.stockout_probability(quantity, r, averages), self.cycle_target)
            return np.minimum(margin, by_cycle) if self.case.fill_target else by_cycle
        return margin

    def least_r_for_targets(self, quantity: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
        """Return the least r in [low, high] that meets the targets with this Q, searching from `guess`.

        Q and r are in units. For a fill rate β under continuous review, it solves (n(r) − n(r + Q))/Q = 1 − β.

        With Q = 50, σ = 6 and β = 0.99, the standard normal loss must be 0.5/6 = 0.0833, which tables give at z = 1:

        >>> from orderpoint.schemas.item import load_item
        >>> item = {"annual_demand": 960, "order_cost": 6, "holding_cost": 7, "target_fill_rate": 0.99}
        >>> item |= {"lead_time_demand_mean": 100, "lead_time_demand_std": 6, "whole_units": False}
        >>> model = ConstrainedModel.of(load_item(item).columns)
        >>> model.least_r_for_targets(np.array([50.0]), model.floor, model.floor + np.inf, model.floor).round(2).item()
        106.0
        """

        def margin(rows: Ints, r: Floats) -> Floats:
            part = self.take(rows)
            return part.service_margin(quantity[rows], r, part.averages(quantity[rows], r))

        return least_satisfying(margin, low, high, guess, self.search_stride(quantity), whole=self.whole)

    def _least_r_for_cycle_service(self, target: Floats) -> Floats:
        """Return the least r, not below the floor so far, at which P(X ≤ r) reaches the target."""
        guess = self.lead_demand.approximate_quantile(1 - target)
        if self.whole and not self.lead_demand.discrete:
            # The quantile is accurate to far less than a unit, so the answer is one of the two whole numbers around it.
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
