"""One item, from JSON to the engine's columns."""

from typing import Any, NamedTuple

from marshmallow import Schema

from orderpoint.engine.items import Items
from orderpoint.messages.errors import InvalidInputError
from orderpoint.schemas.demand_history import HISTORY_FIELDS, with_forecast
from orderpoint.schemas.fields import FIELDS, HISTORY
from orderpoint.schemas.price_breaks import PriceBreaks, as_column
from orderpoint.schemas.rules import BAD, Resolved
from orderpoint.schemas.strict import load_given, marshmallow_field

ItemSchema = Schema.from_dict(
    {
        name: PriceBreaks(field.description) if field.kind == "breaks" else marshmallow_field(field)
        for name, field in FIELDS.items()
    }
    | HISTORY_FIELDS,
    name="Item",
)
_SCHEMA = ItemSchema()


class Item(NamedTuple):
    given: dict[str, Any]
    columns: Items


def load_item(data: object, path: str = "") -> Item:
    """Raises InvalidInputError with every fault. `path` goes before the field names in them."""
    given, faults = load_given(_SCHEMA, data, path)
    values: dict[str, Any] = {fault.field.removeprefix(path): BAD for fault in faults if fault.code != "unknown_field"}
    for name, value in given.items():
        if name in HISTORY:
            continue
        field = FIELDS[name]
        if field.kind == "breaks":
            values[name] = as_column([value])
        elif field.kind != "text":
            values[name] = float(field.choices.index(value) if field.choices else value)
    values, of_history = with_forecast(values, given)
    resolved = Resolved(values)
    faults += [fault._replace(field=path + fault.field) for fault in (*of_history, *(f for _, f in resolved.faults))]
    if faults:
        raise InvalidInputError(faults)
    return Item(given, resolved.items(1))
