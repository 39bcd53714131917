"""The input of forecasting and simulation: each item's demand by period, and its other parameters.

A *period* is the day, week or month in which demand is totalled. So the time between two reviews, which `policies`
calls the review period, is called the *review interval* here.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import DAYS_A_YEAR, Items
from orderpoint.engine.numerics.arrays import Floats, Ints, Mask

PERIOD_DAYS = {"day": 1.0, "week": 7.0, "month": DAYS_A_YEAR / 12}
DEFAULT_REPLAN_DAYS = 30
# Limits on the sample that calibration and the replay use. A cell is one period of one item.
_MAX_SAMPLE_ITEMS, _MAX_SAMPLE_CELLS = 5000, 2_000_000

# Builds the solver's input from row numbers (which may repeat), an annual demand for each, and its standard deviation.
MakeItems: TypeAlias = Callable[[Ints, Floats, Floats], Items]


class ItemParameters(NamedTuple):
    """What is known of each item whatever its demand turns out to be. Times are in periods."""

    lead_time: Floats
    lead_time_std: Floats
    review_interval: Floats  # 0 for continuous review
    unit_cost: Floats  # NaN where there is no price
    holding_cost: Floats  # of one unit for a year
    whole_units: Floats  # 1 if Q and r must be whole numbers
    negative_binomial: Mask  # the user asked for this distribution, which needs a variance above the mean

    @property
    def protection_interval(self) -> Floats:
        """The time that an order must cover: from placing it until the next review's order can arrive."""
        return self.lead_time + self.review_interval


@dataclass(frozen=True)
class Histories:
    """The demand histories of some items, all over the same periods."""

    demand: Floats  # in units, as items by periods with the oldest first; NaN where demand is unknown
    period: str  # a key of PERIOD_DAYS
    replan_days: float  # how long a policy stays in force before the next plan replaces it
    keys: Ints  # a hash of each item's id, so that no sample or random draw depends on the order of the rows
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
    def periods_per_year(self) -> float:
        return DAYS_A_YEAR / self.period_days

    @property
    def replan_periods(self) -> int:
        return replan_periods(self.period, self.replan_days)

    @cached_property
    def sales(self) -> Floats:
        """The demand, with 0 where it is unknown."""
        return np.where(np.isnan(self.demand), 0.0, self.demand)

    @cached_property
    def active(self) -> Mask:
        """Marks each item's active periods: those with a known demand, from its first sale on."""
        return np.asarray(~np.isnan(self.demand) & np.logical_or.accumulate(self.sales > 0, axis=1))

    @cached_property
    def parameters(self) -> ItemParameters:
        """Each item's lead time, review interval and costs, read from the items that `make_items` builds."""
        # At a steady demand of one unit a period, the lead-time demand equals the lead time in periods.
        items = self.items(np.ones(len(self)), np.zeros(len(self)))
        lead_time, std = np.nan_to_num(items.mean), np.nan_to_num(items.std)
        review = np.nan_to_num(items.review_years) * self.periods_per_year
        named = items.distribution == list(DISTRIBUTIONS).index("negative_binomial")
        return ItemParameters(lead_time, std, review, items.unit_cost, items.holding_cost, items.whole_units, named)

    @cached_property
    def horizon(self) -> Ints:
        """Each item's forecast horizon: its protection interval, in whole periods and at least 1.

        No forecast sees further than a few years, so a longer interval is taken as three years.
        """
        return np.clip(np.round(self.parameters.protection_interval), 1, 3 * self.periods_per_year).astype(np.int64)

    def items(self, mean: Floats, variance: Floats) -> Items:
        """The solver's input for these items, given the mean and variance of their demand in one period.

        If the arrays are forecast origins by items, the result has all the items for one origin after another.
        """
        rows, year = np.broadcast_to(np.arange(len(self)), mean.shape).ravel(), self.periods_per_year
        return self.make_items(rows, mean.ravel() * year, np.sqrt(variance.ravel() * year))

    def until(self, end: int) -> Self:
        """The same items, with only the periods before `end`."""
        return replace(self, demand=self.demand[:, :end])

    def take(self, rows: Ints) -> Self:
        """The histories of the given rows, which may repeat."""

        def make_items(chosen: Ints, annual_demand: Floats, annual_std: Floats) -> Items:
            return self.make_items(rows[chosen], annual_demand, annual_std)

        return replace(self, demand=self.demand[rows], keys=self.keys[rows], make_items=make_items)

    def in_key_order(self) -> Self:
        """The items sorted by key, so that sums over them do not depend on the order of the file's rows."""
        return self.take(np.argsort(self.keys, kind="stable"))


def replan_periods(period: str, replan_days: float) -> int:
    """The time between two plans, in whole periods and at least 1."""
    return max(round(replan_days / PERIOD_DAYS[period]), 1)


def choose_sample(keys: Ints, periods: int) -> Ints:
    """The row numbers of a random sample of the items with these keys, whose histories are `periods` long.

    The draw depends only on the keys. So sampling each chunk of a catalogue, and then sampling those samples, gives
    the same items as sampling the whole catalogue at once.
    """
    size = min(_MAX_SAMPLE_ITEMS, _MAX_SAMPLE_CELLS // max(periods, 1))
    return np.sort(np.argsort(uniform_draws(keys, 0), kind="stable")[:size])


def uniform_draws(keys: Ints, stream: int) -> Floats:
    """A repeatable random number between 0 and 1 for each key, by SplitMix64 (Steele, Lea and Flood, 2014).

    Each use has a `stream` number of its own, and different streams are independent.
    """
    bits = keys.astype(np.uint64) + np.uint64((stream + 1) * 0x9E3779B97F4A7C15 % 2**64)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray((((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52)
