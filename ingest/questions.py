"""Refusals that ask the sender a question, and say which option would answer it."""

from collections.abc import Sequence
from typing import Any

from orderpoint.messages.message import say
from orderpoint.tables.refusals import FileRefusedError, Need, needs_refusal


def refusal_with_questions(code: str, questions: Sequence[Need], **members: Any) -> FileRefusedError:
    """Return the refusal of a file, in which each question that has an option ends with "Send name=value".

    The options must work as they stand and all together, since senders paste them. `members` are added to the error's
    JSON document.
    """
    worded = [
        need._replace(message=say("history_question_with_option", question=need.message, option=need.option))
        if need.option
        else need
        for need in questions
    ]
    errors = [{"field": need.field, "code": code, "message": need.message} for need in worded]
    return needs_refusal(code, worded, errors=errors, **members)
