"""The errors that refuse a whole file, as opposed to one of its rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from orderpoint.messages.errors import InputError
from orderpoint.messages.message import joined, say


class FileRefusedError(InputError):
    """The file cannot be read as it stands."""


class Need(NamedTuple):
    """Something that the sender must supply or decide before the file can be read. It is one entry of `missing`.

    Attributes:
        field: The field or parameter that it is about.
        message: One line that explains it. If there is an option, the line ends with it.
        column: The header of the column that is most likely meant, if any.
        values: A few of that column's values.
        option: A parameter, as name=value, that may settle it and can be sent exactly as it is.
    """

    field: str
    message: str
    column: str | None = None
    values: Sequence[str] = ()
    option: str | None = None


def needs_refusal(
    code: str, needs: Sequence[Need], sheet: str | None = None, more: Sequence[str] = (), **members: Any
) -> FileRefusedError:
    """Return the error for a file that cannot be read until these needs are met.

    Args:
        code: The error's code, such as `missing_columns`.
        needs: Each becomes a line of the error's detail, and an entry of its `missing`.
        sheet: The name of the sheet that was read, if the file is a workbook.
        more: Further lines for the detail.
        members: Further members of the error's document.
    """
    lines = [*(need.message for need in needs), *more, *([say("sheet_read", sheet=sheet)] if sheet else [])]
    members |= {"missing": [need._asdict() | {"values": list(need.values)} for need in needs]}
    members |= {"sheet": sheet} if sheet else {}
    return FileRefusedError(code, joined("\n", dict.fromkeys(lines)), **members)


def unreadable(detail: str) -> FileRefusedError:
    """Return the error for a damaged or malformed file. `detail` is the whole message."""
    return FileRefusedError("unreadable_file", detail)


def unsupported(what: str) -> FileRefusedError:
    """Return the error for a format that is not read. `what` completes "The file is", as "a PDF" does."""
    return FileRefusedError("unsupported_media_type", say("file_format_unsupported", what=what))


def too_large(what: str) -> FileRefusedError:
    """Return the error for a file over a limit. `what` completes "The file has more than", as "1,000 rows" does."""
    return FileRefusedError("too_large", say("file_too_large", what=what))


def no_rows() -> FileRefusedError:
    """Return the error for a file that is empty, or has only a header."""
    return FileRefusedError("no_rows", say("file_has_no_rows"))
