"""Policies near the optimal ones, and the share of demand that the model expects them to leave short.

Calibration tries many spreads at many origins, which `solve` would take too long over. It only compares what a
policy promises with what it delivers, so the policy need not be the cheapest as long as its promise is right.
"""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.histories import Histories
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.engine.simulation.ordering import Simulation
from orderpoint.engine.simulation.shortage_model import Flow, Shortfall
from orderpoint.engine.stockouts import PER_OCCASION, PER_UNIT, PER_UNIT_YEAR, PER_YEAR, STOCKOUT_COSTS

# The shares short that a priced item chooses among, roughly. The first stands for the lowest reorder point.
_CHOICES = np.array([0.99, 0.7, 0.45, 0.28, 0.17, 0.1, 0.055, 0.03, 0.014, 0.005, 0.001, 0.0001])[:, None, None]
_LOG_PRICES, _HALVINGS = (-25.0, 35.0), 12
_NEWTON_STEPS = 3
_COUNTS = np.array([float(kind.counts) for kind in DISTRIBUTIONS.values()])


class QuickPolicies(NamedTuple):
    """Origins by items."""

    quantity: Floats
    reorder_point: Floats
    share_short: Floats
    share_late: Floats  # of the orders, where cycle service is all that the item aims at; NaN elsewhere
    shortage_size: Floats  # about how many units go short together
    prices: Floats  # for a unit short, that meet the aim at each origin; 0 with no aim


def quick_policies(
    histories: Histories,
    simulation: Simulation,
    mean: Floats,
    variance: Floats,
    catalogue_target: CatalogueTarget | None,
    weights: Floats,
) -> QuickPolicies:
    """For this demand a period. Each item counts `weights` times towards the aim."""
    active = mean > 0
    mean, variance = np.where(active, mean, 1), np.where(active, variance, 1)
    items, terms = histories.items(mean, variance), histories.terms
    # The promise must be about the system that is simulated, so the times are the simulation's.
    lead, review = simulation.lead / simulation.steps, simulation.review / simulation.steps
    # Whole units of a slow mover are counts, which never scatter less than a Poisson's.
    counts = _COUNTS[items.distribution.astype(int)].reshape(mean.shape)
    lump = np.maximum(variance / mean, counts + 1e-10 * mean)
    in_lead_variance = lump * mean * lead + (mean * terms.lead_std) ** 2
    flow = Flow(mean * review, lump, mean * lead, in_lead_variance, counts)
    shortfall = Shortfall(flow)

    def column(values: Floats) -> Floats:
        return values.reshape(mean.shape)

    quantity = _quantity(items, flow.undershoot.ravel(), shortfall.std.ravel()).reshape(mean.shape)
    # Whole positions from r + 1 to r + Q are spread like those from r + ½ to r + Q + ½.
    lowest = np.maximum(column(items.mean + items.min_safety_stock), column(-items.allow_no_stock) + counts / 2)
    r = np.maximum(lowest, _meet_fill_rate(shortfall, quantity, column(items.target_fill_rate)))
    cycle_target = column(items.target_cycle_service_level)
    late = flow.before_arrival(quantity) if cycle_target.any() else None
    if late:
        r = np.where(cycle_target > 0, np.maximum(r, late.exceeded(1 - cycle_target.clip(1e-9))), r)
    price = _stockout_price(items, shortfall.std.ravel()).reshape(mean.shape)
    prices = np.zeros((len(mean), 1))
    if catalogue_target or price.any():
        choices = np.maximum(shortfall.guess(_CHOICES, quantity), r)
        choices[0] = r
        share, _ = shortfall.at(quantity, choices)
        in_transit = mean * (lead + review / 2)
        stock = np.maximum(choices + quantity / 2 - in_transit + share * np.minimum(in_transit, shortfall.std), 0)
        short = share * mean * histories.per_year
        cost = stock * column(items.holding_cost) + price * short
        if catalogue_target:
            unit_cost = np.nan_to_num(terms.unit_cost)
            short = short * unit_cost if catalogue_target.by_value else short
            demand = mean * histories.per_year * (unit_cost if catalogue_target.by_value else 1)
            prices = _prices_for_target(catalogue_target, cost, short, stock * unit_cost, demand, weights * active)
            cost += prices * short
        r = np.take_along_axis(choices, cost.argmin(axis=0)[None], axis=0)[0]
    share_short, _ = shortfall.at(quantity, r)
    by_cycles = (cycle_target > 0) & (column(items.target_fill_rate) == 0) & (price == 0) & (catalogue_target is None)
    share_late = np.where(by_cycles, late.tail(r)[0] if late else 0, np.nan)
    return QuickPolicies(quantity * active, r * active, share_short, share_late, shortfall.std, prices[:, 0])


def _quantity(items: Items, undershoot: Floats, std: Floats) -> Floats:
    wilson = np.sqrt(2 * items.order_cost * items.annual_demand / items.holding_cost)
    # Where every lump brings an order anyway, a larger Q saves none.
    quantity = np.where(wilson > 1.2 * undershoot, wilson + 0.3 * np.minimum(std, wilson), 0.1 * std)
    for most in (items.max_order_quantity, items.max_cover_days * items.annual_demand / 365):
        quantity = np.where(most > 0, np.minimum(quantity, most), quantity)
    least = np.maximum(np.maximum(items.min_order_quantity, items.order_multiple), items.whole_units)
    return np.asarray(np.maximum(np.maximum(quantity, least), 1e-3 * (std + undershoot)))


def _meet_fill_rate(shortfall: Shortfall, quantity: Floats, target: Floats) -> Floats:
    if not target.any():
        return np.full(target.shape, -np.inf)
    allowed = np.where(target > 0, 1 - target, 0.5)
    # Newton's steps on the logarithm of the share short, which is nearly straight.
    r = shortfall.guess(allowed, quantity)
    for _ in range(_NEWTON_STEPS):
        share, slope = shortfall.at(quantity, r)
        r = r + np.clip(np.log(share / allowed) * share / slope, -2 * shortfall.std - quantity, shortfall.std)
    return np.where(target > 0, r, -np.inf)


def _stockout_price(items: Items, std: Floats) -> Floats:
    """Every stockout cost as one for each unit short. A shortage is taken as half a deviation."""
    size, demand = std / 2, items.annual_demand
    costs = dict(zip(STOCKOUT_COSTS, items.stockout_costs, strict=True))
    return np.asarray(
        costs[PER_UNIT] + costs[PER_OCCASION] / size + (costs[PER_YEAR] + costs[PER_UNIT_YEAR] * size) / demand
    )


def _prices_for_target(
    catalogue_target: CatalogueTarget, cost: Floats, short: Floats, value: Floats, demand: Floats, weights: Floats
) -> Floats:
    """By bisection at every origin at once. The cost, units short and stock value are those of each choice."""
    if catalogue_target.fill_rate is not None:
        surplus = ((1 - catalogue_target.fill_rate) * demand - short) * weights
    else:
        surplus = value * weights - (catalogue_target.stock_budget or 0) / weights.shape[1]
    # With the choices last, each item's lie together in memory.
    cost, short, surplus = (np.moveaxis(figure, 0, -1).copy() for figure in (cost, short, surplus))
    low, high = (np.full((len(cost), 1, 1), end) for end in _LOG_PRICES)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        chosen = (cost + np.exp(middle) * short).argmin(axis=-1, keepdims=True)
        enough = np.take_along_axis(surplus, chosen, axis=-1).sum(axis=1, keepdims=True) >= 0
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.asarray(np.exp(high[:, 0]))
