"""Bounds the memory of downloads, each of which holds its chunks until the caller has read them."""

import contextlib
import threading
from collections.abc import Generator, Iterable, Iterator
from itertools import chain

from werkzeug.wsgi import ClosingIterator

from orderpoint.service.api.backend import backend
from orderpoint.service.api.disks import restore_temporary_folder
from orderpoint.service.api.problems import ProblemError

LARGE_AT_ONCE = 4
# So few rows fit in the socket's buffers, and need not wait behind a million.
SMALL_ROWS = 2000
# Beyond the transfer timeout, so that a caller outlasts the stalled downloads that hold the places.
_FURTHER_WAIT_SECONDS = 5
_places = threading.BoundedSemaphore(LARGE_AT_ONCE)


def download(blocks: Iterator[bytes], rows: int) -> Iterable[bytes]:
    """A response's body, from blocks whose making has not begun. A large one waits its turn.

    The first block is made here, before the status line, so that an early failure is still a problem document.
    """
    with contextlib.ExitStack() as held:
        if rows > SMALL_ROWS:
            if not _places.acquire(timeout=backend().settings.transfer_timeout_seconds + _FURTHER_WAIT_SECONDS):
                raise ProblemError(
                    503, "too_many_downloads", "Too many large downloads are running. Try again shortly."
                )
            held.callback(_places.release)
        if isinstance(blocks, Generator):
            held.callback(blocks.close)
        restore_temporary_folder()
        first = next(blocks, b"")
        return ClosingIterator(chain([first], blocks), held.pop_all().close)
