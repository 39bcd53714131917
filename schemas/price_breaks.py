"""The `price_breaks` field: all-units discounts, read from JSON or from a cell's text into the engine's array."""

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
from orderpoint.messages.message import say
from orderpoint.schemas.fields import LARGEST, POSITIVE
from orderpoint.schemas.strict import Number, fault_of, invalid

# The number is limited because each break is solved as an item of its own.
MAX_BREAKS = 20
Breaks = list[dict[str, float]]

_MEMBERS = ("quantity", "unit_cost")
_NUMBER = Number(POSITIVE, "")
_MALFORMED = say("price_breaks_malformed")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class PriceBreaks(fields.List[Any]):
    """A JSON list of breaks. Each has a `quantity` in units, and the `unit_cost` of orders of at least that many."""

    def __init__(self, description: str) -> None:
        number = {"type": "number", "exclusiveMinimum": 0, "maximum": LARGEST}
        item = {
            "properties": dict.fromkeys(_MEMBERS, number),
            "required": list(_MEMBERS),
            "additionalProperties": False,
        }
        metadata = {"description": description, "maxItems": MAX_BREAKS}
        super().__init__(fields.Dict(metadata=item), allow_none=True, metadata=metadata)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        return _checked_breaks(value)


def _checked_breaks(value: object) -> Breaks:
    """Return the breaks in rising order of quantity, or raise ValidationError."""
    if not isinstance(value, list) or not all(isinstance(one, dict) and one.keys() == set(_MEMBERS) for one in value):
        raise invalid("invalid_type", _MALFORMED)
    if len(value) > MAX_BREAKS:
        raise invalid("too_long", say("price_breaks_too_many", limit=MAX_BREAKS))
    breaks = [_checked_break(entry, position) for position, entry in enumerate(value, 1)]
    breaks.sort(key=lambda entry: entry["quantity"])
    for smaller, larger in pairwise(breaks):
        if smaller["quantity"] == larger["quantity"]:
            raise invalid("conflict", say("price_break_repeated", quantity=larger["quantity"]))
        if smaller["unit_cost"] < larger["unit_cost"]:
            raise invalid("conflict", say("price_break_rises", quantity=larger["quantity"]))
    return breaks


def _checked_break(entry: dict[str, object], position: int) -> dict[str, float]:
    code = "price_break_at_fault"
    return {name: _NUMBER.checked_entry(entry[name], code, member=name, position=position) for name in _MEMBERS}


def as_column(rows: Sequence[Breaks]) -> Floats:
    """Return several items' breaks as an array indexed by item, by break, and then 0 for quantity or 1 for unit cost.

    Items with fewer breaks than the longest list are padded with NaN.
    """
    column = np.full((len(rows), max(map(len, rows), default=0), len(_MEMBERS)), np.nan)
    for row, breaks in enumerate(rows):
        if breaks:
            column[row, : len(breaks)] = [[entry[name] for name in _MEMBERS] for entry in breaks]
    return column


def as_json(row: Floats) -> Breaks | None:
    """Return one item's row of that array as a JSON list, or None if the item has no breaks."""
    return [dict(zip(_MEMBERS, entry, strict=True)) for entry in row[~np.isnan(row[:, 0])].tolist()] or None


def read_texts(texts: Sequence[str | None], decimal: str | None) -> tuple[Floats, list[tuple[Mask, Fault]]]:
    """Read a column of cells, each like `100:9.5; 500:9` or the text of a JSON list.

    `decimal` is the file's decimal mark, if it is known. Returns the array that `as_column` describes, and each fault
    with a mask of the rows that have it. Those rows get no breaks.

    >>> column, faults = read_texts(["500:9; 100:9,5"], decimal=",")
    >>> column.tolist(), faults
    ([[[100.0, 9.5], [500.0, 9.0]]], [])
    """
    # Many rows have the same text, so each distinct text is parsed once.
    positions = {text: position for position, text in enumerate(dict.fromkeys(texts))}
    parsed: list[Breaks] = []
    at_fault: dict[Fault, list[int]] = defaultdict(list)
    for text, position in positions.items():
        try:
            parsed.append(_checked_breaks(_parse_cell(text or "", decimal)))
        except ValidationError as error:
            at_fault[fault_of(error, "price_breaks")].append(position)
            parsed.append([])
    row_positions = np.array([positions[text] for text in texts], dtype=int)
    return as_column(parsed)[row_positions], [(np.isin(row_positions, bad), fault) for fault, bad in at_fault.items()]


def _parse_cell(text: str, decimal: str | None) -> object:
    """Return a cell's breaks in the form of their JSON, not yet checked."""
    if text.lstrip().startswith("["):
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise invalid("invalid_type", _MALFORMED) from None
    pairs = [pair.split(":") for pair in re.split(r"[;|\n]", text) if pair.strip()]
    if any(len(pair) != len(_MEMBERS) for pair in pairs):
        raise invalid("invalid_type", _MALFORMED)
    return [
        {"quantity": _parse_number(quantity, decimal), "unit_cost": _parse_number(cost, decimal)}
        for quantity, cost in pairs
    ]


def _parse_number(text: str, decimal: str | None) -> float | None:
    """Return the number that the text holds, or None if it is not a number."""
    text = "".join(text.split())
    marks = re.findall(r"[.,]", text)
    if _COULD_BE_THOUSANDS.fullmatch(text):
        if decimal is None:
            raise invalid("ambiguous_number", say("price_break_number_ambiguous"))
    elif marks:
        # The last mark is the decimal one, unless it comes twice.
        decimal = marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]
    point, thousands = (",", ".") if decimal == "," else (".", ",")
    if not re.fullmatch(rf"-?(\d*|\d{{1,3}}(\{thousands}\d{{3}})+)(\{point}\d+)?", text, re.ASCII) or text in ("", "-"):
        return None
    return float(text.replace(thousands, "").replace(point, "."))
