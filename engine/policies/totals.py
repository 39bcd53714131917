"""The totals of a set of policies: demand, shortages, stock and cost."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.solve import Policies


class Totals(NamedTuple):
    """Sums over items, so the totals of a catalogue's chunks can be added together.

    Values are at unit cost, and an item with no unit cost adds nothing to them. Jobs store the fields by name and by
    position, so neither may change.
    """

    demand: float  # units a year
    short: float  # units a year that are not met from stock
    demand_value: float
    short_value: float
    stock_value: float  # of the average stock
    cost: float  # of ordering, holding and stockouts for a year

    @property
    def fill_rate(self) -> float:
        """The share of the units demanded that is met from stock."""
        return 1 - self.short / self.demand if self.demand else 1.0

    @property
    def fill_rate_by_value(self) -> float:
        """The share of the value demanded that is met from stock."""
        return 1 - self.short_value / self.demand_value if self.demand_value else 1.0


def totals_of(policies: Policies, weights: Floats | float = 1.0, *, current: bool = False) -> Totals:
    """Return the totals over the items that have an answer, counting each item `weights` times.

    With `current`, return those of the policies in use today, over the items that also have such a policy.
    """
    prefix = "current_" if current else ""
    fill_rate = policies[f"{prefix}fill_rate"]
    counted = (policies.no_answer == 0) & np.isfinite(fill_rate)

    def total(values: Floats) -> float:
        return float(np.nansum((weights * values)[counted]))

    demand, unit_cost = policies["annual_demand"], policies["unit_cost"]
    return Totals(
        demand=total(demand),
        short=total(demand * (1 - fill_rate)),
        demand_value=total(demand * unit_cost),
        short_value=total(demand * unit_cost * (1 - fill_rate)),
        stock_value=total(policies[f"{prefix}average_stock_value"]),
        cost=total(policies[f"{prefix}annual_cost"]),
    )
