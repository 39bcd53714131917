"""Refusals of a history. Each says what to send, in options that work as they stand and all together."""

from collections.abc import Sequence
from typing import NamedTuple

from orderpoint.schemas.tables.refusals import FileRefusedError


class Question(NamedTuple):
    """One entry of a problem document's `missing`."""

    field: str  # the parameter that answers it
    message: str
    option: str | None = None  # name=value
    column: str | None = None
    values: Sequence[str] = ()


def ask(code: str, questions: Sequence[Question], status: int = 422) -> FileRefusedError:
    lines = [question.message + (f" Send {question.option}" if question.option else "") for question in questions]
    errors = [{"field": question.field, "code": code, "message": question.message} for question in questions]
    missing = [question._asdict() | {"values": list(question.values)} for question in questions]
    return FileRefusedError(status, code, "\n".join(lines), errors=errors, missing=missing)


def listed(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(name[:80] or "(empty)" for name in names[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
