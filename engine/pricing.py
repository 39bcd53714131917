"""Turns Q and r into a policy: its costs, its service and its warnings."""

import numpy as np

from orderpoint.engine.costs import Breakdown
from orderpoint.engine.distributions.smooth import Normal
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import NOISE, Floats, Ints, Mask
from orderpoint.engine.optimisation import Optimisation
from orderpoint.engine.position_averages import Window, window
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


def price(problem: Optimisation, items: Items, quantity: Floats, r: Floats) -> tuple[list[Floats], Ints]:
    """The FIGURES, followed by the CURRENT_FIGURES if there is a current policy, and the warnings' bits."""
    case, lead = problem.case, problem.lead
    if case.in_packs and not case.whole:
        # Three packs of 0.1 are 0.3, not 0.30000000000000004.
        quantity = np.array([float(f"{value:.15g}") for value in quantity.tolist()])
    seen = window(lead, quantity, r)
    costs = problem.breakdown(quantity, r, seen)
    total = costs.total
    if case.exact:
        total = np.where(problem.holding_cost * _on_hand_error(problem, quantity, seen) > 1e-4 * total, np.nan, total)
    cycle_service, fill_rate = 1 - seen.at_reorder_point.survival, 1 - seen.shortfall
    if case.cycle_target:
        cycle_service = _without_noise(cycle_service, items.target_cycle_service_level)
    if case.fill_target:
        fill_rate = _without_noise(fill_rate, items.target_fill_rate)
    safety_stock = r - lead.mean
    safety_factor = safety_stock * np.nan if case.constant else safety_stock / lead.std
    figures = [quantity, r, safety_stock, safety_factor, total, *costs, cycle_service, fill_rate]
    figures.append(problem.demand / quantity)

    warnings = (fill_rate < 0.5) * BIT["low_fill_rate"]
    at_floor = r == problem.safety_floor
    if at_floor.any():
        lower_is_better = _lower_is_better(problem, items, quantity, r, total)
        warnings += (at_floor & lower_is_better) * BIT["safety_stock_floor"]
    if isinstance(lead, Normal):
        warnings += (lead.std > lead.mean / 2) * BIT["normal_demand_negative"]
    if not case.exact:
        exact = problem.exact_breakdown(quantity, seen).total
        warnings += (abs(total - exact) > 0.05 * exact) * BIT["classic_cost_inaccurate"]
    if case.has_current:
        cost, current_fill_rate = _price_current(problem, items)
        figures += [cost, current_fill_rate, cost - total]
        warnings += np.isnan(cost) * BIT["current_policy_not_priced"]
    return figures, warnings


def price_without_demand(problem: Optimisation, items: Items) -> tuple[list[Floats], Ints]:
    zero = np.zeros(len(items))
    figures = [zero, zero, zero, zero * np.nan, zero, *Breakdown(zero, zero, zero), zero + 1, zero + 1, zero]
    if problem.case.has_current:
        # The stock that the current policy keeps, which nothing ever uses.
        stock = (items.current_order_quantity + (problem.exact and problem.lead.counts)) / 2
        cost = problem.holding_cost * np.maximum(stock + items.current_reorder_point, 0)
        figures += [cost, zero + 1, cost]
    return figures, np.full(len(items), BIT["no_demand"])


def _price_current(problem: Optimisation, items: Items) -> tuple[Floats, Floats]:
    quantity, r = items.current_order_quantity, items.current_reorder_point
    seen = window(problem.lead, quantity, r)
    cost = problem.breakdown(quantity, r, seen).total
    if not problem.exact:
        cost = np.where(r >= problem.lead.mean * (1 - NOISE), cost, np.nan)
    return cost, 1 - seen.shortfall


def _on_hand_error(problem: Optimisation, quantity: Floats, seen: Window) -> Floats:
    """Far below the mean, stock on hand is a small difference of large numbers, and rounding can swamp it."""
    tail = seen.at_reorder_point
    largest = np.where(seen.on_hand > 0, tail.second_loss / (quantity + 1e-5 * problem.lead.std), tail.loss)
    return 2e-16 * largest * (seen.shortfall > 0.5)


def _without_noise(service: Floats, target: Floats) -> Floats:
    """A target of 0.9 that is met exactly must not read as 0.8999999999999999."""
    return np.where(target - service < 2 * NOISE, np.maximum(service, target), service)


def _lower_is_better(problem: Optimisation, items: Items, quantity: Floats, r: Floats, cost: Floats) -> Mask:
    lower = np.maximum(r - (1 if problem.whole else 1e-4 * problem.stride(quantity)), 0)
    case = problem.case
    seen = window(problem.lead, quantity, lower) if case.cycle_target or case.fill_target else None
    better = problem.breakdown(quantity, lower, seen).total < cost
    if seen:
        better &= problem.target_margin(seen.at_reorder_point.survival, items.target_cycle_service_level) >= 0
        if problem.whole:  # a continuous Q could rise to meet the fill rate at the lower r
            better &= problem.target_margin(seen.shortfall, items.target_fill_rate) >= 0
    return better
