"""Helpers for messages that quote a user's text."""

import difflib
from collections.abc import Iterable


def printable(text: str) -> str:
    """Return text that can be written as UTF-8. JSON can carry half of a surrogate pair, which becomes "?"."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def nearest_name(name: str, known: Iterable[str], likeness: float = 0.5) -> str | None:
    """Return the known name that a misspelt one is most like, if any has this `likeness` (from 0 to 1) or more."""
    return next(iter(difflib.get_close_matches(name[:64].lower(), list(known), n=1, cutoff=likeness)), None)
