"""What the descriptions of several routes share."""

from typing import Any

from marshmallow import Schema

from orderpoint.schemas.documents.jobs import Job
from orderpoint.service.api.queueing import MAX_KEY_LENGTH, MAX_WAIT_SECONDS

Json = dict[str, Any]

# Two items for the examples: the thesis's Example 1, and one with a service level and a pack size.
EXAMPLE_1 = {
    "sku": "EX-1",
    "annual_demand": 960,
    "order_cost": 6,
    "holding_cost": 7,
    "stockout_cost_per_unit": 1,
    "lead_time_demand_mean": 100,
    "lead_time_demand_std": 6,
}
SERVICE_LEVEL = {
    "sku": "007",
    "weekly_demand": 40,
    "weekly_demand_std": 12,
    "lead_time_days": 14,
    "order_cost": 50,
    "unit_cost": 8,
    "holding_rate": 0.25,
    "target_cycle_service_level": 0.95,
    "order_multiple": 12,
}


PROBLEMS = {
    400: "The body cannot be read.",
    401: "The API key is missing or wrong.",
    403: "The service has no API keys, and does not allow this Host or Origin.",
    404: "There is no such thing, or it is another name's.",
    409: "The job is not in a state for this.",
    413: "Over a limit on size.",
    415: "Not a format that this route reads.",
    422: "The input is invalid.",
    429: "This name has too many unfinished jobs. See Retry-After.",
    503: "Redis is away or full. See Retry-After.",
}
QUEUEING_PROBLEMS = (400, 404, 409, 413, 415, 422, 429, 503)
TEXT = {"type": "string"}
FILE = {"type": "string", "format": "binary"}


def parameter(name: str, place: str, description: str, schema: Json = TEXT, **more: Any) -> Json:
    """Describe a parameter. `place` is "path", "query" or "header"."""
    return {"name": name, "in": place, "description": description, "schema": schema, **more}


ID = parameter("id", "path", "The job's id.", required=True)
PREFER = parameter(
    "Prefer",
    "header",
    f"wait=N holds the answer for up to {MAX_WAIT_SECONDS} s. On any route, wording adds that member to messages.",
    example="wait=10",
)
KEY = parameter(
    "Idempotency-Key",
    "header",
    "The same request under it gets the same job.",
    TEXT | {"maxLength": MAX_KEY_LENGTH},
)


def json_answer(description: str, schema: type[Schema], **more: Any) -> Json:
    """Describe a response whose body is JSON of this schema."""
    return {"description": description, "content": {"application/json": {"schema": schema, **more}}}


def operation(name: str, summary: str, answers: Json, problems: tuple[int, ...], **more: Any) -> Json:
    """Describe one method of a route. `answers` are its responses by status, and `problems` its error statuses."""
    refused = {str(status): f"Problem{status}" for status in sorted({401, 403, *problems})}
    return {"operationId": name, "summary": summary, **more, "responses": answers | refused}


def accepted() -> Json:
    """Describe the 202 response of a route that queues a job."""
    headers = {"Location": "The job's route.", "Retry-After": "Seconds until it is worth asking."}
    described = {name: {"description": about, "schema": TEXT} for name, about in headers.items()}
    return {"202": json_answer("Queued.", Job) | {"headers": described}}


def request_body(content: Json) -> Json:
    """Describe a required body, given its description for each media type."""
    return {"required": True, "content": content}
