"""Marshmallow pieces that take JSON at its word, and report every fault with a code."""

from collections.abc import Collection, Iterable
from typing import Any

from marshmallow import Schema, ValidationError, fields

from orderpoint.messages.errors import Fault, InvalidInputError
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
    return ValidationError({"code": code, "message": message})


def outside(value: Any, limits: Range) -> Any:
    """Whether a number, or each of an array, breaks a field's own rule."""
    below = value <= limits.low if limits.exclusive_low else value < limits.low
    above = value >= limits.high if limits.exclusive_high else value > limits.high
    return (below & (limits.low > -LARGEST)) | (above & (limits.high < LARGEST))


def badly_sized(value: Any) -> Any:
    return (abs(value) > LARGEST) | ((abs(value) < SMALLEST) & (value != 0))


class Number(fields.Float):
    def __init__(self, limits: Range, description: str, *, nullable: bool = True) -> None:
        bounds = {
            "exclusiveMinimum" if limits.exclusive_low else "minimum": limits.low,
            "exclusiveMaximum" if limits.exclusive_high else "maximum": limits.high,
        }
        super().__init__(allow_none=nullable, metadata={"description": description, **bounds})
        self.limits = limits

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> float:
        return self.checked(value)

    def checked(self, value: Any) -> float:
        if type(value) not in (int, float) or value != value:
            raise invalid("invalid_type", NUMBER_MESSAGE)
        if outside(value, self.limits):
            raise invalid("out_of_range", self.limits.message)
        if badly_sized(value):
            raise invalid("out_of_range", SIZE_MESSAGE)
        return float(value) + 0.0  # −0.0 becomes 0.0


class Text(fields.String):
    def __init__(self, description: str) -> None:
        super().__init__(allow_none=True, metadata={"description": description, "maxLength": MAX_TEXT})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if not isinstance(value, str):
            raise invalid("invalid_type", 'Must be text: put it in quotes, as in "007".')
        if len(value) > MAX_TEXT:
            raise invalid("too_long", TEXT_MESSAGE)
        if printable(value) != value:
            raise invalid("invalid_type", "Must be valid Unicode.")
        return value


class Choice(fields.String):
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
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise invalid("invalid_type", FLAG_MESSAGE)
        return value


def marshmallow_field(declared: Field) -> fields.Field[Any]:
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
    """The valid values that an object gives, and a fault for each of its other members."""
    if not isinstance(data, dict):
        raise InvalidInputError([Fault(path.rstrip(".") or "body", "invalid_type", "Must be a JSON object.")])
    loaded, faults = {}, unknown_faults(data, schema.fields, path)
    # Only the members that are there are visited: an item gives few of its forty fields.
    for name, value in data.items():
        if value is not None and name in schema.fields:
            try:
                loaded[name] = schema.fields[name].deserialize(value)
            except ValidationError as error:
                assert isinstance(error.messages, dict)
                faults.append(Fault(path + name, error.messages["code"], error.messages["message"]))
    return loaded, faults


def unknown_faults(names: Iterable[str], known: Collection[str], path: str = "", what: str = "field") -> list[Fault]:
    faults: list[Fault] = []
    for name in names:
        if name not in known:
            # A hint costs a millisecond, so a flood of unknown names gets only the first few.
            hint = nearest_name(name, known) if len(faults) < 50 else None
            message = f"Unknown {what}. Did you mean {hint}?" if hint else f"Unknown {what}."
            faults.append(Fault(path + printable(name), "unknown_field", message))
    return faults
