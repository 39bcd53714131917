"""Counts requests in memory that gunicorn's processes share.

prometheus_client would share them through files, and a full or cleaned folder would then fail requests.
"""

import mmap
import threading
from bisect import bisect_left
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

import numpy as np

BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, float("inf"))
# Each process has a slot, with room for every pair of a route and a status. Unused memory pages cost nothing.
SLOTS, _SERIES_PER_SLOT = 256, 1024
_SERIES = np.dtype([("name", "S120"), ("seconds", "f8"), ("counts", "i8", len(BUCKETS))])


class Series(NamedTuple):
    """The requests with one method, status and route, in one process. `seconds` is their total duration."""

    name: str
    seconds: float
    counts: list[int]  # the number of requests in each of BUCKETS, which are upper limits in seconds


class RequestCounts:
    """A table of counts in shared memory, which must be made before gunicorn forks.

    Each process writes to its own slot, so none waits for another.
    """

    def __init__(self) -> None:
        memory = mmap.mmap(-1, SLOTS * _SERIES_PER_SLOT * _SERIES.itemsize)
        self._slots = np.frombuffer(memory, _SERIES).reshape(SLOTS, _SERIES_PER_SLOT)
        self._lock = threading.Lock()
        self.use_slot(0)

    def use_slot(self, slot: int) -> None:
        """Write to this slot from now on. A process that takes over a dead one's slot adds to its counts."""
        mine = self._slots[slot % SLOTS]
        self._names, self._seconds, self._counts = mine["name"], mine["seconds"], mine["counts"]
        self._positions = {name.decode(): place for place, name in enumerate(takewhile(bool, self._names))}

    def add(self, name: str, seconds: float) -> None:
        """Count one request that took this many seconds, in the series with this name."""
        with self._lock:
            place = self._positions.get(name)
            if place is None:
                if len(self._positions) == _SERIES_PER_SLOT:
                    return
                place = self._positions[name] = len(self._positions)
                self._names[place] = name.encode()
            self._seconds[place] += seconds
            self._counts[place, bisect_left(BUCKETS, seconds)] += 1

    def of_all_processes(self) -> Iterator[Series]:
        """Yield the series of every slot. A name comes once for each process that has counted it."""
        for slot in self._slots:
            for series in takewhile(lambda series: series["name"], slot):
                # A series with no count is skipped, because its name may be only partly written.
                if any(counts := series["counts"].tolist()):
                    yield Series(series["name"].decode(), float(series["seconds"]), counts)
