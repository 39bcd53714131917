"""The exchange curve: the least annual cost at which a catalogue reaches each fill rate, and the stock needed."""

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.catalogue_target import CatalogueTarget, Solver, first_price, with_prices
from orderpoint.engine.policies.totals import Totals, totals_of

# Multiples of a typical shortage price. A first pass at these covers the curve from its low end to beyond 99.9%.
_SURVEY = np.array([0.01, 0.1, 1, 10, 1000])
# The share of demand that should be short at each point of the curve. All are scaled down if the lowest price already
# fills over 80%.
_SHORTFALLS = np.array([0.2, 0.15, 0.1, 0.07, 0.05, 0.035, 0.02, 0.01, 0.005, 0.002])


def exchange_curve(items: Items, target: CatalogueTarget, weights: Floats, solver: Solver) -> list[Totals]:
    """Return the catalogue's totals at up to ten shortage prices, in rising order of fill rate.

    Each point minimises Σ K + p·(units short a year) for its price p, so it lies exactly on the curve. A first pass
    only chooses the prices, to give fill rates of roughly 80% to 99.8%. `target` says only whether to count by units or
    by value. Each item counts `weights` times, and `solver` is `solve` or stands in for it.

    With no safety stock, this item orders its EOQ of 100 at a cost of 100, and fills 1 − 0.3989·30/100 = 88% of demand.
    Each further point of fill rate costs more than the last:

    >>> from orderpoint.engine.policies.solve import solve
    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 1000, "order_cost": 5, "holding_cost": 1, "target_fill_rate": 0.5}
    >>> item |= {"lead_time_demand_mean": 100, "lead_time_demand_std": 30}
    >>> curve = exchange_curve(load_item(item).columns, CatalogueTarget(), np.ones(1), solve)
    >>> [(round(point.fill_rate, 3), round(point.cost)) for point in curve[::3]]
    [(0.88, 100), (0.96, 121), (0.989, 141), (0.999, 168)]
    """

    def totals_at(prices: Floats) -> list[Totals]:
        # Solve for all prices in one call, because on a small sample most of a call's time is overhead.
        repeated = items.take(np.tile(np.arange(len(items)), len(prices)))
        policies = solver(with_prices(repeated, target, prices))
        return [totals_of(policies, np.outer(chosen, weights).ravel()) for chosen in np.eye(len(prices))]

    prices = first_price(items, target, weights) * _SURVEY
    surveyed = totals_at(prices)
    shortfalls = np.maximum([1 - target.fill_rate_of(totals) for totals in surveyed], 1e-12)
    wanted = _SHORTFALLS * min(shortfalls[0] / _SHORTFALLS[0], 1)
    chosen = np.interp(-np.log(wanted), np.maximum.accumulate(-np.log(shortfalls)), np.log(prices))
    points = {target.fill_rate_of(totals): totals for totals in totals_at(np.exp(np.unique(chosen)))}
    return [points[fill_rate] for fill_rate in sorted(points)]
