"""Nearly optimal policies that are quick to find, with the shortages that the model expects of them.

Calibration tries several variance factors at many forecast origins, which would take `solve` too long. It only compares
a policy's expected shortages with its simulated ones. So the policy need not be the cheapest, as long as that
expectation is right.
"""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.histories import Histories
from orderpoint.engine.items import DAYS_A_YEAR, Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.engine.simulation.scenario import Scenario
from orderpoint.engine.simulation.shortage_model import DemandMoments, ShortageModel
from orderpoint.engine.stockouts import STOCKOUT_COSTS

# An item whose shortages have a price takes the cheapest of the reorder points that leave about these shares of demand
# short. The first is a placeholder for the item's lowest allowed reorder point.
_CANDIDATE_SHORTFALLS = np.array([0.99, 0.7, 0.45, 0.28, 0.17, 0.1, 0.055, 0.03, 0.014, 0.005, 0.001, 0.0001])
# The range of log(shortage price) in which a catalogue target is sought, and how many times that range is halved.
_LOG_PRICE_RANGE, _BISECTIONS = (-25.0, 35.0), 12
_NEWTON_STEPS = 3
_IS_DISCRETE = np.array([float(kind.discrete) for kind in DISTRIBUTIONS.values()])


class QuickPolicies(NamedTuple):
    """Policies and their expected shortages, as origins by items. `prices` has one value for each origin."""

    quantity: Floats
    reorder_point: Floats
    shortfall: Floats  # the expected 1 − fill rate
    share_late: Floats  # the expected 1 − cycle service level, where that is the item's only goal; NaN elsewhere
    shortage_size: Floats  # about how many units are short in one stockout
    prices: Floats  # the price for a unit short that meets the catalogue target; 0 if there is no such target


def quick_policies(
    histories: Histories,
    scenario: Scenario,
    mean: Floats,
    variance: Floats,
    catalogue_target: CatalogueTarget | None,
    weights: Floats,
) -> QuickPolicies:
    """Policies for this `mean` and `variance` of a period's demand, which are origins by items.

    Q is close to the EOQ. r is the lowest that meets the item's service targets, or a higher one if stockout costs or
    the catalogue target make that cheaper. Each item counts `weights` times towards the catalogue target. An item with
    a mean of 0 gets Q = r = 0.
    """
    has_demand = mean > 0
    mean, variance = np.where(has_demand, mean, 1), np.where(has_demand, variance, 1)
    items, parameters = histories.items(mean, variance), histories.parameters

    def by_origin(column: Floats) -> Floats:
        return column.reshape(mean.shape)

    # The expected shortages must be those of the system that is simulated, so the times are the scenario's.
    lead, review = (steps / scenario.steps_per_period for steps in (scenario.lead_time, scenario.review_interval))
    # A slow mover's demand is a count of whole units, which never varies less than a Poisson variable does.
    discrete = by_origin(_IS_DISCRETE[items.distribution.astype(int)])
    dispersion = np.maximum(variance / mean, discrete + 1e-10 * mean)
    lead_time_variance = dispersion * mean * lead + (mean * parameters.lead_time_std) ** 2
    moments = DemandMoments(mean * review, dispersion, mean * lead, lead_time_variance, discrete)
    model = ShortageModel(moments)

    quantity = by_origin(_order_quantity(items, moments.mean_undershoot.ravel(), model.std.ravel()))
    # Whole positions from r + 1 to r + Q behave like continuous ones from r + ½ to r + Q + ½.
    lowest = np.maximum(by_origin(items.mean + items.min_safety_stock), by_origin(-items.allow_no_stock) + discrete / 2)
    fill_target, cycle_target = by_origin(items.target_fill_rate), by_origin(items.target_cycle_service_level)
    r = np.maximum(lowest, _reorder_point_for_fill_rate(model, quantity, fill_target))
    before_arrival = moments.demand_before_arrival(quantity) if cycle_target.any() else None
    if before_arrival:
        r = np.where(cycle_target > 0, np.maximum(r, before_arrival.upper_quantile(1 - cycle_target.clip(1e-9))), r)

    own_price, prices = by_origin(_price_per_unit_short(items, model.std.ravel())), np.zeros((len(mean), 1))
    if catalogue_target or own_price.any():
        candidates = np.maximum(model.rough_reorder_point(_CANDIDATE_SHORTFALLS[:, None, None], quantity), r)
        candidates[0] = r
        share, _ = model.shortfall(quantity, candidates)
        drawdown = mean * (lead + review / 2)  # the mean of the inventory position less the net stock
        stock = np.maximum(candidates + quantity / 2 - drawdown + share * np.minimum(drawdown, model.std), 0)
        short = share * mean * histories.periods_per_year
        cost = stock * by_origin(items.holding_cost) + own_price * short
        if catalogue_target:
            unit_cost = np.nan_to_num(parameters.unit_cost)
            unit_weight = unit_cost if catalogue_target.by_value else 1
            short, demand = short * unit_weight, mean * histories.periods_per_year * unit_weight
            prices = _prices_for_target(catalogue_target, cost, short, stock * unit_cost, demand, weights * has_demand)
            cost += prices * short
        r = np.take_along_axis(candidates, cost.argmin(axis=0)[None], axis=0)[0]
    shortfall, _ = model.shortfall(quantity, r)
    only_cycle_target = (cycle_target > 0) & (fill_target == 0) & (own_price == 0) & (catalogue_target is None)
    share_late = np.where(only_cycle_target, before_arrival.tail(r)[0] if before_arrival else 0, np.nan)
    return QuickPolicies(quantity * has_demand, r * has_demand, shortfall, share_late, model.std, prices[:, 0])


