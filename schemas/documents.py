"""The shapes of responses. The specification is made from these, and the tests hold responses to it."""

from typing import Any

from marshmallow import Schema, fields, validate

from orderpoint.engine.items import METHODS
from orderpoint.engine.warnings import WARNINGS
from orderpoint.schemas.policy import COST_MODELS
from orderpoint.schemas.queries import KINDS, STATUSES


def _options(description: str, null: bool, optional: bool) -> dict[str, Any]:
    return {
        "required": not optional,
        "allow_none": null,
        "metadata": {"description": description} if description else {},
    }


def number(description: str = "", *, null: bool = False, optional: bool = False) -> fields.Float:
    return fields.Float(**_options(description, null, optional))


def count(description: str = "", *, null: bool = False, optional: bool = False) -> fields.Integer:
    return fields.Integer(**_options(description, null, optional))


def text(description: str = "", *choices: str, null: bool = False, optional: bool = False) -> fields.String:
    return fields.String(validate=validate.OneOf(choices) if choices else None, **_options(description, null, optional))


def moment(description: str, *, null: bool = True) -> fields.DateTime:
    return fields.DateTime(**_options(description, null, False))


def one(schema: type[Schema], description: str = "", *, null: bool = False, optional: bool = False) -> fields.Nested:
    return fields.Nested(schema, **_options(description, null, optional))


def many(inner: Any, description: str = "", *, optional: bool = False) -> fields.List[Any]:
    item = inner if isinstance(inner, fields.Field) else fields.Nested(inner)
    return fields.List(item, **_options(description, False, optional))


def by_name(values: fields.Field[Any], description: str) -> fields.Dict:
    return fields.Dict(values=values, **_options(description, False, False))


def _cell(description: str = "") -> fields.Raw:
    return fields.Raw(required=True, metadata={"type": ["string", "number", "null"], "description": description})


class Notice(Schema):
    code = text(f"Expect new ones. A policy's are: {', '.join(WARNINGS)}.")
    message = text()


class FieldError(Schema):
    field = text()
    code = text("Such as required, invalid_type, out_of_range, invalid_choice, conflict or unknown_field.")
    message = text()


class RowError(FieldError):
    value = _cell("The cell as it was sent.")


class Problem(Schema):
    type = text()
    title = text()
    status = count()
    code = text("Stable: programs should test this.")
    detail = text("For people.")
    errors = many(FieldError, "Every field at fault.", optional=True)
    headers = many(fields.String(), "The headers found in a file that was refused.", optional=True)
    sheets = many(fields.String(), "The sheets to choose from.", optional=True)


def _policy_fields(null: bool) -> dict[str, fields.Field[Any]]:
    figures = {
        "order_quantity": "Q: how much to order.",
        "reorder_point": "r: order when stock on hand and on order, less backorders, falls to this.",
        "safety_stock": "r less the mean lead-time demand.",
        "safety_factor": "The safety stock in deviations; null if demand does not vary.",
        "annual_cost": "The sum of the next three.",
        "annual_ordering_cost": "",
        "annual_holding_cost": "",
        "annual_stockout_cost": "",
        "cycle_service_level": "The share of order cycles with no stockout.",
        "fill_rate": "The share of demand met from stock.",
        "orders_per_year": "",
    }
    current = {
        "current_annual_cost": "Only with a current policy. Null if the cost model cannot price it.",
        "current_fill_rate": "Only with a current policy.",
        "annual_saving": "current_annual_cost less annual_cost. Negative if the current policy breaks a limit.",
    }
    return {
        "sku": text(null=True),
        "location": text(null=True),
        **{name: number(about, null=null or name == "safety_factor") for name, about in figures.items()},
        **{name: number(about, null=True, optional=True) for name, about in current.items()},
        "method": text("The method that was used.", *METHODS[1:], null=null),
        "cost_model": text("", *COST_MODELS, null=null),
        "warnings": many(Notice),
    }


Policy = Schema.from_dict(_policy_fields(null=False), name="Policy")
_ROW: dict[str, fields.Field[Any]] = {"row": count("From 1, counting data rows."), "status": text("", "ok", "error")}
ResultRow = Schema.from_dict(
    _ROW | _policy_fields(null=True) | {"errors": many(RowError), "kept": by_name(_cell(), "The kept columns.")},
    name="ResultRow",
)
FailedRow = Schema.from_dict(
    {
        **_ROW,
        "sku": text(null=True),
        "location": text(null=True),
        "errors": many(RowError),
        "input": by_name(_cell(), "The row's cells as they were sent, by header."),
    },
    name="FailedRow",
)


