"""Sorts items into cases: groups that share a distribution, a cost model and a method."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import METHODS, Items
from orderpoint.engine.numerics.arrays import Selection
from orderpoint.engine.stockouts import PER_OCCASION, PER_UNIT, STOCKOUT_COSTS, StockoutCost

_THESIS_DISTRIBUTIONS = ("normal", "exponential", "triangular", "uniform")
_NEED_ITERATION = {("normal", "occasion"), ("normal", "unit"), ("triangular", "unit")}


@dataclass(frozen=True)
class Case:
    distribution: str
    requested_method: str
    costs: tuple[StockoutCost, ...]
    has_demand: bool
    constant: bool
    exact: bool
    whole: bool
    cycle_target: bool
    fill_target: bool
    limited: bool
    in_packs: bool
    has_current: bool

    @cached_property
    def thesis_case(self) -> tuple[str, str] | None:
        """The distribution and the stockout cost, if this is one of the thesis's eight cases."""
        extended = self.exact or self.cycle_target or self.fill_target or self.limited or self.in_packs
        if extended or self.costs not in ((PER_OCCASION,), (PER_UNIT,)):
            return None
        return (self.distribution, self.costs[0].name) if self.distribution in _THESIS_DISTRIBUTIONS else None

    @property
    def floor_decides(self) -> bool:
        """Nothing rewards an r above the floor, which includes any cycle-service target."""
        return not self.costs and not self.fill_target

    @cached_property
    def recommended_method(self) -> str:
        """Table 7 of the thesis, extended."""
        closed_form = self.thesis_case is not None and self.thesis_case not in _NEED_ITERATION
        if closed_form or (self.floor_decides and not self.exact) or not self.has_demand:
            return "analytic"
        return "pattern_search"

    @property
    def method(self) -> str:
        return self.recommended_method if self.requested_method == "auto" else self.requested_method


def classify(items: Items) -> list[tuple[Case, Selection]]:
    flags = [
        items.annual_demand,
        items.constant,
        items.exact,
        items.whole_units,
        items.target_cycle_service_level,
        items.target_fill_rate,
        items.min_order_quantity + items.max_order_quantity,
        items.order_multiple,
        items.current_order_quantity,
        *items.stockout_costs,
    ]
    keys = _BITS @ (np.array(flags) > 0) + (items.distribution * 8 + items.method)
    if len(keys) == 1 or (len(keys) and keys.min() == keys.max()):
        return [(_case(int(keys[0])), slice(None))]
    return [(_case(int(key)), np.flatnonzero(keys == key)) for key in np.unique(keys)]


_CASE_FLAGS = 9
_BITS = 256 << np.arange(_CASE_FLAGS + len(STOCKOUT_COSTS))


@cache
def _case(key: int) -> Case:
    flags = [bool(key & bit) for bit in _BITS]
    costs = tuple(cost for cost, given in zip(STOCKOUT_COSTS, flags[_CASE_FLAGS:], strict=True) if given)
    distribution, method = divmod(key % 256, 8)
    return Case(list(DISTRIBUTIONS)[distribution], METHODS[method], costs, *flags[:_CASE_FLAGS])
