"""The service that policies gave in a replay, and what it cost."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.histories import Histories
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.price_breaks import at_price_for
from orderpoint.engine.simulation.ordering import Simulation
from orderpoint.engine.stockouts import PER_OCCASION, PER_UNIT, PER_UNIT_YEAR, PER_YEAR, STOCKOUT_COSTS


class Delivered(NamedTuple):
    """Totals are for the whole sample. The figures in money's worth are None if no item has a unit cost."""

    fill_rate: float
    fill_rate_by_value: float | None
    average_stock_value: float | None
    annual_cost: float


def delivered(
    simulation: Simulation, histories: Histories, items: Items, weights: Floats, quantity: Floats, r: Floats
) -> Delivered | None:
    """`items` has the items at each origin, as Q and r do. None if no demand came after a first order could have."""
    course = simulation.run(quantity, r)
    counted = course.counted * weights
    asked, short = course.asked * counted, course.short * counted
    if not asked.any():
        return None
    in_force = np.searchsorted(simulation.origins, simulation.origins[0] + np.arange(len(counted)), side="right") - 1
    share = counted / np.maximum(course.counted.sum(axis=0), 1)

    def by_period(column: Floats) -> Floats:
        return np.asarray(np.nan_to_num(column).reshape(quantity.shape)[in_force])

    def mean_cost(amount: Floats, price: Floats) -> float:
        return float((amount * share * by_period(price)).sum())

    paid, per_year = at_price_for(items, quantity.ravel()), histories.per_year
    charged = {
        PER_OCCASION: course.stockouts * per_year,
        PER_UNIT: course.short * per_year,
        PER_YEAR: course.time_out,
        PER_UNIT_YEAR: course.backorders,
    }
    cost = mean_cost(course.stock, paid.holding_cost) + mean_cost(course.orders * per_year, items.order_cost)
    cost += sum(mean_cost(charged[kind], each) for kind, each in zip(STOCKOUT_COSTS, items.stockout_costs, strict=True))
    value = by_period(paid.unit_cost)
    return Delivered(
        fill_rate=float(1 - short.sum() / asked.sum()),
        fill_rate_by_value=float(1 - (short * value).sum() / (asked * value).sum()) if (asked * value).any() else None,
        average_stock_value=mean_cost(course.stock, paid.unit_cost) if value.any() else None,
        annual_cost=cost,
    )
