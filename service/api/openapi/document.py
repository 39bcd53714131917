"""The OpenAPI document, made from the schemas. `make openapi` writes it to openapi.yaml."""

import sys
from importlib.metadata import version

import orjson
import yaml
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin

from orderpoint.messages.errors import InvalidInputError
from orderpoint.planning.kinds import KINDS
from orderpoint.schemas.comparison import SearchSchema
from orderpoint.schemas.documents.items import Comparison
from orderpoint.schemas.documents.notices import Problem
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.item import ItemSchema
from orderpoint.schemas.strict import unknown_faults
from orderpoint.service.api.openapi.batches import batch_paths
from orderpoint.service.api.openapi.common import PROBLEMS
from orderpoint.service.api.openapi.items import item_paths
from orderpoint.service.api.openapi.jobs import job_paths, monitoring_paths
from orderpoint.service.api.openapi.plans import plan_paths
from orderpoint.service.api.openapi.previews import preview_paths
from orderpoint.service.api.openapi.rows import row_paths
from orderpoint.service.api.problems import as_problem


def specification_yaml() -> str:
    """Return the whole OpenAPI document as YAML."""
    spec = APISpec(
        "Orderpoint",
        version("orderpoint"),
        "3.1.0",
        [MarshmallowPlugin()],
        info={"description": "How much to order (Q) and when (r), at the least cost. Expect new fields and codes."},
        security=[{}, {"key": []}],
    )
    spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for name, schema in (("Item", ItemSchema), ("Search", SearchSchema), ("Comparison", Comparison)):
        spec.components.schema(name, schema=schema)
    misspelt = {"example": as_problem(InvalidInputError(unknown_faults(["order_cots"], FIELDS)).document)}
    for status, description in PROBLEMS.items():
        content = {"application/problem+json": {"schema": Problem} | (misspelt if status == 422 else {})}
        spec.components.response(f"Problem{status}", {"description": description, "content": content})
    groups = {
        "Items": item_paths(),
        "Catalogues": batch_paths() | preview_paths() | row_paths(),
        "Plans": plan_paths(),
        "Jobs": job_paths(),
        "Operation": monitoring_paths(),
    }
    for tag, paths in groups.items():
        for path, operations in paths.items():
            spec.path(path, operations={verb: {"tags": [tag], **operation} for verb, operation in operations.items()})

    document = orjson.loads(orjson.dumps(spec.to_dict()))
    document["components"]["schemas"]["Job"]["properties"]["kind"]["enum"] = list(KINDS)
    for name, described in document["components"]["schemas"].items():
        if name not in ("Item", "Search"):
            described.pop("additionalProperties", None)  # responses may gain fields
    return yaml.safe_dump(document, sort_keys=False, allow_unicode=True, width=110)


if __name__ == "__main__":
    sys.stdout.buffer.write(specification_yaml().encode())
