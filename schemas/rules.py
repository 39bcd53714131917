"""The rules between an item's fields, and the figures that the engine needs from them.

The same code checks one item, as floats, and a catalogue, as arrays. So it uses `&`, `|` and the
helpers below in place of `and`, `or`, `not` and `if`. NaN means not given, a choice is its position
in the list, and BAD marks a value that has been reported already.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import round_down, round_up
from orderpoint.engine.warnings import BIT
from orderpoint.schemas.fields import (
    CURRENT,
    DAYS_IN,
    DAYS_IN_UNIT,
    DEMAND,
    DEMAND_STD,
    LEAD_TIME,
    LEAD_TIME_STD,
    SHAPE,
    STOCKOUT_COST,
    TARGET,
    Fault,
)

Column: TypeAlias = Any  # a float or a bool, or an array of them
NAN, BAD = math.nan, math.inf

_KINDS = list(DISTRIBUTIONS.values())
_TRAITS = {part: tuple(part in kind.needs for kind in _KINDS) for part in SHAPE}
_TRAITS["counts"] = tuple(kind.counts for kind in _KINDS)
_GAMMA, _NEGATIVE_BINOMIAL = (list(DISTRIBUTIONS).index(name) for name in ("gamma", "negative_binomial"))
_PER_YEAR = dict(zip(DEMAND, (365 / days for days in DAYS_IN.values()), strict=True))
_STD_PER_DAY = dict(zip(DEMAND_STD, (days**-0.5 for days in DAYS_IN.values()), strict=True))
_LEAD_DAYS = dict(zip(LEAD_TIME, DAYS_IN_UNIT.values(), strict=True))
_LEAD_STD_DAYS = dict(zip(LEAD_TIME_STD, DAYS_IN_UNIT.values(), strict=True))


def _where(condition: Column, then: Column, otherwise: Column) -> Column:
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def _no(condition: Column) -> Column:
    return ~condition if isinstance(condition, np.ndarray) else not condition


def _given(value: Column) -> Column:
    return value == value


def _usable(value: Column) -> Column:
    return value < BAD


def _or_else(value: Column, default: Column) -> Column:
    return _where(value == value, value, default)


def _root(value: Column) -> Column:
    return np.sqrt(value) if isinstance(value, np.ndarray) else math.sqrt(value)


def _without_noise(value: Column) -> Column:
    """40 a week for 14 days is 80, not 79.99999999999999."""
    nearest = np.rint(value) if isinstance(value, np.ndarray) else round(value, 0)
    return _where(abs(value - nearest) < 1e-15 * value, nearest, value)


class Resolved:
    """`faults` pairs each broken rule with the rows that break it. `items()` is valid for the other rows.

    `clashes` has those of the faults that come from giving several alternatives, such as two periods' demand.
    """

    def __init__(self, values: Mapping[str, Column]) -> None:
        self._values = values
        self.faults: list[tuple[Column, Fault]] = []
        self.clashes: list[Fault] = []
        self._warnings: Column = 0

        kind = self._get("distribution")
        self._kind_known = kind != BAD
        self._kind = _where(_usable(kind), kind, 0.0)
        self._counts = self._trait("counts")
        self._demand = self._one_of(_PER_YEAR)
        self._require(self._demand, "annual_demand", f"Give one of {', '.join(DEMAND)}.")
        self._order_cost = self._get("order_cost")
        self._require(self._order_cost, "order_cost", "Give order_cost, the fixed cost of one order.")
        self._holding_cost = self._holding()
        self._shape, self._constant = self._lead_time_demand()
        self._whole = (self._get("whole_units") != 0) | self._counts
        self._exact = _or_else(self._get("cost_model"), 1.0 * self._counts)
        self._costs = {name: _or_else(self._get(name), 0.0) for name in STOCKOUT_COST}
        self._floor = self._service()
        self._limits = self._order_limits()
        self._current = self._current_policy()

    def items(self, count: int) -> Items:
        columns = {
            "annual_demand": self._demand,
            "order_cost": self._order_cost,
            "holding_cost": self._holding_cost,
            "distribution": self._kind,
            "constant": self._constant,
            **self._shape,
            **{name: _or_else(self._get(name), 0.0) for name in (*TARGET, "method")},
            **self._limits,
            "min_safety_stock": self._floor,
            "whole_units": self._whole,
            "exact": self._exact,
            **self._current,
            "input_warnings": self._warnings,
            **self._costs,
        }
        table = np.empty((len(columns), count))
        for line, column in enumerate(columns.values()):
            table[line] = column
        arrays: dict[str, Any] = dict(zip(columns, table, strict=True))
        return Items(stockout_costs=[arrays.pop(name) for name in STOCKOUT_COST], **arrays)

    def _get(self, name: str) -> Column:
        return self._values.get(name, NAN)

    def _trait(self, name: str) -> Column:
        if isinstance(self._kind, np.ndarray):
            return np.array(_TRAITS[name])[self._kind.astype(int)]
        return _TRAITS[name][int(self._kind)]

    def _refuse(self, rows: Column, fields: Iterable[str], code: str, message: str) -> list[Fault]:
        if not (rows.any() if isinstance(rows, np.ndarray) else rows):
            return []
        faults = [Fault(field, code, message) for field in fields]
        self.faults += [(rows, fault) for fault in faults]
        return faults

    def _require(self, value: Column, field: str, message: str, when: Column = True) -> None:
        self._refuse(when & (value != value), [field], "required", message)

    def _one_of(self, factors: Mapping[str, float]) -> Column:
        """The value of whichever of these alternatives is given, in a common unit."""
        present = [name for name in factors if name in self._values]
        value = NAN
        for name in present:
            value = _or_else(value, self._values[name] * factors[name])
        if len(present) > 1:
            several = sum(1 * _given(self._values[name]) for name in present) > 1
            for name in present:
                clash = several & _given(self._values[name])
                self.clashes += self._refuse(clash, [name], "conflict", f"Give only one of {', '.join(factors)}.")
        return value

    def _holding(self) -> Column:
        direct, unit_cost, rate = self._get("holding_cost"), self._get("unit_cost"), self._get("holding_rate")
        derived = direct != direct
        message = "Give holding_cost, or unit_cost with holding_rate."
        self._require(rate, "holding_cost", message, derived & (unit_cost != unit_cost))
        self._require(rate, "holding_rate", message, derived & _given(unit_cost))
        self._require(unit_cost, "unit_cost", message, derived & _given(rate))
        for name, value in (("unit_cost", unit_cost), ("holding_rate", rate)):
            self._refuse(derived & (value == 0), [name], "out_of_range", "Must be greater than 0.")
        self._warnings += (derived & (rate > 1)) * BIT["holding_rate_high"]
        return _or_else(direct, unit_cost * rate)

    def _lead_time_demand(self) -> tuple[dict[str, Column], Column]:
        mean, std, low, mode, high = direct = [self._get(name) for name in SHAPE.values()]
        needs = [self._trait(part) & self._kind_known for part in SHAPE]
        needs_mean, needs_std, bounded, needs_mode, _ = needs
        daily, daily_std = self._demand / 365, self._one_of(_STD_PER_DAY)
        days, days_std = self._one_of(_LEAD_DAYS), self._one_of(_LEAD_STD_DAYS)
        has_mean = _given(mean) | _given(days)
        has_std = _given(std) | _given(daily_std) | _given(days_std)
        mean = _or_else(mean, _without_noise(daily * days))
        days = _or_else(days, mean / _where(daily > 0, daily, NAN))
        by_demand, by_lead_time = _or_else(daily_std, 0.0), daily * _or_else(days_std, 0.0)
        std = _or_else(std, _root(days * by_demand * by_demand + by_lead_time * by_lead_time))

        message = "Give lead_time_demand_mean, or a lead time such as lead_time_days."
        self._refuse(needs_mean & _no(has_mean), [SHAPE["mean"]], "required", message)
        message = (
            "This distribution needs a deviation: give lead_time_demand_std, one such as daily_demand_std, "
            "or lead_time_std_days. Send 0 if demand does not vary."
        )
        self._refuse(needs_std & _no(has_std), [SHAPE["std"]], "required", message)
        for name, value, needed in zip(list(SHAPE.values())[2:], direct[2:], needs[2:], strict=True):
            self._require(value, name, "This distribution needs it.", needed)
        for lower, upper, a, b, applies in (
            ("minimum", "mode", low, mode, needs_mode),
            ("mode", "maximum", mode, high, needs_mode),
            ("minimum", "maximum", low, high, bounded & _no(needs_mode & _usable(mode))),
        ):
            message = f"The {lower} must not be above the {upper}."
            self._refuse(applies & _usable(a) & (a > b), [SHAPE[lower], SHAPE[upper]], "conflict", message)

        moving = (self._demand > 0) & _usable(self._demand) & _usable(mean) & _usable(std)
        message = "This distribution cannot have a deviation with a mean of 0."
        positive = (self._kind == _GAMMA) | (self._kind == _NEGATIVE_BINOMIAL)
        self._refuse(moving & positive & (mean == 0) & (std > 0), [SHAPE["mean"]], "conflict", message)
        too_steady = (self._kind == _NEGATIVE_BINOMIAL) & (mean > 0) & (std * std <= mean * (1 + 1e-12))
        message = "A negative binomial needs a variance above its mean. Send distribution poisson instead."
        self._refuse(moving & too_steady, ["distribution", SHAPE["std"]], "conflict", message)

        spare = (_given(direct[0]) & bounded) | (_given(mode) & _no(needs_mode))
        spare = spare | ((_given(low) | _given(high)) & _no(bounded))
        self._warnings += spare * BIT["parameters_ignored"] + (has_std & _no(needs_std)) * BIT["deviation_ignored"]
        constant = _where(bounded, low == high, _where(needs_std, std == 0, mean == 0))
        return {"mean": _where(bounded, low, mean), "std": std, "minimum": low, "mode": mode, "maximum": high}, constant

    def _service(self) -> Column:
        """Checks that something makes stockouts matter, and returns the floor on safety stock."""
        aim: Column = False
        for name in STOCKOUT_COST + TARGET:
            if name in self._values:
                aim = aim | _given(self._values[name])
        message = f"Give a stockout cost or a service target: one of {', '.join(STOCKOUT_COST + TARGET)}."
        self._refuse(_no(aim), ["stockout_cost_per_unit"], "required", message)

        floor = self._get("min_safety_stock")
        message = "The classic cost means nothing below the mean. For a negative floor, send cost_model exact."
        self._refuse((self._exact == 0) & self._kind_known & (floor < 0), ["min_safety_stock"], "conflict", message)
        # An item that is always out of stock has no new occasions, and would look cheapest.
        return _or_else(
            floor, _where((self._exact == 0) | (self._costs["stockout_cost_per_occasion"] > 0), 0.0, -math.inf)
        )

    def _order_limits(self) -> dict[str, Column]:
        names = ("min_order_quantity", "max_order_quantity", "order_multiple")
        limits = {name: _or_else(self._get(name), 0.0) for name in names}
        least, most, multiple = limits.values()
        unbounded = (self._order_cost == 0) & (self._demand > 0) & _no(self._whole) & (least + multiple == 0)
        message = "With no order cost, Q needs a lower limit: whole_units, min_order_quantity or order_multiple."
        self._refuse(unbounded, ["order_cost", "whole_units"], "conflict", message)
        if self._values.keys().isdisjoint(names):
            return limits

        least, most, multiple = (_where(_usable(limit), limit, 0.0) for limit in limits.values())
        fractional = self._whole & (self._get("whole_units") != BAD) & (multiple % 1 > 0)
        message = "A fractional multiple needs whole_units false and a continuous distribution."
        self._refuse(fractional, ["order_multiple"], "conflict", message)
        crossed = (most > 0) & (least > most)
        self._refuse(crossed, names[:2], "conflict", "min_order_quantity must not be above max_order_quantity.")

        step = _where(multiple > 0, multiple, 1.0)
        empty = np.maximum(round_up(least / step), 1) > round_down(most / step)
        empty = empty & (most > 0) & _no(crossed) & (self._whole | (multiple > 0))
        message = "No whole quantity or order_multiple lies between min_order_quantity and max_order_quantity."
        for name, limit in zip(names, (least, most, multiple), strict=True):
            self._refuse(empty & (limit > 0), [name], "conflict", message)
        return limits

    def _current_policy(self) -> dict[str, Column]:
        quantity, r = self._get(CURRENT[0]), self._get(CURRENT[1])
        if not self._values.keys().isdisjoint(CURRENT):
            message = "A current policy needs both current_order_quantity and current_reorder_point."
            self._require(r, CURRENT[1], message, quantity > 0)
            self._require(quantity, CURRENT[0], message, _given(r))
            for name, value in zip(CURRENT, (quantity, r), strict=True):
                fractional = self._counts & (quantity > 0) & (value % 1 > 0)
                self._refuse(fractional, [name], "conflict", "Must be whole for this distribution.")
        return {"current_order_quantity": _or_else(quantity, 0.0), "current_reorder_point": r}
