"""The rules between an item's fields, and the figures that the engine needs from them.

They are written as `checking.py` describes. Those about demand are in `demand_rules.py`.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import round_down, round_up
from orderpoint.schemas.checking import BAD as BAD
from orderpoint.schemas.checking import (
    Check,
    Column,
    anywhere,
    given,
    larger,
    nearest_whole,
    no,
    or_else,
    usable,
    where,
)
from orderpoint.schemas.demand_rules import DemandRules, annual_demand
from orderpoint.schemas.fields import CURRENT, REVIEW, STOCKOUT_COST, TARGET


class Resolved:
    """`faults` pairs each broken rule with the rows that break it. `items()` is valid for the other rows.

    `clashes` has those of the faults that come from giving several alternatives, such as two periods' demand.
    With `has_aim`, something beyond the item makes stockouts matter, so it needs no stockout cost or target.
    """

    def __init__(self, values: Mapping[str, Column], *, has_catalogue_target: bool = False) -> None:
        self._check = check = Check(values)
        self.faults, self.clashes, self._has_catalogue_target = check.faults, check.clashes, has_catalogue_target

        annual = annual_demand(check)
        self._order_cost = check.get("order_cost")
        check.require(self._order_cost, "order_cost", "Give order_cost, the fixed cost of one order.")
        self._holding_cost = self._holding(annual)
        self._price_breaks = self._breaks()
        self._demand = DemandRules(check, annual)
        self._whole = (check.get("whole_units") != 0) | self._demand.counts
        self._exact = self._cost_model()
        self._allow_no_stock = (check.get("allow_no_stock") == 1) & (self._exact == 1) & self._whole
        self._costs = {name: or_else(check.get(name), 0.0) for name in STOCKOUT_COST}
        self._floor = self._service()
        self._limits = self._order_limits()
        self._current = self._current_policy()

    def items(self, count: int) -> Items:
        get = self._check.get
        columns = {
            **self._demand.columns,
            "order_cost": self._order_cost,
            "holding_cost": self._holding_cost,
            "unit_cost": get("unit_cost"),
            "holding_rate": where(given(get("holding_cost")), 0.0, get("holding_rate")),
            **{name: or_else(get(name), 0.0) for name in (*TARGET, "max_cover_days", "method")},
            **self._limits,
            "allow_no_stock": self._allow_no_stock,
            "min_safety_stock": self._floor,
            "whole_units": self._whole,
            "exact": self._exact,
            **self._current,
            "input_warnings": self._check.warnings,
            "shortage_price": 0.0,
            **self._costs,
        }
        lines = list(columns.values())
        if count != 1 or np.ndarray in map(type, lines):
            lines = [np.broadcast_to(line, count) for line in lines]
        table = np.array(lines, dtype=float).reshape(len(lines), count)
        arrays: dict[str, Any] = dict(zip(columns, table, strict=True))
        breaks = self._price_breaks
        arrays["price_breaks"] = (
            np.empty((count, 0, 2)) if breaks is None else np.broadcast_to(breaks, (count, *breaks.shape[1:]))
        )
        return Items(stockout_costs=[arrays.pop(name) for name in STOCKOUT_COST], **arrays)

    def _holding(self, annual_demand: Column) -> Column:
        direct, unit_cost, rate = (
            self._check.get("holding_cost"),
            self._check.get("unit_cost"),
            self._check.get("holding_rate"),
        )
        derived = direct != direct
        message = "Give holding_cost, or unit_cost with holding_rate."
        self._check.require(rate, "holding_cost", message, derived & (unit_cost != unit_cost))
        self._check.require(rate, "holding_rate", message, derived & given(unit_cost))
        self._check.require(unit_cost, "unit_cost", message, derived & given(rate))
        for name, value in (("unit_cost", unit_cost), ("holding_rate", rate)):
            self._check.refuse(
                derived & (value == 0) & (annual_demand != 0), [name], "out_of_range", "Must be greater than 0."
            )
        self._check.warn(derived & (rate > 1), "holding_rate_high")
        return or_else(direct, unit_cost * rate)

    def _breaks(self) -> Column:
        """The price breaks by row, or None. They were checked among themselves when they were read."""
        breaks, unit_cost = self._check.get("price_breaks"), self._check.get("unit_cost")
        if not isinstance(breaks, np.ndarray) or breaks.ndim < 3 or not breaks.size:
            return None
        first_price = breaks[:, 0, 1]
        # Without holding_cost, the want of unit_cost has been reported already.
        needed = given(first_price) & given(self._check.get("holding_cost"))
        self._check.require(unit_cost, "unit_cost", "Price breaks need unit_cost, the price below the first.", needed)
        message = "A price break must not cost more than unit_cost, the price below the first break."
        self._check.refuse(first_price > unit_cost, ["price_breaks"], "conflict", message)
        return breaks

    def _cost_model(self) -> Column:
        asked, demand = self._check.get("cost_model"), self._demand
        message = "Distribution auto needs the exact cost model. Leave cost_model out, or name a distribution."
        self._check.refuse((asked == 0) & demand.auto, ["cost_model", "distribution"], "conflict", message)
        for name in REVIEW if anywhere(demand.reviewed) else ():
            message = "Periodic review needs the exact cost model. Leave cost_model out, or send a review of 0."
            rows = (asked == 0) & no(demand.auto) & demand.reviewed & given(self._check.get(name))
            self._check.refuse(rows, ["cost_model", name], "conflict", message)
        return or_else(asked, 1.0 * (demand.counts | demand.auto | demand.reviewed))

    def _service(self) -> Column:
        """Checks that something makes stockouts matter, and returns the floor on safety stock."""
        has_goal: Column = self._has_catalogue_target
        for name in STOCKOUT_COST + TARGET:
            if name in self._check.values:
                has_goal = has_goal | given(self._check.values[name])
        message = f"Give a stockout cost or a service target: one of {', '.join(STOCKOUT_COST + TARGET)}."
        self._check.refuse(no(has_goal), ["stockout_cost_per_unit"], "required", message)

        floor = self._check.get("min_safety_stock")
        message = "The classic cost means nothing below the mean. For a negative floor, send cost_model exact."
        self._check.refuse(
            (self._exact == 0) & self._demand.kind_known & (floor < 0), ["min_safety_stock"], "conflict", message
        )
        # An item that is always out of stock has no new occasions, and would look cheapest. One that sells under
        # a unit while it waits for an order is mostly not short, even with no stock.
        may_go_without = self._allow_no_stock & (self._demand.at_risk < 1)
        by_occasion = (self._costs["stockout_cost_per_occasion"] > 0) & no(may_go_without)
        return or_else(floor, where((self._exact == 0) | by_occasion, 0.0, -math.inf))

    def _order_limits(self) -> dict[str, Column]:
        names = ("min_order_quantity", "max_order_quantity", "order_multiple")
        limits = {name: or_else(self._check.get(name), 0.0) for name in names}
        least, most, multiple = limits.values()
        unbounded = (self._order_cost == 0) & (self._demand.annual > 0) & no(self._whole) & (least + multiple == 0)
        message = "With no order cost, Q needs a lower limit: whole_units, min_order_quantity or order_multiple."
        self._check.refuse(unbounded, ["order_cost", "whole_units"], "conflict", message)
        if self._check.values.keys().isdisjoint(names):
            return limits

        least, most, multiple = (where(usable(limit), limit, 0.0) for limit in limits.values())
        fractional = self._whole & (self._check.get("whole_units") != BAD) & (multiple % 1 > 0)
        message = "A fractional multiple needs whole_units false and a continuous distribution."
        self._check.refuse(fractional, ["order_multiple"], "conflict", message)
        crossed = (most > 0) & (least > most)
        self._check.refuse(crossed, names[:2], "conflict", "min_order_quantity must not be above max_order_quantity.")

        step = where(multiple > 0, multiple, 1.0)
        empty = np.maximum(round_up(least / step), 1) > round_down(most / step)
        empty = empty & (most > 0) & no(crossed) & (self._whole | (multiple > 0))
        message = "No whole quantity or order_multiple lies between min_order_quantity and max_order_quantity."
        for name, limit in zip(names, (least, most, multiple), strict=True):
            self._check.refuse(empty & (limit > 0), [name], "conflict", message)
        return limits

    def _current_policy(self) -> dict[str, Column]:
        quantity, r = self._check.get(CURRENT[0]), self._check.get(CURRENT[1])
        if not self._check.values.keys().isdisjoint(CURRENT):
            message = "A current policy needs both current_order_quantity and current_reorder_point."
            self._check.require(r, CURRENT[1], message, quantity > 0)
            self._check.require(quantity, CURRENT[0], message, given(r))
            # Where auto chose a count, a fraction must not fail the row. Whole stock reaches 2.5 when it reaches 2.
            rounded = self._demand.auto & self._demand.counts & (quantity > 0)
            quantity = where(rounded, larger(nearest_whole(quantity), 1.0), quantity)
            r = where(rounded & usable(r), r - r % 1, r)
            for name, value in zip(CURRENT, (quantity, r), strict=True):
                fractional = self._demand.counts & (quantity > 0) & (value % 1 > 0)
                self._check.refuse(fractional, [name], "conflict", "Must be whole for this distribution.")
        return {"current_order_quantity": or_else(quantity, 0.0), "current_reorder_point": r}
