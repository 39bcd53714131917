"""Saves a request's files to disk: either its whole body, or the named parts of a multipart form."""

import contextlib
import hashlib
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from flask import request
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge
from werkzeug.formparser import MultiPartParser
from werkzeug.sansio.multipart import Data, Epilogue, Field, File, MultipartDecoder, NeedData

from orderpoint.messages.message import say
from orderpoint.messages.text import printable
from orderpoint.service.api.backend import backend
from orderpoint.service.api.disks import disk_problem, restore_temporary_folder
from orderpoint.service.api.pace import StalledError
from orderpoint.service.api.problems import ProblemError
from orderpoint.tables.refusals import FileRefusedError, too_large, unreadable

# A stalled upload holds a block in memory, and each of a process's threads may have one.
_BLOCK_BYTES = 256 * 1024
# The most bytes that a form may hold besides its files, and the most parts that it may have.
_FORM_BYTES, _FORM_PARTS = 1024 * 1024, 1000


@dataclass(frozen=True)
class Upload:
    """The files and parameters of one request."""

    files: dict[str, IO[bytes]]  # by form field, each rewound. An optional file that was not sent is absent
    parameters: list[tuple[str, str]]  # the query's, and then the form's
    digest: bytes  # the SHA-256 digests of the files, joined


class _Spool:
    """A temporary file that hashes what is written to it, and refuses more than `limit` bytes."""

    def __init__(self, cleanup: contextlib.ExitStack, limit: int) -> None:
        restore_temporary_folder()
        self.file = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self.hash, self.size, self._limit = hashlib.sha256(), 0, limit

    def write(self, block: bytes) -> None:
        self.size += len(block)
        if self.size > self._limit:
            raise RequestEntityTooLarge
        self.hash.update(block)
        self.file.write(block)


@contextlib.contextmanager
def receive(required: str, *optional: str) -> Iterator[Upload]:
    """Save the request's files, given the names of their form fields, and delete them when the `with` block ends.

    A body that is not a multipart form is taken as the required file. If the disk fills up, whether here or inside the
    `with` block, the error becomes a 503 problem.
    """
    try:
        with contextlib.ExitStack() as cleanup:
            yield _receive((required, *optional), cleanup)
    except OSError as error:
        if document := disk_problem(error):
            raise ProblemError(document["status"], document["code"], document["detail"]) from None
        raise


def _receive(names: tuple[str, ...], cleanup: contextlib.ExitStack) -> Upload:
    limit, parameters = backend().settings.max_upload_bytes, list(request.args.items(multi=True))
    try:
        if request.mimetype == "multipart/form-data":
            form = _Form(names, cleanup, limit)
            form.read(_blocks(limit * len(names) + _FORM_BYTES))
            spools, parameters = form.spools, parameters + form.parameters
        else:
            spools = {names[0]: _Spool(cleanup, limit)}
            for block in _blocks(limit):
                spools[names[0]].write(block)
    except RequestEntityTooLarge:
        raise too_large(say("limit_on_bytes", limit=limit)) from None
    for spool in spools.values():
        spool.file.seek(0)
    digest = b"".join(spools[name].hash.digest() for name in names if name in spools)
    return Upload({name: spool.file for name, spool in spools.items()}, parameters, digest)


def _blocks(limit: int) -> Iterator[bytes]:
    """Yield the request's body in blocks. Raise an error if it is over `limit` bytes, stalls or is cut off."""
    promised, received = request.content_length or 0, 0
    while max(promised, received) <= limit:
        try:
            block = request.stream.read(_BLOCK_BYTES)
        except StalledError:
            raise ProblemError(
                408, "upload_stalled", "The upload stopped, or came too slowly. Send it again."
            ) from None
        except OSError:
            raise ClientDisconnected from None
        if not block:
            # gunicorn ends the stream quietly when the sender goes away.
            if received < promised:
                raise ClientDisconnected
            return
        received += len(block)
        yield block
    raise RequestEntityTooLarge


class _Form:
    """Reads a multipart form.

    Werkzeug's own form parser would write each file to disk a second time, and does not limit the total size of the
    other fields.
    """

    def __init__(self, names: tuple[str, ...], cleanup: contextlib.ExitStack, limit: int) -> None:
        self.spools: dict[str, _Spool] = {}
        self.parameters: list[tuple[str, str]] = []
        self._names, self._cleanup, self._limit = names, cleanup, limit
        self._value, self._field_bytes = b"", 0

    def read(self, blocks: Iterator[bytes]) -> None:
        boundary = request.mimetype_params.get("boundary", "").encode("ascii", "replace")
        decoder = MultipartDecoder(boundary, _FORM_BYTES, max_parts=_FORM_PARTS)
        for block in blocks:
            decoder.receive_data(block)
            self._take_events(decoder)
        decoder.receive_data(None)
        self._take_events(decoder)
        if self._names[0] not in self.spools:
            raise self._refusal()

    def _take_events(self, decoder: MultipartDecoder) -> None:
        while True:
            try:
                event = decoder.next_event()
            except ValueError:
                raise self._refusal() from None
            if isinstance(event, NeedData | Epilogue):
                return
            if isinstance(event, Field | File):
                self._part = event
                if isinstance(event, File):
                    self._begin_file(event.name)
            elif isinstance(event, Data):
                if isinstance(self._part, File):
                    self._add_to_file(self._part, event)
                else:
                    self._add_to_field(self._part, event)

    def _begin_file(self, name: str) -> None:
        if name in self.spools:
            raise self._refusal()
        if name in self._names:
            self.spools[name] = _Spool(self._cleanup, self._limit)
        elif len(self._names) > 1:  # it may be an optional file, misspelt
            raise self._refusal(f" This one has a file named {printable(str(name))[:60]}.")

    def _add_to_file(self, part: File, event: Data) -> None:
        if spool := self.spools.get(part.name):
            spool.write(event.data)
            # A browser sends a nameless, empty file for a file input in which nothing was chosen.
            if not (event.more_data or spool.size or part.filename or part.name == self._names[0]):
                del self.spools[part.name]

    def _add_to_field(self, part: Field, event: Data) -> None:
        self._value += event.data
        self._field_bytes += len(event.data)
        if self._field_bytes > _FORM_BYTES:
            raise self._refusal(f" Its other fields may hold {_FORM_BYTES:,} bytes: send a file with a file name.")
        if not event.more_data:
            text = self._value.decode(MultiPartParser().get_part_charset(part.headers), "replace")
            self.parameters.append((part.name or "", text))
            self._value = b""

    def _refusal(self, cause: str = "") -> FileRefusedError:
        others = "".join(f", and may have one in {name}" for name in self._names[1:])
        return unreadable(f"A multipart body needs one whole file, in the field named {self._names[0]}{others}.{cause}")
