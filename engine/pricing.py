"""Turns Q and r into a policy: its costs, its service and its warnings."""

import numpy as np

from orderpoint.engine.distributions.base import Tail
from orderpoint.engine.distributions.smooth import Normal
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import NOISE, Floats, Ints, Mask
from orderpoint.engine.optimisation import Optimisation
from orderpoint.engine.position_averages import NARROW, PositionAverages
from orderpoint.engine.warnings import BIT

FIGURES = (
    "order_quantity",
    "reorder_point",
    "safety_stock",
    "safety_factor",
    "annual_cost",
    "annual_ordering_cost",
    "annual_holding_cost",
    "annual_stockout_cost",
    "cycle_service_level",
    "fill_rate",
    "orders_per_year",
)
CURRENT_FIGURES = ("current_annual_cost", "current_fill_rate", "annual_saving")


Figures = dict[str, Floats]


def price(model: Optimisation, items: Items, quantity: Floats, r: Floats) -> tuple[Figures, Ints]:
    """The figures of these policies by name, and their warnings' bits."""
    case, lead_demand = model.case, model.lead_demand
    if case.in_packs and not case.whole:
        # Three packs of 0.1 are 0.3, not 0.30000000000000004.
        quantity = np.array([float(f"{value:.15g}") for value in quantity.tolist()])
    averages, tail = model.averages(quantity, r), lead_demand.tail(r)
    costs = model.breakdown(quantity, r, averages)
    total = costs.total
    if case.exact:
        error = model.holding_cost * _on_hand_error(model, quantity, averages, tail)
        total = np.where(error > 1e-4 * total, np.nan, total)
    cycle_service, fill_rate = 1 - tail.survival, 1 - averages.shortfall
    if case.cycle_target:
        cycle_service = _without_noise(cycle_service, items.target_cycle_service_level)
    if case.fill_target:
        fill_rate = _without_noise(fill_rate, items.target_fill_rate)
    safety_stock = r - lead_demand.mean
    figures = {
        "order_quantity": quantity,
        "reorder_point": r,
        "safety_stock": safety_stock,
        "safety_factor": safety_stock * np.nan if case.constant else safety_stock / lead_demand.std,
        "annual_cost": total,
        "annual_ordering_cost": costs.ordering,
        "annual_holding_cost": costs.holding,
        "annual_stockout_cost": costs.stockout,
        "cycle_service_level": cycle_service,
        "fill_rate": fill_rate,
        "orders_per_year": model.demand / quantity,
    }

    warnings = (fill_rate < 0.5) * BIT["low_fill_rate"]
    at_floor = r == model.safety_floor
    if at_floor.any():
        lower_is_better = _lower_is_better(model, items, quantity, r, total)
        warnings += (at_floor & lower_is_better) * BIT["safety_stock_floor"]
    if isinstance(lead_demand, Normal):
        warnings += (lead_demand.std > lead_demand.mean / 2) * BIT["normal_demand_negative"]
    if not case.exact:
        exact = model.exact_breakdown(quantity, averages).total
        warnings += (abs(total - exact) > 0.05 * exact) * BIT["classic_cost_inaccurate"]
    if case.has_current:
        cost, current_fill_rate = _price_current(model, items)
        figures |= {"current_annual_cost": cost, "current_fill_rate": current_fill_rate, "annual_saving": cost - total}
        warnings += np.isnan(cost) * BIT["current_policy_not_priced"]
    return figures, warnings


def price_without_demand(model: Optimisation, items: Items) -> tuple[Figures, Ints]:
    zero = np.zeros(len(items))
    figures = dict.fromkeys(FIGURES, zero)
    figures |= {"safety_factor": zero * np.nan, "cycle_service_level": zero + 1, "fill_rate": zero + 1}
    if model.case.has_current:
        # The stock that the current policy keeps, which nothing ever uses.
        stock = (items.current_order_quantity + (model.exact and model.lead_demand.counts)) / 2
        cost = model.holding_cost * np.maximum(stock + items.current_reorder_point, 0)
        figures |= {"current_annual_cost": cost, "current_fill_rate": zero + 1, "annual_saving": cost}
    return figures, np.full(len(items), BIT["no_demand"])


def _price_current(model: Optimisation, items: Items) -> tuple[Floats, Floats]:
    quantity, r = items.current_order_quantity, items.current_reorder_point
    averages = model.averages(quantity, r)
    cost = model.breakdown(quantity, r, averages).total
    if not model.exact:
        cost = np.where(r >= model.lead_demand.mean * (1 - NOISE), cost, np.nan)
    return cost, 1 - averages.shortfall


def _on_hand_error(model: Optimisation, quantity: Floats, averages: PositionAverages, tail: Tail) -> Floats:
    """Far below the mean, stock on hand is a small difference of large numbers, and rounding can swamp it."""
    largest = np.where(averages.on_hand > 0, tail.second_loss / (quantity + NARROW * model.lead_demand.std), tail.loss)
    return 2e-16 * largest * (averages.shortfall > 0.5)


def _without_noise(service: Floats, target: Floats) -> Floats:
    """A target of 0.9 that is met exactly must not read as 0.8999999999999999."""
    return np.where(target - service < 2 * NOISE, np.maximum(service, target), service)


def _lower_is_better(model: Optimisation, items: Items, quantity: Floats, r: Floats, cost: Floats) -> Mask:
    lower = np.maximum(r - (1 if model.whole else 1e-4 * model.stride(quantity)), 0)
    case = model.case
    averages = model.averages(quantity, lower) if case.cycle_target or case.fill_target else None
    better = model.breakdown(quantity, lower, averages).total < cost
    if averages:
        better &= model.target_margin(model.lead_demand.tail(lower).survival, items.target_cycle_service_level) >= 0
        if model.whole:  # a continuous Q could rise to meet the fill rate at the lower r
            better &= model.target_margin(averages.shortfall, items.target_fill_rate) >= 0
    return better
