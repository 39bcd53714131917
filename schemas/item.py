"""Checks one item's JSON, and converts it to the engine's columns."""

from typing import Any, NamedTuple

from marshmallow import Schema

from orderpoint.engine.items import Items
from orderpoint.messages.errors import InvalidInputError
from orderpoint.schemas.checking import INVALID
from orderpoint.schemas.demand_history import HISTORY_FIELDS, with_forecast
from orderpoint.schemas.fields import FIELDS, OWN_HISTORY
from orderpoint.schemas.price_breaks import PriceBreaks, as_column
from orderpoint.schemas.rules import CheckedItems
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
    """A valid item. `given` has the members that its JSON gave, and `columns` has it as the engine's single row."""

    given: dict[str, Any]
    columns: Items


def load_item(data: object, path: str = "") -> Item:
    """Check one item and return it, ready for the engine.

    Args:
        data: The parsed JSON. `fields.py` lists its fields and their units.
        path: What to put before the field names in faults, such as "item." for an item inside a larger request.

    Raises:
        InvalidInputError: With all of the item's faults, not just the first.

    >>> item = {"weekly_demand": 70, "daily_demand_std": 3, "lead_time_days": 16, "target_fill_rate": 0.95}
    >>> columns = load_item(item | {"order_cost": 50, "holding_cost": 2}).columns
    >>> columns.mean.tolist(), columns.std.tolist()  # of lead-time demand
    ([160.0], [12.0])
    >>> load_item(item | {"holding_cost": 2})
    Traceback (most recent call last):
    orderpoint.messages.errors.InvalidInputError: order_cost: Give order_cost, the fixed cost of one order.
    """
    given, faults = load_given(_SCHEMA, data, path)
    values: dict[str, Any] = {
        fault.field.removeprefix(path): INVALID for fault in faults if fault.code != "unknown_field"
    }
    for name, value in given.items():
        if name in OWN_HISTORY:
            continue
        field = FIELDS[name]
        if field.kind == "breaks":
            values[name] = as_column([value])
        elif field.kind != "text":
            values[name] = float(field.choices.index(value) if field.choices else value)
    values, history_faults = with_forecast(values, given)
    checked = CheckedItems(values)
    faults += [fault._replace(field=path + fault.field) for fault in (*history_faults, *(f for _, f in checked.faults))]
    if faults:
        raise InvalidInputError(faults)
    return Item(given, checked.items(1))
