"""The query parameters of the routes that read."""

from collections.abc import Iterable, Mapping
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, fields, validate

from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.schemas.fields import LARGEST, SMALLEST

UNFINISHED = ("queued", "running")
STATUSES = (*UNFINISHED, "succeeded", "failed", "cancelled")


def choice_parameter(choices: tuple[str, ...], description: str) -> fields.String:
    return fields.String(validate=validate.OneOf(choices), metadata={"description": description})


def limit_parameter(default: int, most: int) -> fields.Integer:
    about = {"description": "The most items in a page."}
    return fields.Integer(load_default=default, validate=validate.Range(1, most), metadata=about)


def cursor_parameter() -> fields.String:
    form = validate.Regexp(r"^[1-9][0-9]{0,17}$", error="Must be the next_cursor of an earlier page.")
    return fields.String(validate=form, metadata={"description": "The next_cursor of the page before."})


def _ratio(description: str) -> fields.Float:
    return fields.Float(validate=validate.Range(SMALLEST, LARGEST), metadata={"description": description})


def jobs_query(kinds: Iterable[str]) -> type[Schema]:
    declared: dict[str, fields.Field[Any]] = {
        "status": choice_parameter(STATUSES, "Only jobs in this state."),
        "kind": choice_parameter(tuple(kinds), "Only jobs of this kind."),
        "limit": limit_parameter(50, 1000),
        "cursor": cursor_parameter(),
    }
    return Schema.from_dict(declared, name="JobsQuery")


class ChartQuery(Schema):
    format = choice_parameter(("svg", "json"), "Default: by Accept, else svg.")
    wilson_ratio = _ratio("An item's Qw/s. With parameter, it marks the item's reading.")
    parameter = _ratio("An item's V/A or W·s/A.")


def load_query(schema: Schema, parameters: Mapping[str, str]) -> dict[str, Any]:
    try:
        loaded: dict[str, Any] = schema.load(parameters, unknown=EXCLUDE)
    except ValidationError as error:
        faults = [Fault(name, "invalid_parameter", " ".join(said)) for name, said in error.messages_dict.items()]
        raise InvalidInputError(faults) from None
    return loaded
