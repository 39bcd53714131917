"""What can be wrong with a whole file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from orderpoint.messages.errors import InputError


class FileRefusedError(InputError):
    pass


class Need(NamedTuple):
    """One thing that the sender must settle."""

    field: str
    message: str  # one line, which ends with the option if there is one
    column: str | None = None  # the likeliest
    values: Sequence[str] = ()  # a few of that column's
    option: str | None = None  # name=value, to send as it stands


def needs_refusal(
    code: str, needs: Sequence[Need], sheet: str | None = None, more: Sequence[str] = (), **members: Any
) -> FileRefusedError:
    lines = [*(need.message for need in needs), *more, *([f"The sheet read was {sheet}."] if sheet else [])]
    members |= {"missing": [need._asdict() | {"values": list(need.values)} for need in needs]}
    return FileRefusedError(code, "\n".join(dict.fromkeys(lines)), **members, **({"sheet": sheet} if sheet else {}))


def unreadable(detail: str) -> FileRefusedError:
    return FileRefusedError("unreadable_file", detail)


def unsupported(what: str) -> FileRefusedError:
    detail = f"The file is {what}. Send CSV, TSV, XLSX, XLS, XLSB, ODS, Parquet, JSON or NDJSON, zipped if you like."
    return FileRefusedError("unsupported_media_type", detail)


def too_large(what: str) -> FileRefusedError:
    return FileRefusedError("too_large", f"The file has more than {what}, which is the limit. Split it up.")


def no_rows() -> FileRefusedError:
    return FileRefusedError("no_rows", "The file has no rows of data.")
