"""What a set of policies adds up to."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.solve import Policies


class Totals(NamedTuple):
    """Each is a plain sum, so the totals of chunks add up. An item with no unit cost has no value."""

    demand: float  # units a year
    short: float  # of them, those not met from stock
    demand_value: float
    short_value: float
    stock_value: float
    cost: float

    @property
    def fill_rate(self) -> float:
        return 1 - self.short / self.demand if self.demand else 1.0

    @property
    def fill_rate_by_value(self) -> float:
        return 1 - self.short_value / self.demand_value if self.demand_value else 1.0


def totals_of(policies: Policies, weights: Floats | float = 1.0, *, current: bool = False) -> Totals:
    """Over the items that have an answer; with `current`, of today's policies, over the items that have one."""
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
