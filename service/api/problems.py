"""Errors as RFC 9457 problem documents, each with its HTTP status."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

# Python 3.13 renames these, and a client may compare titles.
_TITLES = {413: "Request Entity Too Large", 414: "Request-URI Too Long", 422: "Unprocessable Entity"}
# The errors of the layers below have a code and no status. Any code that is not here means 422.
_STATUSES = {
    "unreadable_file": 400,
    "too_large": 413,
    "unsupported_media_type": 415,
    "worker_crashed": 500,
    "internal_error": 500,
}


def problem(status: int, code: str, detail: str, **members: Any) -> dict[str, Any]:
    """Return a problem document."""
    title = _TITLES.get(status) or HTTPStatus(status).phrase
    return {"type": "about:blank", "title": title, "status": status, "code": code, "detail": detail, **members}


def as_problem(error: Mapping[str, Any]) -> dict[str, Any]:
    """Return the problem document for an InputError's `document`, or for the error that ended a job."""
    return problem(**{"status": _STATUSES.get(error["code"], 422), **error})


class ProblemError(Exception):
    """A request that fails for a reason of the service's own, such as a missing key or a full store."""

    def __init__(self, status: int, code: str, detail: str) -> None:
        super().__init__(detail)
        self.document = problem(status, code, detail)
