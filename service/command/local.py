"""`--local`: the job is run in this process, by the code of the Python API."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import IO, Any

import click
from rich.progress import Progress

from orderpoint.library.jobs import run_locally
from orderpoint.library.result import request_table, write_table
from orderpoint.messages.errors import InputError
from orderpoint.service.command.refusals import refusal_text
from orderpoint.settings.environment import SettingsError


class LocalJob:
    """A CommandJob that needs no service."""

    def __init__(self, kind: str) -> None:
        self._kind = kind

    def run(self, files: Mapping[str, IO[bytes]], query: list[tuple[str, str]], bar: Progress) -> dict[str, Any]:
        with _as_refusal():
            self._finished = run_locally(self._kind, files, query, bar)
        return self._finished.document

    def download(self, table: str, query: dict[str, str], file: IO[bytes]) -> int:
        with _as_refusal():
            return write_table(self._finished, table, query, file)

    def first_failed_rows(self, count: int) -> list[dict[str, Any]]:
        failed = request_table(self._finished, "errors", {})
        return list(failed.view.page(failed.selection, 1, count)["items"])

    def download_hint(self, table: str) -> str:
        return ""


@contextlib.contextmanager
def _as_refusal() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise click.ClickException(refusal_text(error.document)) from None
    except SettingsError as error:
        raise click.ClickException(str(error)) from None
