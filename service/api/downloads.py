"""Limits how many large downloads run at once, because each holds rows in memory until the caller has read them."""

import contextlib
import threading
from collections.abc import Generator, Iterable, Iterator
from itertools import chain

from werkzeug.wsgi import ClosingIterator

from orderpoint.service.api.backend import backend
from orderpoint.service.api.disks import restore_temporary_folder
from orderpoint.service.api.problems import ProblemError

LARGE_AT_ONCE = 4
# A download of up to this many rows fits in the socket's buffers, so it does not wait for a slot.
SMALL_ROWS = 2000
# Added to the transfer timeout, so that a caller is still waiting when stalled downloads lose their slots.
_FURTHER_WAIT_SECONDS = 5
_slots = threading.BoundedSemaphore(LARGE_AT_ONCE)


def download(blocks: Iterator[bytes], rows: int) -> Iterable[bytes]:
    """Return a response's body, given a generator of its blocks that has not started, and how many rows it reads.

    A large download waits for a free slot, and raises a 503 problem if none comes. The first block is made here, before
    the status line is sent, so that an early failure can still be answered with a problem document.
    """
    with contextlib.ExitStack() as held:
        if rows > SMALL_ROWS:
            if not _slots.acquire(timeout=backend().settings.transfer_timeout_seconds + _FURTHER_WAIT_SECONDS):
                raise ProblemError(
                    503, "too_many_downloads", "Too many large downloads are running. Try again shortly."
                )
            held.callback(_slots.release)
        if isinstance(blocks, Generator):
            held.callback(blocks.close)
        restore_temporary_folder()
        first = next(blocks, b"")
        return ClosingIterator(chain([first], blocks), held.pop_all().close)
