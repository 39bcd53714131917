"""Decides which warnings a policy gets: where it is optimal in the model, but a buyer should check it."""

import numpy as np

from orderpoint.engine.items import DAYS_A_YEAR, Items
from orderpoint.engine.numerics.arrays import NOISE, Floats, Ints, Mask
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.position_averages import PositionAverages
from orderpoint.engine.warnings import BIT

_LONG_COVER_DAYS = 2 * DAYS_A_YEAR
# A continuous distribution understates the average position by half a unit. That matters when the mean demand over the
# protection interval is under this many units.
_FEW_UNITS = 2


def policy_warnings(
    model: ConstrainedModel, items: Items, figures: dict[str, Floats], averages: PositionAverages
) -> Ints:
    """Return each item's warnings as bits, given the figures and the long-run averages of its policy."""
    case, demand = model.case, model.protection_demand
    quantity, r = figures["order_quantity"], figures["reorder_point"]
    # An order that only fills backorders provides no days of cover.
    cover = figures["cover_days"] * (1 - NOISE) * (quantity + r > 0)
    # Other policies must be compared on the cost that the search minimised, which includes any shortage price.
    cost = model.breakdown(quantity, r, averages).total if case.has_shortage_price else figures["annual_cost"]
    applies = {"low_fill_rate": figures["fill_rate"] < 0.5, "long_cover": cover > _LONG_COVER_DAYS}
    if case.has_order_limits:
        applies["min_order_over_cover"] = (items.max_cover_days > 0) & (cover > items.max_cover_days)
    at_floor = r == model.safety_floor
    if at_floor.any():
        applies["safety_stock_floor"] = at_floor & _lower_is_better(model, quantity, r, cost)
    if case.distribution == "normal" and model.demand_varies:
        applies["normal_demand_negative"] = demand.std > demand.mean / 2
    if not case.exact:
        exact = model.exact_breakdown(quantity, averages).total
        applies["classic_cost_inaccurate"] = abs(cost - exact) > 0.05 * exact
    if case.whole and not demand.discrete:
        applies["slow_mover"] = (demand.mean > 0) & (demand.mean < _FEW_UNITS) & (demand.std > 0)
    if case.whole and not (case.fill_target or case.cycle_target or case.has_breaks):
        applies["cheaper_not_to_stock"] = _cheaper_not_to_stock(model, items, cost)
    return np.asarray(np.dot([BIT[code] for code in applies], list(applies.values())))


def _lower_is_better(model: ConstrainedModel, quantity: Floats, r: Floats, cost: Floats) -> Mask:
    """Return whether a slightly lower r would cost less than `cost` and still meet the targets."""
    lower = np.maximum(r - (1 if model.whole else 1e-4 * model.search_stride(quantity)), model.lowest_reorder_point)
    averages = model.averages(quantity, lower) if model.case.cycle_target or model.case.fill_target else None
    better = model.breakdown(quantity, lower, averages).total < cost
    if model.case.cycle_target and averages:
        better &= model.target_margin(model.stockout_probability(quantity, lower, averages), model.cycle_target) >= 0
    if model.whole and averages:  # a continuous Q could rise to meet the fill rate at the lower r
        better &= model.target_margin(averages.shortfall, model.fill_target) >= 0
    return better


def _cheaper_not_to_stock(model: ConstrainedModel, items: Items, cost: Floats) -> Mask:
    """Return whether it would cost less to hold no stock and order each unit on demand, which is Q = 1 and r = −1.

    It is asked only of items that do not allow that policy already, and that have no minimum safety stock.
    """
    # The ordering cost alone rules out nearly every item.
    possible: Mask = model.order_cost * model.orders_per_year(model.min_quantity) < cost
    if not possible.any():
        return possible
    possible &= (model.lowest_reorder_point == 0) & (items.min_safety_stock <= 0) & (model.min_quantity == 1)
    if model.case.charges_occasions:
        # With more demand, an item that is always out of stock would count few new occasions, and look too cheap.
        possible &= model.protection_demand.mean < 1
    rows = np.flatnonzero(possible)
    if len(rows):
        part, one = model.take(rows), np.ones(len(rows))
        possible[rows] = part.exact_breakdown(one, part.averages(one, -one)).total < cost[rows] * (1 - 1e-9)
    return possible
