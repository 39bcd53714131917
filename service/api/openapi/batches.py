"""Describes the route that takes a catalogue."""

from orderpoint.ingest.catalogue.options import OptionsSchema
from orderpoint.schemas.documents.jobs import Job
from orderpoint.schemas.fields import FIELDS
from orderpoint.service.api.openapi.common import (
    EXAMPLE_1,
    FILE,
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

_CSV = (
    "sku,annual_demand,order_cost,holding_cost,lead_time_demand_mean,lead_time_demand_std,stockout_cost_per_unit\n"
    "EX-1,960,6,7,100,6,1\n"
)


def batch_paths() -> Json:
    items = {"type": "array", "items": {"type": "object"}}
    content = {
        "text/csv": {"schema": TEXT, "example": _CSV},
        "application/json": {
            "schema": {"anyOf": [items, {"type": "object", "properties": {"items": items}}]},
            "example": [EXAMPLE_1, SERVICE_LEVEL],
        },
        "application/octet-stream": {"schema": FILE},
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": FILE}, "required": ["file"]}},
    }
    options = [
        parameter(name, "query", field.metadata["description"]) for name, field in OptionsSchema().fields.items()
    ]
    defaults = [
        parameter(name, "query", f"Default for rows that lack it. {f.description}") for name, f in FIELDS.items()
    ]
    columns = {"type": "object", "patternProperties": {r"^column\.": TEXT}, "additionalProperties": False}
    about = "column.<field>=<header> names a field's column. With no header, the field has none."
    batch = operation(
        "createBatch",
        "Policies for a catalogue",
        {"200": json_answer("The job, if it ended within the wait.", Job)} | accepted(),
        QUEUEING_PROBLEMS,
        description="CSV, TSV, XLSX, XLS, JSON or NDJSON, gzipped or not. The bytes decide, not the content type.",
        parameters=[
            PREFER,
            KEY,
            *options,
            parameter("columns", "query", about, columns, explode=True),
            *defaults,
        ],
        requestBody=request_body(content),
    )

    return {"/v1/batches": {"post": batch}}
