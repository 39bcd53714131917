"""The rules between an item's fields, and the conversion of those fields to the engine's `Items`.

The rules are written as `checking.py` describes. Those about demand are in `demand_rules.py`.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import round_down, round_up
from orderpoint.engine.stockouts import STOCKOUT_COSTS
from orderpoint.schemas.checking import (
    INVALID,
    PerItem,
    RuleChecker,
    any_item,
    is_given,
    is_valid,
    maximum,
    nearest_whole,
    not_,
    or_else,
    where,
)
from orderpoint.schemas.demand_rules import DemandRules, annual_demand
from orderpoint.schemas.fields import CURRENT, REVIEW, STOCKOUT_COST, TARGET

_PER_OCCASION = [name for name, cost in zip(STOCKOUT_COST, STOCKOUT_COSTS, strict=True) if cost.counts_occasions]


class CheckedItems:
    """One or more items, checked against every rule between their fields, and with their defaults filled in.

    Args:
        values: The values by field name, in each field's own unit, and encoded as `checking.py` describes.
        has_catalogue_target: Whether a catalogue target puts a price on stockouts. If so, an item needs no stockout
            cost or service target of its own.

    Attributes:
        faults: Pairs of a condition, which is true for the items at fault, and the fault.
        conflicting_alternatives: The faults from giving one quantity twice, as with weekly and daily demand.

    >>> values = {"weekly_demand": 70.0, "lead_time_days": 14.0, "daily_demand_std": 3.0, "holding_cost": 2.0}
    >>> [fault.field for _, fault in CheckedItems(values, has_catalogue_target=True).faults]
    ['order_cost']
    """

    def __init__(self, values: Mapping[str, PerItem], *, has_catalogue_target: bool = False) -> None:
        self._check = check = RuleChecker(values)
        self.faults, self.conflicting_alternatives = check.faults, check.conflicting_alternatives
        self._has_catalogue_target = has_catalogue_target

        annual = annual_demand(check)
        self._order_cost = check.get("order_cost")
        check.require(self._order_cost, "order_cost", "order_cost_required")
        self._holding_cost = self._check_holding_cost(annual)
        self._price_breaks = self._check_price_breaks()
        self._demand = DemandRules(check, annual)
        self._whole = (check.get("whole_units") != 0) | self._demand.is_discrete
        self._exact = self._check_cost_model()
        self._allow_no_stock = (check.get("allow_no_stock") == 1) & (self._exact == 1) & self._whole
        self._stockout_costs = {name: or_else(check.get(name), 0.0) for name in STOCKOUT_COST}
        self._min_safety_stock = self._check_service()
        self._limits = self._check_order_limits()
        self._current = self._check_current_policy()

    def items(self, count: int) -> Items:
        """Return the engine's columns for `count` items. The rows of items that have a fault mean nothing."""
        get = self._check.get
        columns = {
            **self._demand.columns,
            "order_cost": self._order_cost,
            "holding_cost": self._holding_cost,
            "unit_cost": get("unit_cost"),
            "holding_rate": where(is_given(get("holding_cost")), 0.0, get("holding_rate")),
            **{name: or_else(get(name), 0.0) for name in (*TARGET, "max_cover_days", "method")},
            **self._limits,
            "allow_no_stock": self._allow_no_stock,
            "min_safety_stock": self._min_safety_stock,
            "whole_units": self._whole,
            "exact": self._exact,
            **self._current,
            "input_warnings": self._check.warnings,
            "shortage_price": 0.0,
            **self._stockout_costs,
        }
        # One array is made for all the columns, since a call to NumPy for each would slow down a single item.
        values = list(columns.values())
        if count != 1 or np.ndarray in map(type, values):
            values = [np.broadcast_to(value, count) for value in values]
        table = np.array(values, dtype=float).reshape(len(values), count)
        arrays: dict[str, Any] = dict(zip(columns, table, strict=True))
        breaks = self._price_breaks
        arrays["price_breaks"] = (
            np.empty((count, 0, 2)) if breaks is None else np.broadcast_to(breaks, (count, *breaks.shape[1:]))
        )
        return Items(stockout_costs=[arrays.pop(name) for name in STOCKOUT_COST], **arrays)

    def _check_holding_cost(self, annual_demand: PerItem) -> PerItem:
        """Return the cost of holding one unit for a year: `holding_cost`, or else `unit_cost` times `holding_rate`."""
        direct, unit_cost, rate = map(self._check.get, ("holding_cost", "unit_cost", "holding_rate"))
        derived = direct != direct
        self._check.require(rate, "holding_cost", "holding_cost_required", derived & (unit_cost != unit_cost))
        self._check.require(rate, "holding_rate", "holding_cost_required", derived & is_given(unit_cost))
        self._check.require(unit_cost, "unit_cost", "holding_cost_required", derived & is_given(rate))
        for name, value in (("unit_cost", unit_cost), ("holding_rate", rate)):
            at_fault = derived & (value == 0) & (annual_demand != 0)
            self._check.refuse(at_fault, [name], "out_of_range", "must_be_positive")
        self._check.warn(derived & (rate > 1), "holding_rate_high")
        return or_else(direct, unit_cost * rate)

    def _check_price_breaks(self) -> PerItem:
        """Check the price breaks against `unit_cost`, and return their array, or None if no item has any.

        Each item's breaks were checked against each other when they were read.
        """
        breaks, unit_cost = self._check.get("price_breaks"), self._check.get("unit_cost")
        if not isinstance(breaks, np.ndarray) or breaks.ndim < 3 or not breaks.size:
            return None
        first_price = breaks[:, 0, 1]
        # If holding_cost is missing too, the rule for the holding cost has already asked for unit_cost.
        needed = is_given(first_price) & is_given(self._check.get("holding_cost"))
        self._check.require(unit_cost, "unit_cost", "price_breaks_need_unit_cost", needed)
        self._check.refuse(first_price > unit_cost, ["price_breaks"], "conflict", "price_break_above_unit_cost")
        return breaks

    def _check_cost_model(self) -> PerItem:
        """Return 1 for the items that use the exact cost model, and 0 for those that use the classic one."""
        requested, demand = self._check.get("cost_model"), self._demand
        classic = requested == 0
        self._check.refuse(classic & demand.auto, ["cost_model", "distribution"], "conflict", "auto_needs_exact_model")
        for name in REVIEW if any_item(demand.reviewed) else ():
            at_fault = classic & not_(demand.auto) & demand.reviewed & is_given(self._check.get(name))
            self._check.refuse(at_fault, ["cost_model", name], "conflict", "review_needs_exact_model")
        return or_else(requested, 1.0 * (demand.is_discrete | demand.auto | demand.reviewed))

    def _check_service(self) -> PerItem:
        """Require a stockout cost or a service target, and return the floor on safety stock, in units."""
        has_cost_or_target: PerItem = self._has_catalogue_target
        for name in STOCKOUT_COST + TARGET:
            if name in self._check.values:
                has_cost_or_target = has_cost_or_target | is_given(self._check.values[name])
        at_fault, message = not_(has_cost_or_target), "stockout_cost_or_target_required"
        self._check.refuse(at_fault, ["stockout_cost_per_unit"], "required", message, fields=STOCKOUT_COST + TARGET)

        floor = self._check.get("min_safety_stock")
        at_fault = (self._exact == 0) & self._demand.distribution_is_valid & (floor < 0)
        self._check.refuse(at_fault, ["min_safety_stock"], "conflict", "negative_floor_needs_exact_model")
        # With a cost per stockout occasion, the floor is 0 by default: an item that is always out of stock starts no
        # new stockouts, and would look cheapest. The exception is an item that sells less than one unit over the
        # protection interval, which is seldom short even with no stock.
        may_hold_none = self._allow_no_stock & (self._demand.protection_mean < 1)
        by_occasion = (sum(self._stockout_costs[name] for name in _PER_OCCASION) > 0) & not_(may_hold_none)
        return or_else(floor, where((self._exact == 0) | by_occasion, 0.0, -math.inf))

    def _check_order_limits(self) -> dict[str, PerItem]:
        """Check that some order quantity meets the limits. Return the limits, in units, with 0 for no limit."""
        names = ("min_order_quantity", "max_order_quantity", "order_multiple")
        limits = {name: or_else(self._check.get(name), 0.0) for name in names}
        least, most, multiple = limits.values()
        unbounded = (self._order_cost == 0) & (self._demand.annual > 0) & not_(self._whole) & (least + multiple == 0)
        self._check.refuse(unbounded, ["order_cost", "whole_units"], "conflict", "order_quantity_unbounded")
        if self._check.values.keys().isdisjoint(names):
            return limits

        least, most, multiple = (where(is_valid(limit), limit, 0.0) for limit in limits.values())
        fractional = self._whole & (self._check.get("whole_units") != INVALID) & (multiple % 1 > 0)
        self._check.refuse(fractional, ["order_multiple"], "conflict", "fractional_order_multiple")
        crossed = (most > 0) & (least > most)
        self._check.refuse(crossed, names[:2], "conflict", "min_order_above_max")

        step = where(multiple > 0, multiple, 1.0)
        infeasible = np.maximum(round_up(least / step), 1) > round_down(most / step)
        infeasible = infeasible & (most > 0) & not_(crossed) & (self._whole | (multiple > 0))
        for name, limit in zip(names, (least, most, multiple), strict=True):
            self._check.refuse(infeasible & (limit > 0), [name], "conflict", "no_order_quantity_in_limits")
        return limits

    def _check_current_policy(self) -> dict[str, PerItem]:
        """Return the order quantity and the reorder point in use today, in units. A quantity of 0 means no policy."""
        quantity, reorder_point = self._check.get(CURRENT[0]), self._check.get(CURRENT[1])
        if not self._check.values.keys().isdisjoint(CURRENT):
            self._check.require(reorder_point, CURRENT[1], "current_policy_incomplete", quantity > 0)
            self._check.require(quantity, CURRENT[0], "current_policy_incomplete", is_given(reorder_point))
            # If auto chose a discrete distribution, a fraction must not fail the row, so it is rounded. The reorder
            # point is rounded down, because stock in whole units first falls to 2.5 or less when it falls to 2.
            rounded = self._demand.auto & self._demand.is_discrete & (quantity > 0)
            quantity = where(rounded, maximum(nearest_whole(quantity), 1.0), quantity)
            reorder_point = where(rounded & is_valid(reorder_point), reorder_point - reorder_point % 1, reorder_point)
            for name, value in zip(CURRENT, (quantity, reorder_point), strict=True):
                fractional = self._demand.is_discrete & (quantity > 0) & (value % 1 > 0)
                self._check.refuse(fractional, [name], "conflict", "current_policy_not_whole")
        return {"current_order_quantity": or_else(quantity, 0.0), "current_reorder_point": reorder_point}
