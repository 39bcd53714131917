"""Evaluates a policy: from Q and r, the costs, service levels and stock that an answer reports."""

import numpy as np

from orderpoint.engine.items import DAYS_A_YEAR, Items
from orderpoint.engine.numerics.arrays import NOISE, Floats, Ints
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.position_averages import NARROW, PositionAverages
from orderpoint.engine.policies.price_breaks import at_price_for
from orderpoint.engine.policies.warning_rules import policy_warnings
from orderpoint.engine.warnings import BIT

# The names of an answer's figures. Those that start with "current" describe the policy in use today.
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
STOCK_FIGURES = ("annual_demand", "average_stock", "cover_days")
PRICE_FIGURES = ("unit_cost", "average_stock_value", "annual_purchase_cost")
CURRENT_STOCK_FIGURES = ("current_average_stock", "current_average_stock_value", "current_annual_purchase_cost")

Figures = dict[str, Floats]
# An item gets no answer if floating-point error could change its cost by more than this share.
_MAX_ROUNDING_ERROR = 1e-4


def evaluate(model: ConstrainedModel, items: Items, quantity: Floats, r: Floats) -> tuple[Figures, Ints]:
    """Return the figures of the policies (Q, r) by name, and the bits of their warnings.

    Q, r and stock are in units, costs are for a year, and service levels are fractions. The costs leave out any
    shortage price. `annual_cost` is NaN where it cannot be computed reliably. If the items have price breaks, `model`
    must have the holding cost that goes with this Q.
    """
    case, lead_demand = model.case, model.lead_demand
    if case.in_packs and not case.whole:
        # Three packs of 0.1 are 0.3, not 0.30000000000000004.
        quantity = np.array([float(f"{value:.15g}") for value in quantity.tolist()])
    own_costs = model.without_shortage_price(items)
    averages, orders = model.averages(quantity, r), model.orders_per_year(quantity)
    if (r < 0).any():
        # A position that never rises above 0 holds no stock, but the formulas leave a trace of rounding error.
        no_stock = (quantity + r <= 0) & (averages.on_hand < NOISE * (1 + model.drawdown_mean))
        shortfall = np.where(no_stock, 1, averages.shortfall)
        averages = averages._replace(on_hand=averages.on_hand * ~no_stock, shortfall=shortfall)
    costs = own_costs.breakdown(quantity, r, averages)
    total = costs.total
    if case.exact:
        error = model.holding_cost * _on_hand_error(model, quantity, r, averages)
        total = np.where(error > _MAX_ROUNDING_ERROR * total, np.nan, total)
    cycle_service, fill_rate = 1 - model.stockout_probability(quantity, r, averages), 1 - averages.shortfall
    if case.cycle_target:
        cycle_service = _without_noise(cycle_service, items.target_cycle_service_level)
    if case.fill_target:
        fill_rate = _without_noise(fill_rate, items.target_fill_rate)
    safety_stock = r - lead_demand.mean
    stock = averages.on_hand if case.exact else quantity / 2 + safety_stock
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
        "orders_per_year": orders,
        "cover_days": DAYS_A_YEAR * quantity / model.annual_demand,
        **_stock_and_value(at_price_for(items, quantity) if case.has_breaks else items, stock),
    }
    warnings = policy_warnings(model, items, figures, averages)
    if case.has_current:
        figures |= _evaluate_current(own_costs, items, figures)
        warnings += np.isnan(figures["current_annual_cost"]) * BIT["current_policy_not_priced"]
    return figures, warnings


def evaluate_without_demand(items: Items, *, discrete: bool, has_current: bool) -> tuple[Figures, Ints]:
    """Return the figures and warning bits of items that have no demand, and so order nothing.

    `discrete` says that the exact model is used with a discrete distribution, which adds half a unit to the average
    stock. `has_current` says that the items have a policy in use today.
    """
    zero = np.zeros(len(items))
    figures = dict.fromkeys(FIGURES, zero) | _stock_and_value(items, zero)
    figures |= {"safety_factor": zero * np.nan, "cycle_service_level": zero + 1, "fill_rate": zero + 1}
    if has_current:
        # The current policy still keeps its stock, although nothing is ever sold.
        stock = np.maximum((items.current_order_quantity + discrete) / 2 + items.current_reorder_point, 0)
        current = at_price_for(items, items.current_order_quantity)
        cost = current.holding_cost * stock
        figures |= {"current_annual_cost": cost, "current_fill_rate": zero + 1, "annual_saving": cost}
        figures |= _current_stock_and_value(current, stock)
    return figures, np.full(len(items), BIT["no_demand"])


def _stock_and_value(items: Items, stock: Floats) -> Figures:
    return {
        "annual_demand": items.annual_demand,
        "average_stock": stock,
        "unit_cost": items.unit_cost,
        "average_stock_value": stock * items.unit_cost,
        "annual_purchase_cost": items.annual_demand * items.unit_cost,
    }


def _current_stock_and_value(items: Items, stock: Floats) -> Figures:
    figures = _stock_and_value(items, stock)
    return {name: figures[name.removeprefix("current_")] for name in CURRENT_STOCK_FIGURES}


def _evaluate_current(model: ConstrainedModel, items: Items, new: Figures) -> Figures:
    """Return the figures of the policy in use today, and what the `new` policy saves a year against it."""
    quantity, r = items.current_order_quantity, items.current_reorder_point
    if model.case.has_breaks:
        items = at_price_for(items, quantity)
        model = model.having(holding_cost=items.holding_cost)
    averages = model.averages(quantity, r)
    cost, stock = model.breakdown(quantity, r, averages).total, averages.on_hand
    if not model.exact:
        valid = r >= model.lead_demand.mean * (1 - NOISE)
        cost = np.where(valid, cost, np.nan)
        stock = np.where(valid, quantity / 2 + (r - model.lead_demand.mean), stock)
    figures = _current_stock_and_value(items, stock)
    saving = cost - new["annual_cost"]
    if model.case.has_breaks:
        saving += figures["current_annual_purchase_cost"] - new["annual_purchase_cost"]
    return figures | {"current_annual_cost": cost, "current_fill_rate": 1 - averages.shortfall, "annual_saving": saving}


def _on_hand_error(model: ConstrainedModel, quantity: Floats, r: Floats, averages: PositionAverages) -> Floats | float:
    """Return how many units floating-point error could add to the average stock on hand.

    With r far below the mean, that stock is a small difference of large numbers, and the error can swamp it.
    """
    far_below = averages.shortfall > 0.5
    if not far_below.any():
        return 0.0
    tail = model.protection_demand.tail(r)
    largest = np.where(averages.on_hand > 0, tail.second_loss / (quantity + NARROW * model.drawdown_std), tail.loss)
    return 2e-16 * largest * far_below


def _without_noise(service: Floats, target: Floats) -> Floats:
    """Raise a service level to its target if only rounding keeps it below, so that 0.9 does not read as 0.89999…."""
    return np.where(target - service < 2 * NOISE, np.maximum(service, target), service)
