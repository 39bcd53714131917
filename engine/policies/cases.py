"""Groups items into cases. The items of one case use the same formulas, so they can be solved as one set of arrays."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import METHODS, Items
from orderpoint.engine.numerics.arrays import Floats, Mask, Selection
from orderpoint.engine.stockouts import PER_OCCASION, PER_UNIT, STOCKOUT_COSTS, StockoutCost

_THESIS_DISTRIBUTIONS = ("normal", "exponential", "triangular", "uniform")
# The thesis's cases that have no closed form.
_NEED_ITERATION = {("normal", "occasion"), ("normal", "unit"), ("triangular", "unit")}

_NORMAL, _POISSON = (list(DISTRIBUTIONS).index(name) for name in ("normal", "poisson"))
_CONTINUOUS = [position for position, kind in enumerate(DISTRIBUTIONS.values()) if not kind.discrete]
# A review period is long if its mean demand is over this many standard deviations of the demand over L + R. At this
# length, the two ways in which `review` averages over time are equally accurate.
_LONG_REVIEW = 1.5


@dataclass(frozen=True)
class Case:
    """What a group of items have in common: the distribution, the method, and which costs and constraints apply."""

    distribution: str
    requested_method: str
    stockout_kinds: tuple[StockoutCost, ...]  # those that are charged; a shortage price counts as a cost per unit
    has_demand: bool
    constant: bool  # lead-time demand does not vary
    exact: bool  # the cost model is the exact one
    whole: bool  # Q and r must be whole numbers
    cycle_target: bool  # there is a target for the cycle service level
    fill_target: bool  # there is a target for the fill rate
    has_order_limits: bool  # Q has a minimum, a maximum, a limit on its days of cover, or price breaks
    in_packs: bool  # Q must be a multiple of a pack size
    has_current: bool  # there is a policy in use today to compare with
    has_breaks: bool  # there are price breaks
    has_shortage_price: bool  # a catalogue target charges for each unit short
    reviewed: bool  # review is periodic
    # These three describe the demand from one review to the next.
    constant_in_review: bool  # it does not vary
    long_review: bool  # its mean is large, as _LONG_REVIEW defines
    wide_normal_in_review: bool  # it is normal, with a standard deviation over half its mean

    @property
    def discrete_q(self) -> bool:
        """Whether Q must be a multiple of something: one unit, or a pack."""
        return self.whole or self.in_packs

    @cached_property
    def charges_occasions(self) -> bool:
        """Whether some stockout cost is charged for each time that stock runs out, whatever that cost is called."""
        return any(kind.counts_occasions for kind in self.stockout_kinds)

    @cached_property
    def thesis_case(self) -> tuple[str, str] | None:
        """The names of the distribution and the stockout cost, if this is one of the thesis's eight cases.

        Those have the classic cost model, one of four distributions, a cost either per occasion or per unit short, and
        no service target or order limit.
        """
        extended = self.exact or self.cycle_target or self.fill_target or self.has_order_limits or self.in_packs
        if extended or self.stockout_kinds not in ((PER_OCCASION,), (PER_UNIT,)):
            return None
        return (self.distribution, self.stockout_kinds[0].name) if self.distribution in _THESIS_DISTRIBUTIONS else None

    @property
    def floor_is_optimal(self) -> bool:
        """Whether the best r is the lowest that meets the floor and any cycle-service target.

        That is so when there is neither a stockout cost nor a fill-rate target to reward a higher one.
        """
        return not self.stockout_kinds and not self.fill_target

    @cached_property
    def recommended_method(self) -> str:
        """The method that `auto` uses: analytic if there is a closed form. This extends Table 7 of the thesis."""
        closed_form = self.thesis_case is not None and self.thesis_case not in _NEED_ITERATION
        if closed_form or (self.floor_is_optimal and not self.exact) or not self.has_demand:
            return "analytic"
        return "pattern_search"

    @property
    def method(self) -> str:
        """The method that will solve these items."""
        return self.recommended_method if self.requested_method == "auto" else self.requested_method


def classify(items: Items) -> list[tuple[Case, Selection]]:
    """Return each case that occurs among the items, with the rows that belong to it."""
    if len(items) == 1:
        # NumPy's scalars are several times quicker than its arrays of one.
        alone = _features(items.take(0))
        return [(_case(tuple(alone), tuple(map(int, alone.values()))), slice(None))]
    features = _features(items)
    names, table = tuple(features), np.array(list(features.values()), dtype=np.int8)

    def case_of(row: int) -> Case:
        return _case(names, tuple(table[:, row].tolist()))

    if (table == table[:, :1]).all():
        return [(case_of(0), slice(None))] if len(items) else []
    keys = np.ravel_multi_index(tuple(table), tuple(table.max(axis=1) + 1))
    groups = (np.flatnonzero(keys == key) for key in np.unique(keys))
    return [(case_of(rows[0]), rows) for rows in groups]


def _features(items: Items) -> dict[str, Floats | Mask]:
    """Return what items must share to be solved together: the distribution, the method, and the flags of `Case`.

    There is also a flag for each kind of stockout cost, under its name.
    """
    first_break = items.price_breaks[..., 0, 0] if items.price_breaks.size else 0 * items.annual_demand
    has_breaks = first_break > 0
    has_limits = items.min_order_quantity + items.max_order_quantity + items.max_cover_days > 0
    return _review_features(items) | {
        "distribution": items.distribution,
        "method": items.method,
        **{kind.name: cost > 0 for kind, cost in zip(STOCKOUT_COSTS, items.stockout_costs, strict=True)},
        PER_UNIT.name: items.stockout_costs[STOCKOUT_COSTS.index(PER_UNIT)] + items.shortage_price > 0,
        "has_shortage_price": items.shortage_price > 0,
        "has_breaks": has_breaks,
        "has_demand": items.annual_demand > 0,
        "constant": items.constant,
        "exact": items.exact,
        "whole": items.whole_units,
        "cycle_target": items.target_cycle_service_level > 0,
        "fill_target": items.target_fill_rate > 0,
        "has_order_limits": has_breaks | has_limits,
        "in_packs": items.order_multiple > 0,
        "has_current": items.current_order_quantity > 0,
    }


def _review_features(items: Items) -> dict[str, Floats | Mask]:
    reviewed = items.review_years > 0
    features = dict.fromkeys(("reviewed", "constant_in_review", "long_review", "wide_normal_in_review"), reviewed)
    if np.count_nonzero(reviewed):
        mean, std, poisson = items.annual_demand * items.review_years, items.review_std, items.distribution == _POISSON
        features["constant_in_review"] = reviewed & (std == 0) & np.isin(items.distribution, _CONTINUOUS)
        features["long_review"] = reviewed & (poisson | (mean > _LONG_REVIEW * np.hypot(items.std, std)))
        features["wide_normal_in_review"] = reviewed & (items.distribution == _NORMAL) & (std > mean / 2)
    return dict(features)


@cache
def _case(names: tuple[str, ...], values: tuple[int, ...]) -> Case:
    features = dict(zip(names, values, strict=True))
    return Case(
        distribution=list(DISTRIBUTIONS)[features.pop("distribution")],
        requested_method=METHODS[features.pop("method")],
        stockout_kinds=tuple(cost for cost in STOCKOUT_COSTS if features.pop(cost.name)),
        **{flag: bool(value) for flag, value in features.items()},
    )
