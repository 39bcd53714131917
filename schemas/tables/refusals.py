"""What can be wrong with a whole file."""

from orderpoint.schemas.problems import ProblemError


class FileRefusedError(ProblemError):
    pass


def unreadable(detail: str) -> FileRefusedError:
    return FileRefusedError(400, "unreadable_file", detail)


def unsupported(what: str) -> FileRefusedError:
    detail = f"The file is {what}. Send CSV, TSV, XLSX, XLS, JSON or NDJSON, gzipped if you like."
    return FileRefusedError(415, "unsupported_media_type", detail)


def too_large(what: str) -> FileRefusedError:
    return FileRefusedError(413, "too_large", f"The file has more than {what}, which is the limit. Split it up.")


def no_rows() -> FileRefusedError:
    return FileRefusedError(422, "no_rows", "The file has no rows of data.")
