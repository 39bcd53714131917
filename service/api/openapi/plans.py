"""The route that takes a sales history."""

from datetime import date, timedelta

from orderpoint.ingest.options import CHOICES, DESCRIPTIONS, FILTERS, FOR_ONE_FILE, ROLES
from orderpoint.service.api.openapi.batches import batch_paths
from orderpoint.service.api.openapi.common import FILE, TEXT, Json, parameter, request_body

_WEEKS = ",".join(str(date(2026, 1, 5) + timedelta(weeks=week)) for week in range(12))
_CSV = (
    f"sku,order_cost,holding_cost,lead_time_days,target_fill_rate,{_WEEKS}\n"
    "EX-1,6,7,10,0.95,18,22,0,31,17,20,12,26,19,0,24,21\n"
)


def plan_paths() -> Json:
    """A plan takes a batch's parameters, and answers as one does."""
    batch = batch_paths()["/v1/batches"]["post"]
    own = [parameter(f"history.{role}", "query", about) for role, about in ROLES.items()]
    for name, about in DESCRIPTIONS.items():
        own.append(parameter(name, "query", about, TEXT | ({"enum": CHOICES[name]} if name in CHOICES else {})))
    for name, about in FILTERS.items():
        by_header = {"type": "object", "patternProperties": {rf"^{name}\.": TEXT}, "additionalProperties": False}
        own.append(parameter(name, "query", about, by_header, explode=True))
    own += [
        parameter(name, "query", "As {1}, for the {0} file alone.".format(*name.split("."))) for name in FOR_ONE_FILE
    ]
    form = {"type": "object", "properties": {"history": FILE, "items": FILE}, "required": ["history"]}
    content = {
        "text/csv": {"schema": TEXT, "example": _CSV},
        "application/octet-stream": {"schema": FILE},
        "multipart/form-data": {"schema": form},
    }
    plan = batch | {
        "operationId": "createPlan",
        "summary": "Policies from a sales history",
        "description": "The history has a line for each sale, or its periods across, or its periods down, in any "
        "format that a batch takes. Here distribution defaults to auto, review_days to 1, max_cover_days to 730 "
        "and allow_no_stock to true.",
        "parameters": [*own, *batch["parameters"]],
        "requestBody": request_body(content),
    }
    return {"/v1/plans": {"post": plan}}
