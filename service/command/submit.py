"""`orderpoint submit`: upload, wait and download."""

import os
import shutil
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from orderpoint.service.command.client import Client, harmless

_FORMATS = {".csv": "csv", "": "csv", ".xlsx": "xlsx", ".ndjson": "ndjson", ".jsonl": "ndjson"}
_SOME_ROWS_FAILED = 3


def submit_catalogue(
    client: Client,
    file: Path,
    parameters: tuple[str, ...],
    output: Path | None,
    errors: Path | None,
    *,
    escape: bool,
) -> int:
    """Returns the exit status."""
    query = _query(file, parameters)
    for option, target in (("--output", output), ("--errors", errors)):
        _check_target(option, target, [file, output] if option == "--errors" else [file])
    on_terminal = sys.stderr.isatty()
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    console = Console(stderr=True)
    with (
        Progress(*columns, console=console, transient=True, redirect_stdout=False, disable=not on_terminal) as bar,
        tempfile.TemporaryFile() as for_stdout,
    ):
        job = _wait(client, _upload(client, file, query, bar), bar)
        bar.add_task("Writing", total=None)
        if output:
            _save(client, job["links"]["results"], output, escape)
        else:
            _download(client, job["links"]["results"], "csv", escape, for_stdout)
        if errors:
            _save(client, job["links"]["errors"], errors, escape)
        bar.stop()
        for_stdout.seek(0)
        shutil.copyfileobj(for_stdout, sys.stdout.buffer)

    if job["status"] != "succeeded":
        raise click.ClickException(f"The job was {job['status']} with {job['rows_solved']:,} rows solved.")
    if on_terminal or job["rows_failed"]:
        _report(client, job, output)
    return _SOME_ROWS_FAILED if job["rows_failed"] else 0


def _query(file: Path, parameters: tuple[str, ...]) -> list[tuple[str, str]]:
    if wrong := next((parameter for parameter in parameters if "=" not in parameter), None):
        raise click.BadParameter(f"{wrong} is not NAME=VALUE.", param_hint="--set")
    query = [(name, value) for name, _, value in (parameter.partition("=") for parameter in parameters)]
    return query if "name" in dict(query) else [*query, ("name", click.format_filename(file.name))]


def _check_target(option: str, target: Path | None, taken: list[Path | None]) -> None:
    """Before the upload, so that a slip costs no work and no file."""
    if target is None:
        return
    if target.suffix.lower() not in _FORMATS:
        raise click.BadParameter("the name must end in .csv, .xlsx or .ndjson.", param_hint=option)
    if any(other and other.resolve() == target.resolve() for other in taken):
        raise click.BadParameter(f"{target} would be overwritten.", param_hint=option)
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise click.BadParameter(f"{target} cannot be written: check its folder.", param_hint=option)


def _upload(client: Client, file: Path, query: list[tuple[str, str]], bar: Progress) -> dict[str, Any]:
    # With one key for all attempts, an upload whose answer was lost makes no second job.
    headers = {"Idempotency-Key": uuid.uuid4().hex, "Content-Type": "application/octet-stream"}
    task = bar.add_task("Uploading")
    with file.open("rb") as opened, tempfile.TemporaryFile() as copy:
        source: IO[bytes] = opened
        if not file.is_file():  # a pipe can be read only once
            shutil.copyfileobj(opened, source := copy)
        size = source.seek(0, os.SEEK_END)

        def attempt() -> dict[str, Any]:
            source.seek(0)
            bar.reset(task, total=size)
            body = _Watched(source, size, lambda sent: bar.advance(task, sent))
            return dict(client.request("POST", "/v1/batches", params=query, headers=headers, data=body).json())

        return client.persist(attempt)


class _Watched:
    """A body of known length that reports its progress."""

    def __init__(self, source: IO[bytes], size: int, advance: Callable[[int], None]) -> None:
        self._source, self._size, self._advance = source, size, advance

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[bytes]:
        while block := self._source.read(1 << 20):
            yield block
            self._advance(len(block))


def _wait(client: Client, job: dict[str, Any], bar: Progress) -> dict[str, Any]:
    task, path = (
        bar.add_task(f"Solving {job['rows_total']:,} rows", total=job["rows_total"]),
        job["links"]["self"],
    )

    def poll() -> dict[str, Any]:
        response = client.request("GET", path, headers={"Prefer": "wait=1"}, timeout=30)
        if "Preference-Applied" not in response.headers:
            time.sleep(1)
        return dict(response.json())

    while job["status"] in ("queued", "running"):
        job = client.persist(poll)
        bar.update(task, completed=job["rows_solved"] + job["rows_failed"])
    return job


def _download(client: Client, path: str, form: str, escape: bool, file: IO[bytes]) -> None:
    def attempt() -> None:
        file.seek(0)
        file.truncate()
        with client.request("GET", path, params={"format": form, "escape": str(escape).lower()}, stream=True) as got:
            for block in got.iter_content(1 << 20):
                file.write(block)

    client.persist(attempt)


def _save(client: Client, path: str, target: Path, escape: bool) -> None:
    """Whoever reads the target sees the old file or the whole of the new one."""
    form = _FORMATS[target.suffix.lower()]
    partial = target.resolve().with_name(f".{uuid.uuid4().hex}.partial")
    try:
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            with tempfile.TemporaryFile() as whole, target.open("wb") as device:
                _download(client, path, form, escape, whole)
                whole.seek(0)
                shutil.copyfileobj(whole, device)
            return
        try:
            with partial.open("wb") as file:
                _download(client, path, form, escape, file)
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target.resolve())
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise click.ClickException(f"{target} cannot be written: {error.strerror}. The rows are at {path}.") from None


def _report(client: Client, job: dict[str, Any], output: Path | None) -> None:
    lines = [
        f"{job['rows_solved']:,} rows solved, {job['rows_failed']:,} failed." + (f" Wrote {output}." if output else "")
    ]
    lines += [f"Warning: {warning['message']}" for warning in job["warnings"]]
    if ignored := job["columns"]["ignored"]:
        lines.append(f"Columns not used: {', '.join(ignored)}")
    if job["rows_failed"]:
        failed = client.persist(lambda: client.request("GET", job["links"]["errors"], params={"limit": 5}).json())
        lines += [f"Row {row['row']}: {e['field']}: {e['message']}" for row in failed["items"] for e in row["errors"]]
    for line in lines:
        click.echo(harmless(line), err=True)
