"""Works on the next chunks while this one is being read or sent. Polars lets go of the GIL, so threads do."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")
_CHUNKS_AHEAD = 2


def map_ahead(work: Callable[[A], B], chunks: Iterable[A]) -> Iterator[B]:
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
        # The garbage collector closes a generator wherever it happens to run, even inside a lock that a join needs.
        abandoned = True
        raise
    finally:
        threads.shutdown(wait=not abandoned, cancel_futures=True)
