"""The errors that bad input raises. They know nothing of HTTP: the service gives each code its status."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from orderpoint.messages.message import joined, say

_FAULTS_IN_DETAIL = 5
# These are raised for a valid item that the solver cannot answer, and keep their own code.
_NO_ANSWER_CODES = ("method_not_applicable", "not_solved")


class Fault(NamedTuple):
    """What is wrong with one field or parameter."""

    field: str
    code: str  # the kind of fault, such as required or out_of_range
    message: str


class InputError(Exception):
    """The input cannot be used as it stands.

    Attributes:
        code: The cause, as a stable name such as `invalid_input` or `missing_columns`. Programs should test this.
        detail: The cause in words, on one or more lines. It is also what `str()` of the error gives.
        members: Whatever else the service's problem document would hold, such as `file` and `headers`.
    """

    def __init__(self, code: str, detail: str, **members: Any) -> None:
        super().__init__(code, detail)
        self.code, self.detail, self.members = code, detail, members

    def __str__(self) -> str:
        return str(self.detail)

    @property
    def errors(self) -> list[dict[str, Any]]:
        """Every field at fault, each with its `field`, `code` and `message`."""
        return list(self.members.get("errors", ()))

    @property
    def missing(self) -> list[dict[str, Any]]:
        """What must be settled before a file can be read. Each entry's `option` is a name=value that may settle it."""
        return list(self.members.get("missing", ()))

    @property
    def document(self) -> dict[str, Any]:
        """The error as JSON: a problem document without its HTTP status."""
        return {"code": self.code, "detail": self.detail, **self.members}


class InvalidInputError(InputError):
    """One or more fields or parameters break their rules."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self.faults, errors = list(faults), [fault._asdict() for fault in faults]
        if faults[0].code in _NO_ANSWER_CODES:
            super().__init__(faults[0].code, faults[0].message, errors=errors)
        else:
            shown, more = faults[:_FAULTS_IN_DETAIL], len(faults) - _FAULTS_IN_DETAIL
            sentences = [say("field_at_fault", field=fault.field, cause=fault.message) for fault in shown]
            sentences += [say("more_faults", count=more)] if more > 0 else []
            super().__init__("invalid_input", joined(" ", sentences), errors=errors)
        self.args = (self.faults,)  # what pickle calls the class with