def _order_quantity(items: Items, undershoot: Floats, std: Floats) -> Floats:
    """The EOQ, raised a little for uncertain demand and kept within the item's order limits."""
    eoq = np.sqrt(2 * items.order_cost * items.annual_demand / items.holding_cost)
    # Where nearly every sale triggers an order anyway, a larger Q saves no orders.
    quantity = np.where(eoq > 1.2 * undershoot, eoq + 0.3 * np.minimum(std, eoq), 0.1 * std)
    for largest in (items.max_order_quantity, items.max_cover_days * items.annual_demand / DAYS_A_YEAR):
        quantity = np.where(largest > 0, np.minimum(quantity, largest), quantity)
    smallest = np.maximum(np.maximum(items.min_order_quantity, items.order_multiple), items.whole_units)
    return np.asarray(np.maximum(np.maximum(quantity, smallest), 1e-3 * (std + undershoot)))


def _reorder_point_for_fill_rate(model: ShortageModel, quantity: Floats, target: Floats) -> Floats:
    """The r that gives the target fill rate, or −inf where the target is 0."""
    if not target.any():
        return np.full(target.shape, -np.inf)
    allowed = np.where(target > 0, 1 - target, 0.5)
    # Newton's method works on the logarithm of the shortfall, which is nearly linear in r.
    r = model.rough_reorder_point(allowed, quantity)
    for _ in range(_NEWTON_STEPS):
        share, slope = model.shortfall(quantity, r)
        r = r + np.clip(np.log(share / allowed) * share / slope, -2 * model.std - quantity, model.std)
    return np.where(target > 0, r, -np.inf)


def _price_per_unit_short(items: Items, std: Floats) -> Floats:
    """All of an item's stockout costs as one price for a unit short. A shortage is taken as half of `std` in size."""
    events, timed = np.zeros((2, len(items)))
    for kind, price in zip(STOCKOUT_COSTS, items.stockout_costs, strict=True):
        total = timed if kind.timed else events
        total += kind.per_unit_short(price, std / 2)
    return np.asarray(events + timed / items.annual_demand)


def _prices_for_target(
    catalogue_target: CatalogueTarget, cost: Floats, short: Floats, value: Floats, demand: Floats, weights: Floats
) -> Floats:
    """The price for a unit short that meets the catalogue target, found by bisection at all origins at once.

    The annual `cost`, the annual units `short` and the stock `value` are candidates by origins by items.
    """
    # Summed over the items, the surplus is 0 or more once the price is high enough.
    if catalogue_target.fill_rate is not None:
        surplus = ((1 - catalogue_target.fill_rate) * demand - short) * weights
    else:
        surplus = value * weights - (catalogue_target.stock_budget or 0) / weights.shape[1]
    # With the candidates on the last axis, each item's lie together in memory, which is faster.
    cost, short, surplus = (np.moveaxis(figure, 0, -1).copy() for figure in (cost, short, surplus))
    low, high = (np.full((len(cost), 1, 1), end) for end in _LOG_PRICE_RANGE)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        chosen = (cost + np.exp(middle) * short).argmin(axis=-1, keepdims=True)
        enough = np.take_along_axis(surplus, chosen, axis=-1).sum(axis=1, keepdims=True) >= 0
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.asarray(np.exp(high[:, 0]))
