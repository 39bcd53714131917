"""Works on the next chunks while this one is being read or sent. Polars lets go of the GIL, so threads do."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")
_CHUNKS_AHEAD = 2


@contextmanager
def _threads(count: int) -> Iterator[ThreadPoolExecutor]:
    threads, abandoned = ThreadPoolExecutor(count), False
    try:
        yield threads
    except GeneratorExit:
        # The garbage collector closes a generator wherever it happens to run, even inside a lock that a join needs.
        abandoned = True
        raise
    finally:
        threads.shutdown(wait=not abandoned, cancel_futures=True)


def map_ahead(work: Callable[[A], B], chunks: Iterable[A]) -> Iterator[B]:
    with _threads(_CHUNKS_AHEAD) as threads:
        started: deque[Future[B]] = deque()
        for chunk in chunks:
            started.append(threads.submit(work, chunk))
            if len(started) > _CHUNKS_AHEAD:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
