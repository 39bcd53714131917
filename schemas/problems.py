"""Errors as RFC 9457 problem documents."""

from http import HTTPStatus
from typing import Any

from orderpoint.schemas.fields import Fault


def problem(status: int, code: str, detail: str, **members: Any) -> dict[str, Any]:
    title = HTTPStatus(status).phrase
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


def invalid_input_problem(faults: list[Fault]) -> dict[str, Any]:
    errors = [fault._asdict() for fault in faults]
    if faults[0].code in ("method_not_applicable", "not_solved"):
        return problem(422, faults[0].code, faults[0].message, errors=errors)
    detail = " ".join(f"{fault.field}: {fault.message}" for fault in faults[:5])
    more = f" There are {len(faults) - 5} more in errors." if len(faults) > 5 else ""
    return problem(422, "invalid_input", detail + more, errors=errors)
