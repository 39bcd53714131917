"""The request to compare the four solution methods on one item, and the result as JSON."""

from typing import Any

from marshmallow import Schema

from orderpoint.engine.policies.comparison import Comparison, MethodResult, PolicyPoint, SearchStart
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import say
from orderpoint.schemas.fields import ANY_NUMBER, POSITIVE
from orderpoint.schemas.item import Item, load_item
from orderpoint.schemas.policy import COSTS, finite_or_none, no_answer_fault, policy_document, quantity
from orderpoint.schemas.strict import Number, load_given, unknown_faults


class SearchSchema(Schema):
    """Where the pattern search starts, and the size of its first steps."""

    start_order_quantity = Number(POSITIVE, "The first Q. Default: Wilson's quantity.")
    start_safety_factor = Number(ANY_NUMBER, "The first r, in deviations above the mean. Default: 0.")
    start_reorder_point = Number(ANY_NUMBER, "The first r, in units; in place of start_safety_factor.")
    step_order_quantity = Number(POSITIVE, "The first step in Q. Default: a tenth of Q.")
    step_safety_factor = Number(POSITIVE, "The first step in r, in deviations. Default: 0.1.")
    step_reorder_point = Number(POSITIVE, "The first step in r, in units; in place of step_safety_factor.")


def load_comparison(data: object) -> tuple[Item, SearchStart]:
    """Return the item and the settings of the pattern search from a request's parsed JSON.

    Raises InvalidInputError with all of the request's faults.
    """
    if not isinstance(data, dict):
        raise InvalidInputError([Fault("body", "invalid_type", say("must_be_object"))])
    faults = unknown_faults(data, ["item", "search"])
    search: dict[str, Any] = {}
    if data.get("search") is not None:
        try:
            search, search_faults = load_given(SearchSchema(), data["search"], "search.")
        except InvalidInputError as error:
            search_faults = error.faults
        faults += search_faults
    for what in ("start", "step"):
        pair = [f"{what}_safety_factor", f"{what}_reorder_point"]
        if search.keys() >= set(pair):
            faults += [Fault(f"search.{name}", "conflict", say("give_only_one", fields=pair)) for name in pair]
    if data.get("item") is None:
        raise InvalidInputError([Fault("item", "required", say("comparison_item_required")), *faults])
    try:
        item = load_item(data["item"], "item.")
    except InvalidInputError as error:
        raise InvalidInputError(error.faults + faults) from None
    if faults:
        raise InvalidInputError(faults)
    return item, SearchStart(**search)


def comparison_document(item: Item, comparison: Comparison) -> dict[str, Any]:
    """Return the JSON of the engine's comparison for an item: each method's policy, the optimum and the cost curve."""
    optimum = policy_document(item, comparison.optimum)
    chart = None
    if comparison.chart:
        distribution, cost, wilson_ratio, parameter = comparison.chart
        chart = {
            "path": f"/v1/charts/{distribution}/{cost}",
            "wilson_ratio": wilson_ratio,
            "parameter": parameter,
        }
    return {
        "methods": [_method_document(outcome, optimum["annual_cost"]) for outcome in comparison.results],
        "recommended_method": comparison.recommended_method,
        "optimum": optimum,
        "cost_curve": _cost_curve(comparison),
        "chart": chart,
    }


def _point_document(point: PolicyPoint | None) -> dict[str, float | None]:
    if point is None:
        return dict.fromkeys(PolicyPoint.__dataclass_fields__)
    return {
        "order_quantity": quantity(point.order_quantity),
        "reorder_point": quantity(point.reorder_point),
        "safety_factor": finite_or_none(point.safety_factor),
        "annual_cost": finite_or_none(point.annual_cost),
    }


def _method_document(outcome: MethodResult, least_cost: float) -> dict[str, Any]:
    entry: dict[str, Any] = {"method": outcome.method, "applicable": outcome.point is not None}
    reason = outcome.no_answer and no_answer_fault(outcome.no_answer).message
    entry |= {"reason": reason, **_point_document(outcome.point)}
    if outcome.point is None:
        return entry | dict.fromkeys(("cost_gap_percent", "evaluations", "seconds"))
    # A search that goes on to finer steps can end below the optimum by a rounding error.
    gap = max(outcome.point.annual_cost / least_cost - 1, 0.0) if least_cost else 0.0
    entry |= {"cost_gap_percent": 100 * gap, "evaluations": outcome.evaluations, "seconds": outcome.seconds}
    if outcome.estimated_annual_cost is not None:
        entry["estimated_annual_cost"] = finite_or_none(outcome.estimated_annual_cost)
    if outcome.method == "pattern_search":
        entry["path"] = [{"move": move, **_point_document(point)} for move, point in outcome.path]
    return entry


def _cost_curve(comparison: Comparison) -> list[dict[str, float | None]]:
    if comparison.cost_curve is None:
        return []
    reorder_points, quantities, costs = comparison.cost_curve
    points = zip(*(column.tolist() for column in (reorder_points, quantities, costs.total, *costs)), strict=True)
    return [
        {"reorder_point": quantity(r), "order_quantity": quantity(q), **dict(zip(COSTS, money, strict=True))}
        for r, q, *money in points
    ]
