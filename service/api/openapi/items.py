"""Describes the routes for one item: its policy, the comparison of methods, and the charts."""

from orderpoint.engine.policies.solve import solve
from orderpoint.schemas.documents.items import Chart, Comparison, Policy
from orderpoint.schemas.item import load_item
from orderpoint.schemas.policy import policy_document
from orderpoint.schemas.queries import ChartQuery
from orderpoint.service.api.openapi.common import (
    EXAMPLE_1,
    KEY,
    PREFER,
    QUEUEING_PROBLEMS,
    SERVICE_LEVEL,
    TEXT,
    Json,
    accepted,
    json_answer,
    operation,
    parameter,
    request_body,
)

_PERIODIC_REVIEW = {
    "weekly_demand": 40,
    "weekly_demand_std": 35,
    "distribution": "auto",
    "lead_time_days": 14,
    "review_days": 7,
    "order_cost": 50,
    "unit_cost": 8,
    "holding_rate": 0.25,
    "price_breaks": [{"quantity": 500, "unit_cost": 7.6}],
    "target_fill_rate": 0.95,
}


def _rounded_example() -> Json:
    """Return an example policy, rounded so that openapi.yaml is the same on every machine."""
    item = load_item(SERVICE_LEVEL)
    policy = policy_document(item, solve(item.columns))
    return {name: round(value, 4) if isinstance(value, float) else value for name, value in policy.items()}


def item_paths() -> Json:
    examples = {
        "example_1": {"summary": "The thesis's Example 1, solved by a worker", "value": EXAMPLE_1},
        "service_level": {
            "summary": "A service level and a pack size, answered at once",
            "value": SERVICE_LEVEL,
        },
        "reviewed": {
            "summary": "Lumpy demand, a weekly review and a discount, solved by a worker",
            "value": _PERIODIC_REVIEW,
        },
    }
    comparison = {
        "type": "object",
        "required": ["item"],
        "additionalProperties": False,
        "properties": {
            "item": {"$ref": "#/components/schemas/Item"},
            "search": {"anyOf": [{"$ref": "#/components/schemas/Search"}, {"type": "null"}]},
        },
    }
    search = {
        "start_order_quantity": 40,
        "start_safety_factor": 0.3,
        "step_order_quantity": 4,
        "step_safety_factor": 0.04,
    }
    policy = operation(
        "createPolicy",
        "The policy for one item",
        {"200": json_answer("The policy.", Policy, example=_rounded_example())} | accepted(),
        QUEUEING_PROBLEMS,
        description="Answered at once, unless the method is pattern search. Then it is queued as a job.",
        parameters=[PREFER, KEY],
        requestBody=request_body({"application/json": {"schema": "Item", "examples": examples}}),
    )
    compared = operation(
        "createComparison",
        "The four methods on one item",
        {"200": json_answer("The comparison, if it ended within the wait.", Comparison)} | accepted(),
        QUEUEING_PROBLEMS,
        parameters=[PREFER, KEY],
        requestBody=request_body(
            {"application/json": {"schema": comparison, "example": {"item": EXAMPLE_1, "search": search}}}
        ),
    )
    chart = json_answer("The three panels.", Chart)
    chart["content"]["image/svg+xml"] = {"schema": TEXT}
    distributions = TEXT | {"enum": ["normal", "exponential", "triangular", "uniform"]}
    costs = TEXT | {"enum": ["occasion", "unit"]}
    place = [
        parameter("distribution", "path", "Of lead-time demand.", distributions, required=True, example="normal"),
        parameter("cost", "path", "Uniform per occasion has no curves.", costs, required=True, example="unit"),
        {"in": "query", "schema": ChartQuery},
    ]
    curves = operation("getChart", "The graphical method's curves", {"200": chart}, (404, 422), parameters=place)
    return {
        "/v1/policies": {"post": policy},
        "/v1/comparisons": {"post": compared},
        "/v1/charts/{distribution}/{cost}": {"get": curves},
    }
