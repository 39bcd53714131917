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
# A slot for each process, with more series than there are routes times their statuses. Unused pages cost nothing.
SLOTS, _SERIES_A_SLOT = 256, 1024
_SERIES = np.dtype([("name", "S120"), ("seconds", "f8"), ("counts", "i8", len(BUCKETS))])


class Series(NamedTuple):
    name: str
    seconds: float
    counts: list[int]  # by bucket


class RequestCounts:
    """Make it before the fork. Each process writes to a slot of its own, so none waits for another."""

    def __init__(self) -> None:
        memory = mmap.mmap(-1, SLOTS * _SERIES_A_SLOT * _SERIES.itemsize)
        self._slots = np.frombuffer(memory, _SERIES).reshape(SLOTS, _SERIES_A_SLOT)
        self._lock = threading.Lock()
        self.use_slot(0)

    def use_slot(self, slot: int) -> None:
        """A process that takes a dead one's slot counts on from there."""
        mine = self._slots[slot % SLOTS]
        self._names, self._seconds, self._counts = mine["name"], mine["seconds"], mine["counts"]
        self._places = {name.decode(): place for place, name in enumerate(takewhile(bool, self._names))}

    def add(self, name: str, seconds: float) -> None:
        with self._lock:
            place = self._places.get(name)
            if place is None:
                if len(self._places) == _SERIES_A_SLOT:
                    return
                place = self._places[name] = len(self._places)
                self._names[place] = name.encode()
            self._seconds[place] += seconds
            self._counts[place, bisect_left(BUCKETS, seconds)] += 1

    def of_all_processes(self) -> Iterator[Series]:
        for slot in self._slots:
            for series in takewhile(lambda series: series["name"], slot):
                # One with no count may have only half of its name yet.
                if any(counts := series["counts"].tolist()):
                    yield Series(series["name"].decode(), float(series["seconds"]), counts)
