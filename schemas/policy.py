"""Converts a policy from the engine's columns to JSON."""

from functools import cache
from typing import Any

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import METHODS
from orderpoint.engine.policies.evaluation import (
    CURRENT_FIGURES,
    CURRENT_STOCK_FIGURES,
    FIGURES,
    PRICE_FIGURES,
    STOCK_FIGURES,
)
from orderpoint.engine.policies.no_answer import NoAnswer
from orderpoint.engine.policies.solve import Policies
from orderpoint.engine.warnings import WARNINGS, warning_codes
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import joined, say
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.item import Item

COST_MODELS = FIELDS["cost_model"].choices
DISTRIBUTION_NAMES = tuple(DISTRIBUTIONS)
COSTS = ("annual_cost", "annual_ordering_cost", "annual_holding_cost", "annual_stockout_cost")
QUANTITIES = ("order_quantity", "reorder_point")


def finite_or_none(value: float | None) -> float | None:
    """Return the value, or None in place of NaN or infinity, which JSON cannot hold."""
    return value if value is not None and abs(value) < float("inf") else None


def quantity(value: float | None) -> float | None:
    """Return a quantity for JSON: an integer if it is whole, and None if it is not finite."""
    return int(value) if value is not None and value.is_integer() and abs(value) < 2**63 else finite_or_none(value)


@cache
def warning_documents(bits: int) -> tuple[dict[str, str], ...]:
    """Return the code and the message of each warning whose bit is set."""
    return tuple({"code": code, "message": WARNINGS[code]} for code in warning_codes(bits))


def no_answer_fault(no_answer: NoAnswer) -> Fault:
    """Return the fault that tells the user why the engine found no policy for a valid item."""
    if no_answer is NoAnswer.NOT_SOLVED:
        return Fault("item", no_answer.code, no_answer.reason)
    methods = joined(" or ", (say("field_choices", choices=method) for method in no_answer.other_methods))
    return Fault("method", no_answer.code, say("method_not_applicable", reason=no_answer.reason, methods=methods))


@cache
def figure_names(has_current: bool, has_price: bool) -> tuple[str, ...]:
    """Return the names of the figures in a policy's JSON, in order.

    Some appear only if the item gives a current policy (`has_current`) or a unit cost (`has_price`).
    """
    names = FIGURES + CURRENT_FIGURES * has_current + STOCK_FIGURES + PRICE_FIGURES * has_price
    if has_current:
        names += CURRENT_STOCK_FIGURES if has_price else ("current_average_stock",)
    return names


def policy_document(item: Item, policies: Policies) -> dict[str, Any]:
    """Return the JSON of an item's policy. Quantities are in units, and annual costs in the item's currency.

    `policies` is the engine's result for `item.columns`. Raises InvalidInputError if the engine found no policy.

    >>> from orderpoint.engine.policies.solve import solve
    >>> from orderpoint.schemas.item import load_item
    >>> demand = {"annual_demand": 800, "lead_time_demand_mean": 30, "lead_time_demand_std": 10}
    >>> item = load_item(demand | {"order_cost": 50, "holding_cost": 2, "target_cycle_service_level": 0.95})
    >>> policy = policy_document(item, solve(item.columns))
    >>> policy["order_quantity"], policy["reorder_point"], round(policy["annual_cost"])
    (200, 47, 434)
    """
    if policies.no_answer[0]:
        raise InvalidInputError([no_answer_fault(NoAnswer(policies.no_answer[0]))])
    names = figure_names(bool(item.given.get("current_order_quantity")), "unit_cost" in item.given)
    document = {"sku": item.given.get("sku"), "location": item.given.get("location")}
    figures = policies.figures_of(0)
    for name in names:
        document[name] = quantity(figures[name]) if name in QUANTITIES else finite_or_none(figures[name])
    document["method"] = METHODS[policies.method[0]]
    document["cost_model"] = COST_MODELS[int(item.columns.exact[0])]
    document["distribution"] = DISTRIBUTION_NAMES[policies.distribution[0]]
    document["warnings"] = warning_documents(int(policies.warnings[0]))
    return document
