"""Refusals of a history. Each says what to send, in options that work as they stand and all together."""

from collections.abc import Sequence
from typing import Any

from orderpoint.tables.refusals import FileRefusedError, Need, needs_refusal


def ask(code: str, needs: Sequence[Need], status: int = 422, **members: Any) -> FileRefusedError:
    worded = [need._replace(message=f"{need.message} Send {need.option}") if need.option else need for need in needs]
    errors = [{"field": need.field, "code": code, "message": need.message} for need in worded]
    error = needs_refusal(code, worded, errors=errors, **members)
    error.status = status
    return error


def listed(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(name[:80] or "(empty)" for name in names[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
