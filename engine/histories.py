"""What forecasting starts from: each item's demand by period, and a way to its other terms."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints, Mask

PERIOD_DAYS = {"day": 1.0, "week": 7.0, "month": 365 / 12}
DEFAULT_REPLAN_DAYS = 30
_SAMPLE_ITEMS, _SAMPLE_CELLS = 5000, 2_000_000

# From rows (which may repeat), their annual demand and its deviation, to those rows as the engine takes them.
MakeItems: TypeAlias = Callable[[Ints, Floats, Floats], Items]


class Terms(NamedTuple):
    """What is known of an item whatever its demand. Times are in periods."""

    lead: Floats
    lead_std: Floats
    review: Floats
    unit_cost: Floats  # NaN where there is no price
    holding_cost: Floats
    whole_units: Floats
    negative_binomial: Mask  # asked for by name, so the variance must be above the mean

    @property
    def protection(self) -> Floats:
        """The span that an order must cover: until the order after it arrives."""
        return self.lead + self.review


@dataclass(frozen=True)
class Histories:
    demand: Floats  # items by periods, oldest first; NaN where unknown
    period: str  # in PERIOD_DAYS
    replan_days: float
    keys: Ints  # a hash of each item's id, so that no sample, order or draw depends on the order of the rows
    make_items: MakeItems

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def periods(self) -> int:
        return int(self.demand.shape[1])

    @property
    def period_days(self) -> float:
        return PERIOD_DAYS[self.period]

    @property
    def per_year(self) -> float:
        return 365 / self.period_days

    @property
    def replan_periods(self) -> int:
        return replan_periods(self.period, self.replan_days)

    @cached_property
    def terms(self) -> Terms:
        # With a steady unit a period, demand in the lead time is the lead time.
        items = self.items(np.ones(len(self)), np.zeros(len(self)))
        lead, lead_std = np.nan_to_num(items.mean), np.nan_to_num(items.std)
        review = np.nan_to_num(items.review_years) * self.per_year
        named = items.distribution == list(DISTRIBUTIONS).index("negative_binomial")
        return Terms(lead, lead_std, review, items.unit_cost, items.holding_cost, items.whole_units, named)

    def items(self, mean: Floats, variance: Floats) -> Items:
        """The items with this demand a period. Several lines of figures give the items several times over."""
        rows = np.broadcast_to(np.arange(len(self)), mean.shape).ravel()
        return self.make_items(rows, mean.ravel() * self.per_year, np.sqrt(variance.ravel() * self.per_year))

    def until(self, end: int) -> Self:
        return replace(self, demand=self.demand[:, :end])

    def take(self, rows: Ints) -> Self:
        def make_items(chosen: Ints, demand: Floats, deviation: Floats) -> Items:
            return self.make_items(rows[chosen], demand, deviation)

        return replace(self, demand=self.demand[rows], keys=self.keys[rows], make_items=make_items)

    def in_key_order(self) -> Self:
        return self.take(np.argsort(self.keys, kind="stable"))


def replan_periods(period: str, replan_days: float) -> int:
    return max(round(replan_days / PERIOD_DAYS[period]), 1)


def choose_sample(keys: Ints, periods: int) -> Ints:
    """The rows to learn from. Choosing again among the choices of several chunks gives the whole's choice."""
    size = min(_SAMPLE_ITEMS, _SAMPLE_CELLS // max(periods, 1))
    return np.sort(np.argsort(uniform(keys, 0), kind="stable")[:size])


def uniform(keys: Ints, stream: int) -> Floats:
    """A fixed draw from (0, 1) for each key, by SplitMix64 (Steele, Lea and Flood, 2014)."""
    bits = keys.astype(np.uint64) + np.uint64((stream + 1) * 0x9E3779B97F4A7C15 % 2**64)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray((((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52)
