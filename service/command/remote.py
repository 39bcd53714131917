"""Runs a job on a service: uploads its files, waits for it, and downloads its tables."""

import io
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from typing import IO, Any

import click
from rich.progress import Progress

from orderpoint.messages.terminal import activity
from orderpoint.service.command.client import Client

_ROUTES = {"batch": "/v1/batches", "plan": "/v1/plans"}


class RemoteJob:
    """A CommandJob over HTTP. Every step outlasts a restart of the service."""

    def __init__(self, client: Client, kind: str) -> None:
        self._client, self._route = client, _ROUTES[kind]
        self._links: dict[str, str] = {}
        self._has_layouts = True

    def run(self, files: Mapping[str, IO[bytes]], query: list[tuple[str, str]], bar: Progress) -> dict[str, Any]:
        job = self._upload(files, query, bar)
        self._links, task = job["links"], bar.add_task("Waiting", total=1)
        while job["status"] in ("queued", "running"):
            doing = activity(job["kind"], job["rows_total"], job.get("stage"))
            bar.update(task, description=doing, completed=job.get("progress"))
            job = self._client.with_retries(self._poll)
        self._has_layouts = "progress" in job  # release 0.1.0 would ignore a layout, and send the plain table
        return job

    def download(self, table: str, query: dict[str, str], file: IO[bytes]) -> int:
        if "layout" in query and not self._has_layouts:
            raise click.ClickException("The service is of a release that has no layouts. Upgrade it.")

        def attempt() -> int:
            file.seek(0)
            file.truncate()
            with self._client.request("GET", self._links[table], params=query, stream=True) as got:
                for block in got.iter_content(1 << 20):
                    file.write(block)
                return int(got.headers.get("Orderpoint-Rows-Left-Out", 0))

        return self._client.with_retries(attempt)

    def first_failed_rows(self, count: int) -> list[dict[str, Any]]:
        page = self._client.with_retries(
            lambda: self._client.request("GET", self._links["errors"], params={"limit": count})
        )
        return list(page.json()["items"])

    def download_hint(self, table: str) -> str:
        return f" The rows are at {self._links[table]}."

    def _upload(self, files: Mapping[str, IO[bytes]], query: list[tuple[str, str]], bar: Progress) -> dict[str, Any]:
        task, (media_type, pieces) = bar.add_task("Uploading"), _body_pieces(files)
        # With one key for all attempts, an upload whose answer was lost makes no second job.
        headers = {"Idempotency-Key": uuid.uuid4().hex, "Content-Type": media_type}
        body = _Body(pieces, lambda sent: bar.advance(task, sent))

        def attempt() -> dict[str, Any]:
            bar.reset(task, total=len(body))
            return dict(self._client.request("POST", self._route, params=query, headers=headers, data=body).json())

        return self._client.with_retries(attempt)

    def _poll(self) -> dict[str, Any]:
        response = self._client.request("GET", self._links["self"], headers={"Prefer": "wait=1"}, timeout=30)
        if "Preference-Applied" not in response.headers:
            time.sleep(1)
        return dict(response.json())


def _body_pieces(files: Mapping[str, IO[bytes]]) -> tuple[str, list[IO[bytes]]]:
    """Return the media type of an upload, and the streams that make up its body.

    Several files need a multipart form. It is put together here, because requests would build it in memory.
    """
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
