"""All-units discounts: an order of at least a break's quantity has all its units at that break's price.

Each price is solved as an item of its own, with the break as its minimum order, and the least sum of cost and purchases
wins. No band needs an upper limit: prices only fall, so a Q past the next break does better still in that band.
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
    """The items with the unit cost and the holding cost that go with orders of this size."""
    unit_cost = items.unit_cost
    for least, price in items.price_breaks.transpose(1, 2, 0):
        unit_cost = np.where(quantity >= least * (1 - NOISE), price, unit_cost)
    holding_cost = np.where(items.holding_rate > 0, items.holding_rate * unit_cost, items.holding_cost)
    return replace(items, unit_cost=unit_cost, holding_cost=holding_cost)


def within_band(case: Case, items: Items, least: Floats) -> Items:
    """The items as if they had no breaks, but the price and the minimum order of the band that starts at `least`."""
    limits = order_limits(case, items)
    least = np.maximum(least, limits.least)
    band = replace(at_price_for(items, least), price_breaks=items.price_breaks[:, :0], max_cover_days=0 * least)
    return replace(band, min_order_quantity=least, max_order_quantity=limits.most)


def band_start(items: Items, quantity: Floats) -> Floats:
    """The quantity of the last break that an order of this size reaches, or 0."""
    starts = items.price_breaks[:, :, 0]
    return np.asarray(np.where(quantity[:, None] >= starts * (1 - NOISE), starts, 0).max(axis=1))


def best_of_all_bands(case: Case, items: Items, search: Callable[[ConstrainedModel], Solution]) -> Solution:
    starts = np.column_stack([np.zeros(len(items)), items.price_breaks[:, :, 0]])
    row, band = np.nonzero(starts <= order_limits(case, items).most[:, None] * (1 + NOISE))
    bands = within_band(case, items.take(row), starts[row, band])
    model = ConstrainedModel(case, bands)
    found = search(model)
    total = model.cost(found.quantity, found.reorder_point) + bands.annual_demand * bands.unit_cost
    best = found.take(argmin_by_row(row, total))
    best.evaluations = np.bincount(row, found.evaluations).astype(float)
    return best
