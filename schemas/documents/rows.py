"""A job's rows."""

from typing import Any

from marshmallow import Schema, fields

from orderpoint.schemas.documents.items import policy_fields
from orderpoint.schemas.documents.members import by_name, cell, count, many, page_of, text
from orderpoint.schemas.documents.notices import FieldError


class RowError(FieldError):
    value = cell("The cell as it was sent.")


_ROW: dict[str, fields.Field[Any]] = {"row": count("From 1, counting data rows."), "status": text("", "ok", "error")}
ResultRow = Schema.from_dict(
    _ROW | policy_fields(null=True) | {"errors": many(RowError), "kept": by_name(cell(), "The kept columns.")},
    name="ResultRow",
)
FailedRow = Schema.from_dict(
    {
        **_ROW,
        "sku": text(null=True),
        "location": text(null=True),
        "errors": many(RowError),
        "input": by_name(cell(), "The row's cells as they were sent, by header."),
    },
    name="FailedRow",
)


ResultPage = page_of(ResultRow, "ResultPage")
FailedPage = page_of(FailedRow, "FailedPage")
