"""Processes the next chunks on threads while the caller uses the current one.

Threads are enough for this, because Polars releases the GIL while it works.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")
_CHUNKS_AHEAD = 2


def map_ahead(work: Callable[[A], B], chunks: Iterable[A]) -> Iterator[B]:
    """Yield `work(chunk)` for each chunk, in order, while up to two later chunks are processed on threads."""
    threads, abandoned = ThreadPoolExecutor(_CHUNKS_AHEAD), False
    started: deque[Future[B]] = deque()
    try:
        for chunk in chunks:
            started.append(threads.submit(work, chunk))
            if len(started) > _CHUNKS_AHEAD:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
    except GeneratorExit:
        # The garbage collector may close a generator at any point, even while a lock is held that joining a thread
        # needs. Waiting for the threads here could then deadlock.
        abandoned = True
        raise
    finally:
        threads.shutdown(wait=not abandoned, cancel_futures=True)