class SearchMove(Schema):
    move = text(
        "restart: the search ended short of the optimum, and began again.",
        "start",
        "explore",
        "pattern",
        "restart",
    )
    order_quantity = number()
    reorder_point = number()
    safety_factor = number(null=True)
    annual_cost = number(null=True)


class MethodEntry(Schema):
    method = text("", *METHODS[1:])
    applicable = fields.Boolean(required=True)
    reason = text("Why the method does not apply.", null=True)
    order_quantity = number(null=True)
    reorder_point = number(null=True)
    safety_factor = number(null=True)
    annual_cost = number("The true cost of the method's policy.", null=True)
    cost_gap_percent = number("Above the optimum.", null=True)
    evaluations = count("Of the cost or of a necessary condition.", null=True)
    seconds = number(null=True)
    estimated_annual_cost = number("Hunt's own estimate (Eq. 70).", null=True, optional=True)
    path = many(SearchMove, "The pattern search's base points.", optional=True)


class CostPoint(Schema):
    reorder_point = number()
    order_quantity = number("The best for this reorder point.")
    annual_cost = number()
    annual_ordering_cost = number()
    annual_holding_cost = number()
    annual_stockout_cost = number()


class ChartPlace(Schema):
    path = text("The chart's route. Send it the two ratios.")
    wilson_ratio = number()
    parameter = number()


class Comparison(Schema):
    methods = many(MethodEntry)
    recommended_method = text("As in Table 7 of the thesis.", *METHODS[1:])
    optimum = one(Policy)
    cost_curve = many(CostPoint, "The cost along r, around the optimum.")
    chart = one(ChartPlace, "Null if the item's case has no curves.", null=True)


class Columns(Schema):
    mapped = by_name(fields.String(), "For each field, the header that fed it.")
    kept = many(fields.String())
    ignored = many(fields.String())


class Summary(Schema):
    annual_cost = number("Summed over the solved rows, as are the next three.")
    annual_ordering_cost = number()
    annual_holding_cost = number()
    annual_stockout_cost = number()
    rows_compared = count("Rows with a priced current policy, over which the next two are summed.")
    current_annual_cost = number(null=True)
    annual_saving = number(null=True)
    warnings = by_name(fields.Integer(), "Rows with each warning code.")
    errors = by_name(fields.Integer(), "Rows with each error code.")


_RESULTS = [{"$ref": f"#/components/schemas/{name}"} for name in ("Policy", "Comparison")]


class Job(Schema):
    id = text()
    kind = text("", *KINDS)
    name = text("A batch's name, or an item's sku.", null=True)
    status = text("A batch with bad rows still succeeds.", *STATUSES)
    created_at = moment("When it was accepted.", null=False)
    started_at = moment("When a worker first took it up.")
    finished_at = moment("When it ended.")
    expires_at = moment("When it will be removed.")
    result = fields.Raw(required=True, metadata={"anyOf": [*_RESULTS, {"type": "null"}]})
    error = one(Problem, "Why it failed.", null=True)
    links = by_name(fields.String(), "self; cancel while unfinished; results and errors for a batch.")
    rows_total = count("This and the rest are for a batch only.", optional=True)
    rows_solved = count(optional=True)
    rows_failed = count("Includes the rows that a cancelled batch did not reach.", optional=True)
    columns = one(Columns, optional=True)
    warnings = many(Notice, "About how the file was read.", optional=True)
    summary = one(Summary, "Null until the batch ends.", null=True, optional=True)


def _page_of(schema: type[Schema], name: str) -> type[Schema]:
    return Schema.from_dict(
        {"items": many(schema), "next_cursor": text("Null on the last page.", null=True)}, name=name
    )


JobPage, ResultPage, FailedPage = (
    _page_of(Job, "JobPage"),
    _page_of(ResultRow, "ResultPage"),
    _page_of(FailedRow, "FailedPage"),
)


class Curve(Schema):
    parameter = number()
    wilson_ratio = many(fields.Float())
    order_quantity_ratio = many(fields.Float())
    reorder_point_ratio = many(fields.Float())
    cost_ratio = many(fields.Float())


class Reading(Schema):
    wilson_ratio = number()
    parameter = number()
    on_curves = fields.Boolean(required=True)
    order_quantity_ratio = number(null=True)
    reorder_point_ratio = number(null=True)
    cost_ratio = number(null=True)


class Chart(Schema):
    distribution = text()
    stockout_cost = text("", "occasion", "unit")
    definitions = by_name(fields.String(), "The formula for the scale s, the parameter and each ratio.")
    wilson_ratio_range = many(fields.Float(), "The two ends of the axis.")
    curves = many(Curve)
    reading = one(Reading, "Null unless the two ratios were sent.", null=True)


class Status(Schema):
    status = text("", "ok")
    workers = count("Live workers, in the answer about readiness.", optional=True)
