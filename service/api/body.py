"""Parses the JSON body of a request about one item."""

import json
from collections import Counter
from typing import Any

from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.text import printable
from orderpoint.service.api.problems import ProblemError

MAX_BODY_BYTES = 64 * 1024


def _unreadable(detail: str) -> ProblemError:
    return ProblemError(400, "unreadable_body", detail)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = [name for name, count in Counter(name for name, _ in pairs).items() if count > 1]
        raise InvalidInputError([Fault(printable(name), "conflict", "Given more than once.") for name in repeated])
    return members


# The standard decoder lets NaN through, so that the error can name the field that holds it.
_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats)


def parse_body(body: bytes) -> object:
    """Return the JSON value in a body. Raise a 400 problem if it is not JSON, and an input error if a name repeats."""
    try:
        return _DECODER.decode(body.decode(json.detect_encoding(body)))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise _unreadable(f"The body is not valid JSON at {place}: {error.msg}.") from None
    except UnicodeDecodeError as error:
        raise _unreadable(f"The body is not valid UTF-8 at byte {error.start}.") from None
    except RecursionError:
        raise _unreadable("The JSON is nested too deeply. An item is one flat object.") from None
    except ValueError:
        raise _unreadable("The JSON holds a number with thousands of digits.") from None
