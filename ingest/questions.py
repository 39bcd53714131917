"""Refusals of a history. Each says what to send, in options that work as they stand and all together."""

from collections.abc import Sequence
from typing import Any

from orderpoint.tables.refusals import FileRefusedError, Need, needs_refusal


def ask(code: str, needs: Sequence[Need], **members: Any) -> FileRefusedError:
    worded = [need._replace(message=f"{need.message} Send {need.option}") if need.option else need for need in needs]
    errors = [{"field": need.field, "code": code, "message": need.message} for need in worded]
    return needs_refusal(code, worded, errors=errors, **members)
