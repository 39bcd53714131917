"""`orderpoint submit` and `orderpoint plan`: upload, wait and download."""

import contextlib
import io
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

from orderpoint.service.command import summary
from orderpoint.service.command.client import Client
from orderpoint.service.command.outputs import Outputs, replacing
from orderpoint.service.command.refusals import refusal_text
from orderpoint.service.command.shell import harmless

_SOME_ROWS_FAILED = 3
_FAILED_ROWS_SHOWN = 5


def run_job(
    client: Client,
    route: str,
    files: dict[str, Path],
    parameters: tuple[str, ...],
    outputs: Outputs,
    *,
    totals: bool | None,
) -> int:
    """Returns the exit status. The first of the files names the job."""
    query = _query(next(iter(files.values())), parameters)
    on_terminal = sys.stderr.isatty()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    console = Console(stderr=True)
    with (
        Progress(*columns, console=console, transient=True, redirect_stdout=False, disable=not on_terminal) as bar,
        tempfile.TemporaryFile() as for_stdout,
    ):
        job = _wait(client, _upload(client, route, files, query, bar), bar)
        if job["error"]:
            raise click.ClickException(refusal_text(job["error"]))
        if outputs.layout and "progress" not in job:  # release 0.1.0 would ignore it, and send the plain table
            raise click.ClickException("The service is of a release that has no layouts. Upgrade it.")
        bar.add_task("Writing", total=None)
        # These first: they say what to mend when a layout then refuses the results.
        if outputs.errors:
            _save(client, job["links"]["errors"], outputs.errors_query, outputs.errors)
        if outputs.output:
            left_out = _save(client, job["links"]["results"], outputs.results_query, outputs.output)
        else:
            left_out = _download(client, job["links"]["results"], outputs.results_query, for_stdout)
        bar.stop()
        for_stdout.seek(0)
        shutil.copyfileobj(for_stdout, sys.stdout.buffer)
        sys.stdout.flush()

    if job["status"] != "succeeded":
        raise click.ClickException(f"The job was {job['status']} with {job['rows_solved']:,} rows solved.")
    if totals is None:
        totals = bool(on_terminal or job["rows_failed"] or job["kind"] == "plan")
    lines = summary.totals(job, outputs.output) if totals else []
    lines += summary.doubts(job) + summary.failures(job, _first_failed_rows(client, job))
    if left_out:
        lines.append(f"The file leaves out {summary.counted(left_out, 'row')}, whose levels stay as they are.")
    for line in lines:
        click.echo(harmless(line), err=True)
    return _SOME_ROWS_FAILED if job["rows_failed"] else 0


def _query(file: Path, parameters: tuple[str, ...]) -> list[tuple[str, str]]:
    if wrong := next((parameter for parameter in parameters if "=" not in parameter), None):
        raise click.BadParameter(f"{wrong} is not NAME=VALUE.", param_hint="--set")
    query = [(name, value) for name, _, value in (parameter.partition("=") for parameter in parameters)]
    return query if "name" in dict(query) else [*query, ("name", click.format_filename(file.name))]


def _upload(
    client: Client, route: str, files: dict[str, Path], query: list[tuple[str, str]], bar: Progress
) -> dict[str, Any]:
    task = bar.add_task("Uploading")
    with contextlib.ExitStack() as cleanup:
        media_type, pieces = _framed({field: _rereadable(path, cleanup) for field, path in files.items()})
        # With one key for all attempts, an upload whose answer was lost makes no second job.
        headers = {"Idempotency-Key": uuid.uuid4().hex, "Content-Type": media_type}
        body = _Body(pieces, lambda sent: bar.advance(task, sent))

        def attempt() -> dict[str, Any]:
            bar.reset(task, total=len(body))
            return dict(client.request("POST", route, params=query, headers=headers, data=body).json())

        return client.persist(attempt)


def _rereadable(path: Path, cleanup: contextlib.ExitStack) -> IO[bytes]:
    try:
        opened = cleanup.enter_context(path.open("rb"))
        if path.is_file():
            return opened
        copy = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(opened, copy)  # a pipe can be read only once
    except OSError as error:  # on Windows, a workbook that is open in Excel
        raise click.ClickException(f"{path} cannot be read: {error.strerror}.") from None
    return copy


def _framed(files: dict[str, IO[bytes]]) -> tuple[str, list[IO[bytes]]]:
    """The body's media type and pieces. requests would build a form in memory."""
    if len(files) == 1:
        return "application/octet-stream", list(files.values())
    boundary = uuid.uuid4().hex
    pieces: list[IO[bytes]] = []
    for field, file in files.items():
        head = f'--{boundary}\r\nContent-Disposition: form-data; name="{field}"; filename="{field}"\r\n\r\n'
        pieces += [io.BytesIO(head.encode()), file, io.BytesIO(b"\r\n")]
    return f"multipart/form-data; boundary={boundary}", [*pieces, io.BytesIO(f"--{boundary}--\r\n".encode())]


class _Body:
    """A body of known length that reports its progress, and can be sent again."""

    def __init__(self, pieces: list[IO[bytes]], advance: Callable[[int], None]) -> None:
        self._pieces, self._advance = pieces, advance
        self._size = sum(piece.seek(0, os.SEEK_END) for piece in pieces)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[bytes]:
        for piece in self._pieces:
            piece.seek(0)
            while block := piece.read(1 << 20):
                yield block
                self._advance(len(block))


def _wait(client: Client, job: dict[str, Any], bar: Progress) -> dict[str, Any]:
    task, path = bar.add_task(summary.activity(job), total=1), job["links"]["self"]

    def poll() -> dict[str, Any]:
        response = client.request("GET", path, headers={"Prefer": "wait=1"}, timeout=30)
        if "Preference-Applied" not in response.headers:
            time.sleep(1)
        return dict(response.json())

    while job["status"] in ("queued", "running"):
        job = client.persist(poll)
        bar.update(task, description=summary.activity(job), completed=job.get("progress"))
    return job


def _download(client: Client, path: str, query: dict[str, str], file: IO[bytes]) -> int:
    """Returns the number of rows that the layout left out."""

    def attempt() -> int:
        file.seek(0)
        file.truncate()
        with client.request("GET", path, params=query, stream=True) as got:
            for block in got.iter_content(1 << 20):
                file.write(block)
            return int(got.headers.get("Orderpoint-Rows-Left-Out", 0))

    return client.persist(attempt)


def _save(client: Client, path: str, query: dict[str, str], target: Path) -> int:
    try:
        with replacing(target) as file:
            return _download(client, path, query, file)
    except OSError as error:
        raise click.ClickException(f"{target} cannot be written: {error.strerror}. The rows are at {path}.") from None


def _first_failed_rows(client: Client, job: dict[str, Any]) -> list[dict[str, Any]]:
    if not job["rows_failed"]:
        return []
    query = {"limit": _FAILED_ROWS_SHOWN}
    return list(client.persist(lambda: client.request("GET", job["links"]["errors"], params=query).json())["items"])
