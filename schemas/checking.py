"""Helpers that let the same rule check one item, whose values are floats, or many items, whose values are arrays.

Python's `and`, `or`, `not` and `if` do not work on arrays, so a rule uses `&`, `|`, `not_` and `where`. The helpers
avoid NumPy for floats, because a call to it costs many times the arithmetic.

Every value is a number. NaN means that the field was not given, so `value != value` is true where it is missing.
INVALID (infinity) means that it was given, but is faulty and has been reported already. A flag is 0 or 1, and a choice
is its position in the field's `choices`. Two entries are special: `price_breaks` holds an array of breaks, and
`input_warnings` holds the bits of any warnings that were raised before the rules ran.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from orderpoint.engine.warnings import BIT
from orderpoint.messages.errors import Fault
from orderpoint.messages.message import say

PerItem: TypeAlias = Any  # a float or a bool for one item, or an array with an entry for each item
NAN, INVALID = math.nan, math.inf


def where(condition: PerItem, then: PerItem, otherwise: PerItem) -> PerItem:
    """Return `then` for the items where the condition holds, and `otherwise` for the rest."""
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def not_(condition: PerItem) -> PerItem:
    """Return the opposite of a condition."""
    return ~condition if isinstance(condition, np.ndarray) else not condition


def is_given(value: PerItem) -> PerItem:
    """Return whether a field was given, even if its value is INVALID."""
    return value == value  # NaN is the only value that differs from itself


def is_valid(value: PerItem) -> PerItem:
    """Return whether a field was given and its value is not INVALID."""
    return value < INVALID


def or_else(value: PerItem, default: PerItem) -> PerItem:
    """Return the value where it was given, and the default elsewhere."""
    return where(value == value, value, default)


def sqrt(value: PerItem) -> PerItem:
    """Return the square root."""
    return np.sqrt(value) if isinstance(value, np.ndarray) else math.sqrt(value)


def nearest_whole(value: PerItem) -> PerItem:
    """Round to the nearest whole number, as a float. A half goes to the even number."""
    return np.rint(value) if isinstance(value, np.ndarray) else round(value, 0)


def maximum(first: PerItem, second: PerItem) -> PerItem:
    """Return the larger of two values, or the first if either is NaN."""
    return where(first < second, second, first)


def any_item(condition: PerItem) -> bool:
    """Return whether a condition holds for at least one item."""
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


class RuleChecker:
    """Holds the values of one or more items, and collects the faults and warnings that the rules find.

    Attributes:
        values: The items' values, by field name. A field that no item gives may be absent.
        faults: Pairs of a condition, which is true for the items at fault, and the fault.
        conflicting_alternatives: The faults that come from giving one quantity twice, as with weekly and daily demand.
        warnings: For each item, the sum of the bits of its warnings.
    """

    def __init__(self, values: Mapping[str, PerItem]) -> None:
        self.values = values
        self.faults: list[tuple[PerItem, Fault]] = []
        self.conflicting_alternatives: list[Fault] = []
        self.warnings: PerItem = or_else(self.get("input_warnings"), 0.0)

    def warn(self, condition: PerItem, code: str) -> None:
        """Add the warning with this code to the items where the condition holds."""
        self.warnings = self.warnings + condition * BIT[code]

    def get(self, name: str) -> PerItem:
        """Return a field's values, or NaN if no item gives it."""
        return self.values.get(name, NAN)

    def refuse(
        self, condition: PerItem, fields: Iterable[str], code: str, message_code: str, /, **parameters: Any
    ) -> list[Fault]:
        """Record a fault against each of the fields, for the items where the condition holds. Return the new faults.

        `code` is the fault's code, such as `conflict`. `message_code` and `parameters` are passed to `say`. The rules
        run on every request, so the message is built only when some item breaks the rule.
        """
        if not any_item(condition):
            return []
        message = say(message_code, **parameters)
        faults = [Fault(field, code, message) for field in fields]
        self.faults += [(condition, fault) for fault in faults]
        return faults

    def require(self, value: PerItem, field: str, message_code: str, when: PerItem = True) -> None:
        """Record that `field` is required, for the items that lack `value` and for which `when` is true."""
        self.refuse(when & (value != value), [field], "required", message_code)

    def one_of(self, factors: Mapping[str, float]) -> PerItem:
        """Return the value of whichever alternative each item gives, in a common unit, or NaN if it gives none.

        `factors` has, for each alternative field, the factor that converts it to the common unit. An item that gives
        more than one is refused.
        """
        present = [name for name in factors if name in self.values]
        value = NAN
        for name in present:
            value = or_else(value, self.values[name] * factors[name])
        if len(present) > 1:
            several = sum(1 * is_given(self.values[name]) for name in present) > 1
            for name in present:
                at_fault = several & is_given(self.values[name])
                self.conflicting_alternatives += self.refuse(
                    at_fault, [name], "conflict", "give_only_one", fields=[*factors]
                )
        return value
