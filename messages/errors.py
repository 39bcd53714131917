"""Errors as RFC 9457 problem documents."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

# Python 3.13 renames these, and a client may compare titles.
_TITLES = {413: "Request Entity Too Large", 414: "Request-URI Too Long", 422: "Unprocessable Entity"}


def problem(status: int, code: str, detail: str, **members: Any) -> dict[str, Any]:
    title = _TITLES.get(status) or HTTPStatus(status).phrase
    return {
        "type": "about:blank",
        "title": title,
        "status": status,
        "code": code,
        "detail": detail,
        **members,
    }


class ProblemError(Exception):
    def __init__(self, status: int, code: str, detail: str, **members: Any) -> None:
        super().__init__(detail)
        self.status, self.code, self.detail, self.members = status, code, detail, members

    @property
    def document(self) -> dict[str, Any]:
        return problem(self.status, self.code, self.detail, **self.members)


def invalid_input_problem(faults: Sequence[tuple[str, str, str]]) -> dict[str, Any]:
    errors = [{"field": field, "code": code, "message": message} for field, code, message in faults]
    if errors[0]["code"] in ("method_not_applicable", "not_solved"):
        return problem(422, errors[0]["code"], errors[0]["message"], errors=errors)
    detail = " ".join(f"{field}: {message}" for field, _, message in faults[:5])
    more = f" There are {len(faults) - 5} more in errors." if len(faults) > 5 else ""
    return problem(422, "invalid_input", detail + more, errors=errors)
