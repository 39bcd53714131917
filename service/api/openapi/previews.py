"""Describes the route that shows how a file would be read."""

from orderpoint.ingest.catalogue.options import OptionsSchema
from orderpoint.ingest.options import FILE_OPTIONS
from orderpoint.schemas.documents.previews import Preview
from orderpoint.schemas.reading import HOLDS
from orderpoint.service.api.openapi.common import FILE, TEXT, Json, json_answer, operation, parameter, request_body


def preview_paths() -> Json:
    content = {
        "text/csv": {"schema": TEXT, "example": "Date,SKU,Quantity\n2026-01-05,A-1,4\n2026-01-12,A-1,7\n"},
        "application/octet-stream": {"schema": FILE},
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": FILE}, "required": ["file"]}},
    }
    declared = OptionsSchema().fields
    preview = operation(
        "createPreview",
        "How a file would be read",
        {"200": json_answer("Its first rows, and the meaning of each column.", Preview)},
        (400, 413, 415, 422, 503),
        description="Nothing is stored. The first megabyte of a large CSV is enough.",
        parameters=[
            parameter("holds", "query", "What the file is. Default: judged from it.", TEXT | {"enum": list(HOLDS)}),
            *(parameter(name, "query", declared[name].metadata["description"]) for name in FILE_OPTIONS),
        ],
        requestBody=request_body(content),
    )
    return {"/v1/previews": {"post": preview}}
