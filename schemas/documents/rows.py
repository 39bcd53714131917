"""The schemas of a job's result rows and failed rows, and of their pages."""

from typing import Any

from marshmallow import Schema, fields

from orderpoint.engine.policies.evaluation import STOCK_FIGURES
from orderpoint.schemas.documents.items import policy_fields
from orderpoint.schemas.documents.members import by_name, cell, count, many, number, one, page_of, text
from orderpoint.schemas.documents.notices import FieldError
from orderpoint.schemas.documents.plans import RowHistory, RowReplay
from orderpoint.schemas.item import ItemSchema

Members = dict[str, fields.Field[Any]]
_ADDED = ("distribution", *STOCK_FIGURES)  # never required, since a job stored by version 0.1.0 lacks them


class RowError(FieldError):
    value = cell("The cell as it was sent.")
    column = text("The cell's header in the file, unless that is the field's name.", optional=True)


def _common_members() -> Members:
    return {
        "row": count("From 1, counting data rows."),
        "status": text("", "ok", "error"),
        "line": count("A failed row's line in the file, or its row in the sheet.", null=True, optional=True),
    }


def _result_members(*, required: bool) -> Members:
    """Return the members of a result row. Unless `required` is true, any of them may be absent."""
    members = _common_members() | policy_fields(null=True)
    members |= {"errors": many(RowError), "kept": by_name(cell(), "The kept columns.")}
    members |= {
        "lead_time_demand_mean": number("In a plan: the forecast for a lead time.", null=True, optional=True),
        "lead_time_demand_std": number("In a plan: its deviation.", null=True, optional=True),
        "demand_pattern": text("In a plan: smooth, erratic, intermittent or lumpy.", null=True, optional=True),
        "history_total": number("In a plan: the units that were counted for the item.", null=True, optional=True),
        "description": text("From the file's own column, if it has one.", null=True, optional=True),
    }
    for name, member in members.items():
        member.required &= required and name not in _ADDED
    return members


# With the parameter `fields`, a row has just the members that it names.
ResultRow = Schema.from_dict(_result_members(required=False), name="ResultRow")

_DETAILS: Members = {
    "item": one(ItemSchema, "As /v1/policies takes it. Null for a failed row, and in 0.1.0's jobs.", null=True),
    "history": one(RowHistory, "Only in a plan.", null=True, optional=True),
    "replay": one(RowReplay, "Only in a plan.", null=True, optional=True),
}
RowInDetail = Schema.from_dict(_result_members(required=True) | _DETAILS, name="RowInDetail")
FailedRow = Schema.from_dict(
    {
        **_common_members(),
        "sku": text(null=True),
        "location": text(null=True),
        "errors": many(RowError),
        "input": by_name(cell(), "The row's cells as they were sent, by header."),
    },
    name="FailedRow",
)

_TOTAL = "The rows that match, on all pages."
_OFFERED = "The names that `fields` and `sort` take."
ResultPage = page_of(ResultRow, "ResultPage", total=count(_TOTAL), fields_offered=many(fields.String(), _OFFERED))
FailedPage = page_of(FailedRow, "FailedPage", total=count(_TOTAL))
