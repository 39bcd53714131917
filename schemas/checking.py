"""What the rules are written with, so that the same code checks one item, as floats, and a catalogue, as arrays.

Rules use `&`, `|` and the helpers here in place of `and`, `or`, `not` and `if`. NaN means not given, a choice is its
position in the list, and BAD marks a value that has been reported already.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from orderpoint.engine.warnings import BIT
from orderpoint.messages.errors import Fault

Column: TypeAlias = Any  # a float or a bool, or an array of them
NAN, BAD = math.nan, math.inf


def where(condition: Column, then: Column, otherwise: Column) -> Column:
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def no(condition: Column) -> Column:
    return ~condition if isinstance(condition, np.ndarray) else not condition


def given(value: Column) -> Column:
    return value == value


def usable(value: Column) -> Column:
    return value < BAD


def or_else(value: Column, default: Column) -> Column:
    return where(value == value, value, default)


def root(value: Column) -> Column:
    return np.sqrt(value) if isinstance(value, np.ndarray) else math.sqrt(value)


def nearest_whole(value: Column) -> Column:
    return np.rint(value) if isinstance(value, np.ndarray) else round(value, 0)


def larger(first: Column, second: Column) -> Column:
    return where(first < second, second, first)


def anywhere(rows: Column) -> bool:
    return bool(rows.any() if isinstance(rows, np.ndarray) else rows)


class Check:
    """An item's values, and what has been found wrong with them."""

    def __init__(self, values: Mapping[str, Column]) -> None:
        self.values = values
        self.faults: list[tuple[Column, Fault]] = []
        self.clashes: list[Fault] = []
        self.warnings: Column = or_else(self.get("input_warnings"), 0.0)

    def warn(self, rows: Column, code: str) -> None:
        self.warnings = self.warnings + rows * BIT[code]

    def get(self, name: str) -> Column:
        return self.values.get(name, NAN)

    def refuse(self, rows: Column, fields: Iterable[str], code: str, message: str) -> list[Fault]:
        if not anywhere(rows):
            return []
        faults = [Fault(field, code, message) for field in fields]
        self.faults += [(rows, fault) for fault in faults]
        return faults

    def require(self, value: Column, field: str, message: str, when: Column = True) -> None:
        self.refuse(when & (value != value), [field], "required", message)

    def one_of(self, factors: Mapping[str, float]) -> Column:
        """The value of whichever of these alternatives is given, in a common unit."""
        present = [name for name in factors if name in self.values]
        value = NAN
        for name in present:
            value = or_else(value, self.values[name] * factors[name])
        if len(present) > 1:
            several = sum(1 * given(self.values[name]) for name in present) > 1
            for name in present:
                clash = several & given(self.values[name])
                self.clashes += self.refuse(clash, [name], "conflict", f"Give only one of {', '.join(factors)}.")
        return value
