"""Price breaks as JSON and as a cell's text, and the array that the engine takes."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.messages.errors import Fault
from orderpoint.schemas.fields import LARGEST, POSITIVE
from orderpoint.schemas.strict import Number, invalid

# Each break is solved as an item of its own.
MAX_BREAKS = 20
Breaks = list[dict[str, float]]

_MEMBERS = ("quantity", "unit_cost")
_NUMBER = Number(POSITIVE, "")
_FORM = 'Must be a list such as [{"quantity": 100, "unit_cost": 9.5}], or as text, 100:9.5; 500:9.'
_OPEN_NUMBER = "A number such as 1,000 or 1.250 can be read in two ways. Send decimal, or write 1000 or 1.2500."
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class PriceBreaks(fields.List[Any]):
    def __init__(self, description: str) -> None:
        number = {"type": "number", "exclusiveMinimum": 0, "maximum": LARGEST}
        one = {"properties": dict.fromkeys(_MEMBERS, number), "required": list(_MEMBERS), "additionalProperties": False}
        metadata = {"description": description, "maxItems": MAX_BREAKS}
        super().__init__(fields.Dict(metadata=one), allow_none=True, metadata=metadata)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        return _checked(value)


def _checked(value: object) -> Breaks:
    """In rising order of quantity. Raises ValidationError."""
    if not isinstance(value, list) or not all(isinstance(one, dict) and one.keys() == set(_MEMBERS) for one in value):
        raise invalid("invalid_type", _FORM)
    if len(value) > MAX_BREAKS:
        raise invalid("too_long", f"Must have at most {MAX_BREAKS} breaks.")
    breaks = [{name: _number(one[name], name, place) for name in _MEMBERS} for place, one in enumerate(value, 1)]
    breaks.sort(key=lambda one: one["quantity"])
    for smaller, larger in pairwise(breaks):
        if smaller["quantity"] == larger["quantity"]:
            raise invalid("conflict", f"The quantity {larger['quantity']:g} has more than one price.")
        if smaller["unit_cost"] < larger["unit_cost"]:
            raise invalid("conflict", f"The price rises at the quantity {larger['quantity']:g}. A break is a discount.")
    return breaks


def _number(value: object, name: str, place: int) -> float:
    try:
        return _NUMBER.checked(value)
    except ValidationError as error:
        assert isinstance(error.messages, dict)
        raise invalid(error.messages["code"], f"The {name} of break {place}: {error.messages['message']}") from None


def as_column(rows: Sequence[Breaks]) -> Floats:
    column = np.full((len(rows), max(map(len, rows), default=0), len(_MEMBERS)), np.nan)
    for row, breaks in enumerate(rows):
        if breaks:
            column[row, : len(breaks)] = [[one[name] for name in _MEMBERS] for one in breaks]
    return column


def as_json(row: Floats) -> Breaks | None:
    return [dict(zip(_MEMBERS, one, strict=True)) for one in row[~np.isnan(row[:, 0])].tolist()] or None


def read_texts(texts: Sequence[str | None], decimal: str | None) -> tuple[Floats, list[tuple[Mask, Fault]]]:
    """A column of cells, each like `100:9.5; 500:9` or the text of a JSON list. `decimal` is the mark, if known."""
    places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    read: list[Breaks] = []
    at_fault: dict[Fault, list[int]] = defaultdict(list)
    for text, place in places.items():
        try:
            read.append(_checked(_parse(text or "", decimal)))
        except ValidationError as error:
            assert isinstance(error.messages, dict)
            at_fault[Fault("price_breaks", **error.messages)].append(place)
            read.append([])
    row_places = np.array([places[text] for text in texts], dtype=int)
    return as_column(read)[row_places], [(np.isin(row_places, bad), fault) for fault, bad in at_fault.items()]


def _parse(text: str, decimal: str | None) -> object:
    if text.lstrip().startswith("["):
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise invalid("invalid_type", _FORM) from None
    pairs = [pair.split(":") for pair in re.split(r"[;|\n]", text) if pair.strip()]
    if any(len(pair) != len(_MEMBERS) for pair in pairs):
        raise invalid("invalid_type", _FORM)
    return [{"quantity": _read(quantity, decimal), "unit_cost": _read(cost, decimal)} for quantity, cost in pairs]


def _read(text: str, decimal: str | None) -> float | None:
    """None if it is no number."""
    text = "".join(text.split())
    marks = re.findall(r"[.,]", text)
    if _COULD_BE_THOUSANDS.fullmatch(text):
        if decimal is None:
            raise invalid("ambiguous_number", _OPEN_NUMBER)
    elif marks:
        # The last mark is the decimal one, unless it comes twice.
        decimal = marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]
    point, thousands = (",", ".") if decimal == "," else (".", ",")
    if not re.fullmatch(rf"-?(\d*|\d{{1,3}}(\{thousands}\d{{3}})+)(\{point}\d+)?", text, re.ASCII) or text in ("", "-"):
        return None
    return float(text.replace(thousands, "").replace(point, "."))
