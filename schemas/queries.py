"""The query parameters of the routes that list jobs, page through results and draw charts."""

from collections.abc import Iterable, Mapping
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, fields, validate

from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import joined, say
from orderpoint.schemas.fields import LARGEST, SMALLEST

UNFINISHED = ("queued", "running")
STATUSES = (*UNFINISHED, "succeeded", "failed", "cancelled")


def choice_parameter(choices: tuple[str, ...], description: str) -> fields.String:
    """Return an optional parameter whose value must be one of the choices."""
    return fields.String(validate=validate.OneOf(choices), metadata={"description": description})


def limit_parameter(default: int, most: int) -> fields.Integer:
    """Return the parameter for the number of entries in a page, from 1 to `most`."""
    about = {"description": "The most items in a page."}
    return fields.Integer(load_default=default, validate=validate.Range(1, most), metadata=about)


class _CursorForm(validate.Regexp):
    # Marshmallow would put an `error` argument through str.format, which turns a Message into a plain string.
    def _format_error(self, value: str | bytes) -> str:
        return say("cursor_malformed")


def cursor_parameter() -> fields.String:
    """Return the parameter that says where a page starts."""
    form = _CursorForm(r"^[1-9][0-9]{0,17}$")
    return fields.String(validate=form, metadata={"description": "The next_cursor of the page before."})


def _ratio(description: str) -> fields.Float:
    return fields.Float(validate=validate.Range(SMALLEST, LARGEST), metadata={"description": description})


def jobs_query(kinds: Iterable[str]) -> type[Schema]:
    """Return the schema of the query that lists jobs. `kinds` are the kinds of job that it can filter by."""
    declared: dict[str, fields.Field[Any]] = {
        "status": choice_parameter(STATUSES, "Only jobs in this state."),
        "kind": choice_parameter(tuple(kinds), "Only jobs of this kind."),
        "limit": limit_parameter(50, 1000),
        "cursor": cursor_parameter(),
    }
    return Schema.from_dict(declared, name="JobsQuery")


class ChartQuery(Schema):
    """The query for a chart: its format, and optionally an item to mark on it."""

    format = choice_parameter(("svg", "json"), "Default: by Accept, else svg.")
    wilson_ratio = _ratio("An item's Qw/s. With parameter, it marks the item's reading.")
    parameter = _ratio("An item's V/A or W·s/A.")


def load_query(schema: Schema, parameters: Mapping[str, str]) -> dict[str, Any]:
    """Return the parsed values of the parameters that the schema knows, and ignore the others.

    Raises InvalidInputError with a fault for each invalid parameter.
    """
    try:
        loaded: dict[str, Any] = schema.load(parameters, unknown=EXCLUDE)
    except ValidationError as error:
        faults = [Fault(name, "invalid_parameter", joined(" ", said)) for name, said in error.messages_dict.items()]
        raise InvalidInputError(faults) from None
    return loaded
