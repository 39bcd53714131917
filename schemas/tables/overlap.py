"""Works on the next chunks while this one is being read or sent. Polars lets go of the GIL, so threads do."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")
_CHUNKS_AHEAD = 2


def map_ahead(work: Callable[[A], B], chunks: Iterable[A]) -> Iterator[B]:
    with ThreadPoolExecutor(_CHUNKS_AHEAD) as threads:
        started: deque[Future[B]] = deque()
        for chunk in chunks:
            started.append(threads.submit(work, chunk))
            if len(started) > _CHUNKS_AHEAD:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()


def fetch_ahead(chunks: Iterable[A]) -> Iterator[A]:
    remaining = iter(chunks)
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, remaining, None)
        while (chunk := coming.result()) is not None:
            coming = thread.submit(next, remaining, None)
            yield chunk
