"""Sorts items into cases: groups that share a distribution, a cost model and a method."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import METHODS, Items
from orderpoint.engine.numerics.arrays import Floats, Mask, Selection
from orderpoint.engine.stockouts import PER_OCCASION, PER_UNIT, STOCKOUT_COSTS, StockoutCost

_THESIS_DISTRIBUTIONS = ("normal", "exponential", "triangular", "uniform")
_NEED_ITERATION = {("normal", "occasion"), ("normal", "unit"), ("triangular", "unit")}


@dataclass(frozen=True)
class Case:
    distribution: str
    requested_method: str
    costs: tuple[StockoutCost, ...]
    has_demand: bool
    constant: bool  # demand does not vary
    exact: bool
    whole: bool
    cycle_target: bool
    fill_target: bool
    limited: bool  # Q has a minimum or a maximum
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
    """Each case that occurs, with its rows."""
    traits = _traits(items)
    names, table = tuple(traits), np.array(list(traits.values()), dtype=np.int8)

    def case_of(row: int) -> Case:
        return _case(names, tuple(table[:, row].tolist()))

    if len(items) <= 1 or (table == table[:, :1]).all():
        return [(case_of(0), slice(None))] if len(items) else []
    keys = np.ravel_multi_index(tuple(table), tuple(table.max(axis=1) + 1))
    groups = (np.flatnonzero(keys == key) for key in np.unique(keys))
    return [(case_of(rows[0]), rows) for rows in groups]


def _traits(items: Items) -> dict[str, Floats | Mask]:
    """What rows must share to be solved together: two choices, each stockout cost, and the flags of `Case`."""
    return {
        "distribution": items.distribution,
        "method": items.method,
        **{cost.name: price > 0 for cost, price in zip(STOCKOUT_COSTS, items.stockout_costs, strict=True)},
        "has_demand": items.annual_demand > 0,
        "constant": items.constant,
        "exact": items.exact,
        "whole": items.whole_units,
        "cycle_target": items.target_cycle_service_level > 0,
        "fill_target": items.target_fill_rate > 0,
        "limited": items.min_order_quantity + items.max_order_quantity > 0,
        "in_packs": items.order_multiple > 0,
        "has_current": items.current_order_quantity > 0,
    }


@cache
def _case(names: tuple[str, ...], values: tuple[int, ...]) -> Case:
    traits = dict(zip(names, values, strict=True))
    return Case(
        distribution=list(DISTRIBUTIONS)[traits.pop("distribution")],
        requested_method=METHODS[traits.pop("method")],
        costs=tuple(cost for cost in STOCKOUT_COSTS if traits.pop(cost.name)),
        **{flag: bool(value) for flag, value in traits.items()},
    )
