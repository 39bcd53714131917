"""The performance of policies in a simulation: the service that they gave, and what it cost."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.price_breaks import at_price_for
from orderpoint.engine.simulation.ordering import simulate
from orderpoint.engine.simulation.scenario import Scenario
from orderpoint.engine.stockouts import STOCKOUT_COSTS


class Performance(NamedTuple):
    """Totals over all the simulated items. The two figures by value are None if no item has a unit cost."""

    fill_rate: float
    fill_rate_by_value: float | None
    average_stock_value: float | None
    annual_cost: float  # of holding, ordering and any stockout costs


def simulate_performance(
    scenario: Scenario, periods_per_year: float, items: Items, weights: Floats, quantity: Floats, r: Floats
) -> Performance | None:
    """Simulates the policies and sums up the periods after each item's warm-up. None if those had no demand.

    Q and r are origins by items, and `items` has all the items for one origin after another. Each item counts
    `weights` times. Stock is valued at the price that its order quantity earns.
    """
    stock = simulate(scenario, quantity, r)
    counted = stock.counted * weights
    demand, short = stock.demand * counted, stock.units_short * counted
    if not demand.any():
        return None
    averaging_weight = counted / np.maximum(stock.counted.sum(axis=0), 1)

    def by_period(column: Floats) -> Floats:
        return np.asarray(np.nan_to_num(column).reshape(quantity.shape)[scenario.origin_in_force])

    def mean_cost(amount: Floats, price: Floats) -> float:
        """Amount times price, averaged over each item's periods and summed over the items."""
        return float((amount * averaging_weight * by_period(price)).sum())

    paid = at_price_for(items, quantity.ravel())
    cost = mean_cost(stock.on_hand, paid.holding_cost) + mean_cost(stock.orders * periods_per_year, items.order_cost)
    cost += sum(
        mean_cost(getattr(stock, kind.simulated) * (1 if kind.timed else periods_per_year), price)
        for kind, price in zip(STOCKOUT_COSTS, items.stockout_costs, strict=True)
    )
    unit_cost = by_period(paid.unit_cost)
    demand_value = (demand * unit_cost).sum()
    return Performance(
        fill_rate=float(1 - short.sum() / demand.sum()),
        fill_rate_by_value=float(1 - (short * unit_cost).sum() / demand_value) if demand_value else None,
        average_stock_value=mean_cost(stock.on_hand, paid.unit_cost) if unit_cost.any() else None,
        annual_cost=cost,
    )
