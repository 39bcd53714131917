"""Opens and replaces the user's files. It uses only the standard library, because the client commands import it."""

import contextlib
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import IO

FORMAT_BY_SUFFIX = {
    ".csv": "csv",
    "": "csv",
    ".xlsx": "xlsx",
    ".parquet": "parquet",
    ".ndjson": "ndjson",
    ".jsonl": "ndjson",
}


def open_rereadable(path: Path) -> IO[bytes]:
    """Open a file to be read more than once. A pipe can be read only once, so it is copied."""
    if path.is_file():
        return path.open("rb")
    with path.open("rb") as pipe:
        copy = tempfile.TemporaryFile()  # noqa: SIM115
        shutil.copyfileobj(pipe, copy)
    return copy


@contextlib.contextmanager
def replacing(target: Path) -> Iterator[IO[bytes]]:
    """Yield a file that replaces the target once the `with` block succeeds, so that nobody reads half a file."""
    if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
        with tempfile.TemporaryFile() as whole, target.open("wb") as device:
            yield whole
            whole.seek(0)
            shutil.copyfileobj(whole, device)
        return
    partial = target.resolve().with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            yield file
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target.resolve())
    except OSError as error:
        if error.filename == str(partial):
            error.filename = str(target)  # the user has never heard of the other
        raise
    finally:
        partial.unlink(missing_ok=True)
