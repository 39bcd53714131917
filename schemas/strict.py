"""Marshmallow fields that never convert one JSON type to another, and that report every fault with a code.

Marshmallow's own fields would accept the text "12" as a number, and 1 as true.
"""

from collections.abc import Collection, Iterable
from typing import Any

from marshmallow import Schema, ValidationError, fields

from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import say
from orderpoint.messages.text import nearest_name, printable
from orderpoint.schemas.fields import (
    FLAG_MESSAGE,
    LARGEST,
    MAX_TEXT,
    NUMBER_MESSAGE,
    SIZE_MESSAGE,
    SMALLEST,
    TEXT_MESSAGE,
    Field,
    Range,
)


def invalid(code: str, message: str) -> ValidationError:
    """Return the error for a field to raise. `code` is the kind of fault, such as `out_of_range`."""
    return ValidationError({"code": code, "message": message})


def fault_of(error: ValidationError, field: str) -> Fault:
    """Return the fault that an error made by `invalid` describes, as a fault of the named field."""
    assert isinstance(error.messages, dict)
    return Fault(field, **error.messages)


def is_out_of_range(value: Any, limits: Range) -> Any:
    """Return whether a number, or each number of an array, lies outside a field's range.

    A bound at ±LARGEST is left to `has_extreme_magnitude`, which has its own message.
    """
    below = value <= limits.low if limits.exclusive_low else value < limits.low
    above = value >= limits.high if limits.exclusive_high else value > limits.high
    return (below & (limits.low > -LARGEST)) | (above & (limits.high < LARGEST))


def has_extreme_magnitude(value: Any) -> Any:
    """Return whether a number, or each number of an array, is too large, or too close to 0 without being 0."""
    return (abs(value) > LARGEST) | ((abs(value) < SMALLEST) & (value != 0))


class Number(fields.Float):
    """A JSON number within the given limits."""

    def __init__(self, limits: Range, description: str) -> None:
        bounds = {
            "exclusiveMinimum" if limits.exclusive_low else "minimum": limits.low,
            "exclusiveMaximum" if limits.exclusive_high else "maximum": limits.high,
        }
        super().__init__(allow_none=True, metadata={"description": description, **bounds})
        self.limits = limits

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> float:
        return self.checked(value)

    def checked(self, value: Any) -> float:
        """Return the value as a float, or raise ValidationError if it is not a number within the limits."""
        if type(value) not in (int, float) or value != value:
            raise invalid("invalid_type", NUMBER_MESSAGE)
        if is_out_of_range(value, self.limits):
            raise invalid("out_of_range", self.limits.message)
        if has_extreme_magnitude(value):
            raise invalid("out_of_range", SIZE_MESSAGE)
        return float(value) + 0.0  # −0.0 becomes 0.0

    def checked_entry(self, value: Any, message_code: str, **parameters: Any) -> float:
        """Check one entry of a list, as `checked` does.

        `message_code` and `parameters` give the message that names the entry. It receives the reason as `cause`.
        """
        try:
            return self.checked(value)
        except ValidationError as error:
            fault = fault_of(error, "")
            raise invalid(fault.code, say(message_code, cause=fault.message, **parameters)) from None


class Text(fields.String):
    """A JSON string of at most MAX_TEXT characters."""

    def __init__(self, description: str) -> None:
        super().__init__(allow_none=True, metadata={"description": description, "maxLength": MAX_TEXT})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if not isinstance(value, str):
            raise invalid("invalid_type", say("must_be_text"))
        if len(value) > MAX_TEXT:
            raise invalid("too_long", TEXT_MESSAGE)
        if printable(value) != value:
            raise invalid("invalid_type", say("must_be_unicode"))
        return value


class Choice(fields.String):
    """A JSON string that is one of the declared field's choices."""

    def __init__(self, declared: Field) -> None:
        super().__init__(
            allow_none=True, metadata={"description": declared.description, "enum": [*declared.choices, None]}
        )
        self.declared = declared

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if not isinstance(value, str) or value not in self.declared.choices:
            raise invalid("invalid_choice", self.declared.choice_message)
        return value


class Flag(fields.Boolean):
    """A JSON true or false."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise invalid("invalid_type", FLAG_MESSAGE)
        return value


def marshmallow_field(declared: Field) -> fields.Field[Any]:
    """Return the Marshmallow field for a declared number, text, choice or flag."""
    match declared.kind:
        case "number":
            return Number(declared.range, declared.description)
        case "text":
            return Text(declared.description)
        case "choice":
            return Choice(declared)
        case "flag":
            return Flag(allow_none=True, metadata={"description": declared.description})
    raise ValueError(f"{declared.name} is not a plain value.")


def load_given(schema: Schema, data: object, path: str = "") -> tuple[dict[str, Any], list[Fault]]:
    """Return the valid members of a JSON object, and a fault for each member that is invalid or unknown.

    A null counts as not given. `path`, such as "item.", is put before the field names in the faults. Raises
    InvalidInputError if `data` is not an object.
    """
    if not isinstance(data, dict):
        raise InvalidInputError([Fault(path.rstrip(".") or "body", "invalid_type", say("must_be_object"))])
    loaded, faults = {}, unknown_faults(data, schema.fields, path)
    # Only the members that are there are visited: an item gives few of its forty fields.
    for name, value in data.items():
        if value is not None and name in schema.fields:
            try:
                loaded[name] = schema.fields[name].deserialize(value)
            except ValidationError as error:
                faults.append(fault_of(error, path + name))
    return loaded, faults


def unknown_faults(names: Iterable[str], known: Collection[str], path: str = "", what: str = "field") -> list[Fault]:
    """Return a fault for each name that is not known, suggesting the known name that is most like it.

    `path` is put before the names in the faults. `what` is the message's word for a name, such as "parameter".
    """
    faults: list[Fault] = []
    for name in names:
        if name not in known:
            # A hint costs a millisecond, so only the first 50 unknown names get one.
            hint = nearest_name(name, known) if len(faults) < 50 else None
            message = say("unknown_name_with_hint", what=what, meant=hint) if hint else say("unknown_name", what=what)
            faults.append(Fault(path + printable(name), "unknown_field", message))
    return faults
