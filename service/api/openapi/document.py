"""The OpenAPI document, made from the schemas. `make openapi` writes it to openapi.yaml."""

import sys
from importlib.metadata import version
from typing import Any

import orjson
import yaml
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema

from orderpoint.engine.solve import solve
from orderpoint.schemas import documents
from orderpoint.schemas.catalogue.options import OptionsSchema
from orderpoint.schemas.comparison import SearchSchema
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.item import ItemSchema, load_item
from orderpoint.schemas.policy import policy_document
from orderpoint.schemas.problems import invalid_input_problem
from orderpoint.schemas.queries import ChartQuery, JobsQuery, RowsQuery
from orderpoint.schemas.strict import unknown_faults
from orderpoint.service.api.queueing import MAX_KEY_LENGTH, MAX_WAIT_SECONDS
from orderpoint.service.api.routes.rows import MEDIA_TYPES

Json = dict[str, Any]

_EXAMPLE_1 = {
    "sku": "EX-1",
    "annual_demand": 960,
    "order_cost": 6,
    "holding_cost": 7,
    "stockout_cost_per_unit": 1,
    "lead_time_demand_mean": 100,
    "lead_time_demand_std": 6,
}
_SERVICE_LEVEL = {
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
_CSV = (
    "sku,annual_demand,order_cost,holding_cost,lead_time_demand_mean,lead_time_demand_std,stockout_cost_per_unit\n"
    "EX-1,960,6,7,100,6,1\n"
)
_PROBLEMS = {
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
_QUEUEING_PROBLEMS = (400, 404, 409, 413, 415, 422, 429, 503)
_TEXT = {"type": "string"}
_FILE = {"type": "string", "format": "binary"}


def _parameter(name: str, place: str, description: str, schema: Json = _TEXT, **more: Any) -> Json:
    return {"name": name, "in": place, "description": description, "schema": schema, **more}


_ID = _parameter("id", "path", "The job's id.", required=True)
_PREFER = _parameter("Prefer", "header", f"wait=N holds the answer for up to {MAX_WAIT_SECONDS} s.", example="wait=10")
_KEY = _parameter(
    "Idempotency-Key",
    "header",
    "The same request under it gets the same job.",
    _TEXT | {"maxLength": MAX_KEY_LENGTH},
)


def _answer(description: str, schema: type[Schema], **more: Any) -> Json:
    return {"description": description, "content": {"application/json": {"schema": schema, **more}}}


def _operation(name: str, summary: str, answers: Json, problems: tuple[int, ...], **more: Any) -> Json:
    refused = {str(status): f"Problem{status}" for status in sorted({401, 403, *problems})}
    return {"operationId": name, "summary": summary, **more, "responses": answers | refused}


def _accepted() -> Json:
    headers = {"Location": "The job's route.", "Retry-After": "Seconds until it is worth asking."}
    described = {name: {"description": about, "schema": _TEXT} for name, about in headers.items()}
    return {"202": _answer("Queued.", documents.Job) | {"headers": described}}


def _body(content: Json) -> Json:
    return {"required": True, "content": content}


def _rounded_example() -> Json:
    """Last digits differ between machines, and the file must not."""
    item = load_item(_SERVICE_LEVEL)
    policy = policy_document(item, solve(item.columns))
    return {name: round(value, 4) if isinstance(value, float) else value for name, value in policy.items()}


def _item_paths() -> Json:
    examples = {
        "example_1": {"summary": "The thesis's Example 1, solved by a worker", "value": _EXAMPLE_1},
        "service_level": {
            "summary": "A service level and a pack size, answered at once",
            "value": _SERVICE_LEVEL,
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
    policy = _operation(
        "createPolicy",
        "The policy for one item",
        {"200": _answer("The policy.", documents.Policy, example=_rounded_example())} | _accepted(),
        _QUEUEING_PROBLEMS,
        description="Answered at once, unless the method is pattern search. Then it is queued as a job.",
        parameters=[_PREFER, _KEY],
        requestBody=_body({"application/json": {"schema": "Item", "examples": examples}}),
    )
    compared = _operation(
        "createComparison",
        "The four methods on one item",
        {"200": _answer("The comparison, if it ended within the wait.", documents.Comparison)} | _accepted(),
        _QUEUEING_PROBLEMS,
        parameters=[_PREFER, _KEY],
        requestBody=_body(
            {"application/json": {"schema": comparison, "example": {"item": _EXAMPLE_1, "search": search}}}
        ),
    )
    chart = _answer("The three panels.", documents.Chart)
    chart["content"]["image/svg+xml"] = {"schema": _TEXT}
    distributions = _TEXT | {"enum": ["normal", "exponential", "triangular", "uniform"]}
    costs = _TEXT | {"enum": ["occasion", "unit"]}
    place = [
        _parameter("distribution", "path", "Of lead-time demand.", distributions, required=True, example="normal"),
        _parameter("cost", "path", "Uniform per occasion has no curves.", costs, required=True, example="unit"),
        {"in": "query", "schema": ChartQuery},
    ]
    curves = _operation("getChart", "The graphical method's curves", {"200": chart}, (404, 422), parameters=place)
    return {
        "/v1/policies": {"post": policy},
        "/v1/comparisons": {"post": compared},
        "/v1/charts/{distribution}/{cost}": {"get": curves},
    }


def _batch_paths() -> Json:
    items = {"type": "array", "items": {"type": "object"}}
    content = {
        "text/csv": {"schema": _TEXT, "example": _CSV},
        "application/json": {
            "schema": {"anyOf": [items, {"type": "object", "properties": {"items": items}}]},
            "example": [_EXAMPLE_1, _SERVICE_LEVEL],
        },
        "application/octet-stream": {"schema": _FILE},
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}},
    }
    options = [
        _parameter(name, "query", field.metadata["description"]) for name, field in OptionsSchema().fields.items()
    ]
    defaults = [
        _parameter(name, "query", f"Default for rows that lack it. {f.description}") for name, f in FIELDS.items()
    ]
    columns = {"type": "object", "patternProperties": {r"^column\.": _TEXT}, "additionalProperties": False}
    about = "column.<field>=<header> names a field's column. With no header, the field has none."
    batch = _operation(
        "createBatch",
        "Policies for a catalogue",
        {"200": _answer("The job, if it ended within the wait.", documents.Job)} | _accepted(),
        _QUEUEING_PROBLEMS,
        description="CSV, TSV, XLSX, XLS, JSON or NDJSON, gzipped or not. The bytes decide, not the content type.",
        parameters=[
            _PREFER,
            _KEY,
            *options,
            _parameter("columns", "query", about, columns, explode=True),
            *defaults,
        ],
        requestBody=_body(content),
    )

    def rows(name: str, summary: str, page: type[Schema]) -> Json:
        answer = _answer("A page of JSON, or the whole in another format.", page)
        answer["content"] |= {MEDIA_TYPES[form]: {} for form in ("csv", "ndjson", "xlsx")}
        parameters = [_ID, {"in": "query", "schema": RowsQuery}]
        return {"get": _operation(name, summary, {"200": answer}, (404, 409, 422, 503), parameters=parameters)}

    return {
        "/v1/batches": {"post": batch},
        "/v1/jobs/{id}/results": rows("getResults", "A finished batch's rows, in input order", documents.ResultPage),
        "/v1/jobs/{id}/errors": rows("getErrors", "Its failed rows, with their input", documents.FailedPage),
    }


def _job_paths() -> Json:
    page = {"200": _answer("Newest first.", documents.JobPage)}
    job = {"200": _answer("The job, with an ETag.", documents.Job), "304": {"description": "Unchanged."}}
    unless = _parameter("If-None-Match", "header", "An ETag from before.")
    cancelled = {"200": _answer("The cancelled job.", documents.Job)}
    removed = {"204": {"description": "Removed."}}
    return {
        "/v1/jobs": {
            "get": _operation(
                "listJobs", "Your jobs", page, (422, 503), parameters=[{"in": "query", "schema": JobsQuery}]
            )
        },
        "/v1/jobs/{id}": {
            "get": _operation("getJob", "A job in any state", job, (404, 503), parameters=[_ID, _PREFER, unless]),
            "delete": _operation("deleteJob", "Stop a job and remove it", removed, (404, 503), parameters=[_ID]),
        },
        "/v1/jobs/{id}/cancel": {
            "post": _operation(
                "cancelJob", "Stop a job, keeping finished rows", cancelled, (404, 409, 503), parameters=[_ID]
            )
        },
    }


def _operation_paths() -> Json:
    fine = {"200": _answer("It is.", documents.Status)}
    metrics = {"200": {"description": "Prometheus's text format.", "content": {"text/plain": {"schema": _TEXT}}}}
    probes = {
        "/healthz": _operation("getLiveness", "Whether the API is up", fine, (), security=[]),
        "/readyz": _operation("getReadiness", "Whether Redis and a worker are up", fine, (503,), security=[]),
    }
    for probe in probes.values():
        del probe["responses"]["401"]
    return {
        path: {"get": get}
        for path, get in (probes | {"/metrics": _operation("getMetrics", "Metrics", metrics, ())}).items()
    }


def specification_yaml() -> str:
    spec = APISpec(
        "Orderpoint",
        version("orderpoint"),
        "3.1.0",
        [MarshmallowPlugin()],
        info={"description": "How much to order (Q) and when (r), at the least cost. Expect new fields and codes."},
        security=[{}, {"key": []}],
    )
    spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for name, schema in (
        ("Item", ItemSchema),
        ("Search", SearchSchema),
        ("Comparison", documents.Comparison),
    ):
        spec.components.schema(name, schema=schema)
    misspelt = {"example": invalid_input_problem(unknown_faults(["order_cots"], FIELDS))}
    for status, description in _PROBLEMS.items():
        content = {"application/problem+json": {"schema": documents.Problem} | (misspelt if status == 422 else {})}
        spec.components.response(f"Problem{status}", {"description": description, "content": content})
    groups = {
        "Items": _item_paths(),
        "Catalogues": _batch_paths(),
        "Jobs": _job_paths(),
        "Operation": _operation_paths(),
    }
    for tag, paths in groups.items():
        for path, operations in paths.items():
            spec.path(
                path,
                operations={verb: {"tags": [tag], **operation} for verb, operation in operations.items()},
            )

    document = orjson.loads(orjson.dumps(spec.to_dict()))
    for name, described in document["components"]["schemas"].items():
        if name not in ("Item", "Search"):
            described.pop("additionalProperties", None)  # responses may gain fields
    return yaml.safe_dump(document, sort_keys=False, allow_unicode=True, width=110)


if __name__ == "__main__":
    sys.stdout.buffer.write(specification_yaml().encode())
