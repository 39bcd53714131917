"""All-units quantity discounts: an order of at least a break's quantity pays that break's price for all its units.

A *band* is the range of order quantities that pay one price c. Each band is solved as an item of its own, with its
break as the minimum order, and the band with the least K(Q, r) + λ·c wins. No band needs an upper limit: prices only
fall, so a Q beyond the next break costs still less in the next band.

With steady demand, the EOQ of 224 costs 447 a year plus 10,000 in purchases. Ordering 500 costs 590 plus 9,800:

>>> from orderpoint.engine.policies.solve import solve
>>> from orderpoint.schemas.item import load_item
>>> item = {"annual_demand": 1000, "order_cost": 50, "unit_cost": 10, "holding_rate": 0.2}
>>> item |= {"lead_time_demand_mean": 20, "lead_time_demand_std": 0, "target_cycle_service_level": 0.95}
>>> item |= {"price_breaks": [{"quantity": 500, "unit_cost": 9.8}]}
>>> policy = solve(load_item(item).columns).figures_of(0)
>>> [round(policy[name]) for name in ("order_quantity", "annual_cost", "annual_purchase_cost")]
[500, 590, 9800]
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import NOISE, Floats, argmin_by_row
from orderpoint.engine.policies.cases import Case
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.order_limits import order_limits


def at_price_for(items: Items, quantity: Floats) -> Items:
    """Return the items with the unit cost, and so the holding cost, that applies to an order of `quantity` units."""
    unit_cost = items.unit_cost
    for least, price in items.price_breaks.transpose(1, 2, 0):
        unit_cost = np.where(quantity >= least * (1 - NOISE), price, unit_cost)
    holding_cost = np.where(items.holding_rate > 0, items.holding_rate * unit_cost, items.holding_cost)
    return replace(items, unit_cost=unit_cost, holding_cost=holding_cost)


def within_band(case: Case, items: Items, least: Floats) -> Items:
    """Return the items without their breaks, at the price and minimum order of the band from `least` units up."""
    limits = order_limits(case, items)
    least = np.maximum(least, limits.least)
    band = replace(at_price_for(items, least), price_breaks=items.price_breaks[:, :0], max_cover_days=0 * least)
    return replace(band, min_order_quantity=least, max_order_quantity=limits.most)


def band_start(items: Items, quantity: Floats) -> Floats:
    """Return the quantity of the highest break that an order of `quantity` units reaches, or 0 if it reaches none."""
    starts = items.price_breaks[:, :, 0]
    return np.asarray(np.where(quantity[:, None] >= starts * (1 - NOISE), starts, 0).max(axis=1))


def best_of_all_bands(case: Case, items: Items, search: Callable[[ConstrainedModel], Solution]) -> Solution:
    """Solve each band of each item with `search`, and return the policy whose annual cost plus purchases is least."""
    starts = np.column_stack([np.zeros(len(items)), items.price_breaks[:, :, 0]])
    row, band = np.nonzero(starts <= order_limits(case, items).most[:, None] * (1 + NOISE))
    bands = within_band(case, items.take(row), starts[row, band])
    model = ConstrainedModel(case, bands)
    found = search(model)
    total = model.cost(found.quantity, found.reorder_point) + bands.annual_demand * bands.unit_cost
    best = found.take(argmin_by_row(row, total))
    best.evaluations = np.bincount(row, found.evaluations).astype(float)
    return best
