"""Carries messages through JSON with their codes and parameters, and not only their English.

A message's wording is that JSON form. The dashboard uses it to show its own labels in place of the API's field names.
"""

from functools import lru_cache
from typing import Any

import orjson

from orderpoint.messages.message import Message, Reference

# A parameter can list every item of a catalogue, of which the sentence names only the first few.
_MOST_LISTED = 20
_MESSAGE_MEMBERS = ("message", "detail", "reason")


def wording_of(message: Message) -> dict[str, Any]:
    """Return a message's `code`, `parameters` and `parts` as JSON."""
    return {
        "code": message.code,
        "parameters": {name: _as_json(value) for name, value in message.parameters.items()},
        "parts": [part._asdict() if isinstance(part, Reference) else str(part) for part in message.parts],
    }


def from_wording(wording: dict[str, Any]) -> Message:
    """Return the message that `wording_of` was given. It needs no template, so any release can read it."""
    parts = [part if isinstance(part, str) else Reference(**part) for part in wording["parts"]]
    return Message.of_parts(wording["code"], wording["parameters"], parts)


@lru_cache(1024)
def from_wording_text(text: str) -> Message:
    """As `from_wording`, from JSON text. Thousands of a job's rows may have the same error."""
    return from_wording(orjson.loads(text))


def with_wording(document: Any) -> Any:
    """Return a copy of a document in which each object with a `message`, `detail` or `reason` has its `wording`."""
    if isinstance(document, list | tuple):
        return [with_wording(entry) for entry in document]
    if not isinstance(document, dict):
        return document
    copy = {name: with_wording(value) for name, value in document.items()}
    for name in _MESSAGE_MEMBERS:
        if isinstance(document.get(name), Message):
            copy["wording"] = wording_of(document[name])
    return copy


def without_wording(notice: dict[str, Any]) -> dict[str, Any]:
    """Undo `with_wording` for one object. It is an `object_hook` for `json.loads`."""
    for name in _MESSAGE_MEMBERS:
        if name in notice and isinstance(notice.get("wording"), dict):
            notice[name] = from_wording(notice.pop("wording"))
    return notice


def _as_json(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_as_json(entry) for entry in value[:_MOST_LISTED]]
    value = value.item() if hasattr(value, "item") and not hasattr(value, "__len__") else value  # NumPy's numbers
    return value if value is None or type(value) in (int, float, bool) else str(value)
