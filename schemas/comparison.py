"""A comparison of the four methods: its request, and its result as JSON."""

from typing import Any

from marshmallow import Schema

from orderpoint.engine.policies.comparison import Comparison, MethodResult, Point, Search
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.schemas.fields import ANY_NUMBER, POSITIVE
from orderpoint.schemas.item import Item, load_item
from orderpoint.schemas.policy import COSTS, plain, policy_document, quantity
from orderpoint.schemas.strict import Number, load_given, unknown_faults


class SearchSchema(Schema):
    start_order_quantity = Number(POSITIVE, "The first Q. Default: Wilson's quantity.")
    start_safety_factor = Number(ANY_NUMBER, "The first r, in deviations above the mean. Default: 0.")
    start_reorder_point = Number(ANY_NUMBER, "The first r, in units; in place of start_safety_factor.")
    step_order_quantity = Number(POSITIVE, "The first step in Q. Default: a tenth of Q.")
    step_safety_factor = Number(POSITIVE, "The first step in r, in deviations. Default: 0.1.")
    step_reorder_point = Number(POSITIVE, "The first step in r, in units; in place of step_safety_factor.")


def load_comparison(data: object) -> tuple[Item, Search]:
    """Raises InvalidInputError with every fault."""
    if not isinstance(data, dict):
        raise InvalidInputError([Fault("body", "invalid_type", "Must be a JSON object.")])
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
            faults += [Fault(f"search.{name}", "conflict", f"Give only one of {', '.join(pair)}.") for name in pair]
    if data.get("item") is None:
        raise InvalidInputError([Fault("item", "required", "Give the item to compare the methods on."), *faults])
    try:
        item = load_item(data["item"], "item.")
    except InvalidInputError as error:
        raise InvalidInputError(error.faults + faults) from None
    if faults:
        raise InvalidInputError(faults)
    return item, Search(**search)


def comparison_document(item: Item, comparison: Comparison) -> dict[str, Any]:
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
        "methods": [_method(outcome, optimum["annual_cost"]) for outcome in comparison.outcomes],
        "recommended_method": comparison.recommended_method,
        "optimum": optimum,
        "cost_curve": _cost_curve(comparison),
        "chart": chart,
    }


def _point(point: Point | None) -> dict[str, float | None]:
    if point is None:
        return dict.fromkeys(Point.__dataclass_fields__)
    return {
        "order_quantity": quantity(point.order_quantity),
        "reorder_point": quantity(point.reorder_point),
        "safety_factor": plain(point.safety_factor),
        "annual_cost": plain(point.annual_cost),
    }


def _method(outcome: MethodResult, least_cost: float) -> dict[str, Any]:
    entry: dict[str, Any] = {"method": outcome.method, "applicable": outcome.point is not None}
    entry |= {"reason": outcome.no_answer and outcome.no_answer.message, **_point(outcome.point)}
    if outcome.point is None:
        return entry | dict.fromkeys(("cost_gap_percent", "evaluations", "seconds"))
    # A search that goes on to finer steps can end a few last digits under the optimum.
    gap = max(outcome.point.annual_cost / least_cost - 1, 0.0) if least_cost else 0.0
    entry |= {"cost_gap_percent": 100 * gap, "evaluations": outcome.evaluations, "seconds": outcome.seconds}
    if outcome.estimated_annual_cost is not None:
        entry["estimated_annual_cost"] = plain(outcome.estimated_annual_cost)
    if outcome.method == "pattern_search":
        entry["path"] = [{"move": move, **_point(point)} for move, point in outcome.path]
    return entry


def _cost_curve(comparison: Comparison) -> list[dict[str, float | None]]:
    if comparison.profile is None:
        return []
    points, quantities, costs = comparison.profile
    lines = zip(*(column.tolist() for column in (points, quantities, costs.total, *costs)), strict=True)
    return [
        {"reorder_point": quantity(r), "order_quantity": quantity(q), **dict(zip(COSTS, money, strict=True))}
        for r, q, *money in lines
    ]
