"""Solves a part's items in short blocks, so that the part can stop, or make way for another job, at any time.

No guess is made at which rows are slow: a block that overruns is interrupted, and tried again smaller. A row's answer
does not depend on its block, so neither do the results.
"""

import io
import signal
import time
from collections.abc import Callable
from importlib.metadata import version
from types import FrameType

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Ints, Mask, Selection
from orderpoint.engine.policies.cases import classify
from orderpoint.engine.policies.solve import Policies, solve

# In seconds of the processor, so that a busy machine does not make blocks look slow.
_QUICK_BLOCK, _LONGEST_BLOCK = 0.15, 0.6
# Rows in a block share the search's overhead, so the smallest is left to finish however long it takes.
_FEWEST_ROWS, _FIRST_ROWS, _MOST_ROWS = 16, 4096, 8192
_SHRINK = 8
# A shorter turn would be spent mostly on reading the part again.
TURN_SECONDS = 0.4
_RELEASE = version("orderpoint")


class _OverrunError(Exception):
    pass


class Pacer:
    """A paused part starts again from its beginning, and the checkpoint answers the calls that it had made."""

    def __init__(self, checkpoint: bytes | None, between_blocks: Callable[["Pacer"], None]) -> None:
        """`between_blocks` is called once the turn is over, and may raise to end the part."""
        self._between_blocks, self._rows = between_blocks, _FIRST_ROWS
        self._calls: list[tuple[Policies, Mask]] = []
        self._turn_ends: float | None = None
        self._saved = dict(np.load(io.BytesIO(checkpoint))) if checkpoint else {}
        if self._saved.get("release") == _RELEASE:
            self._rows = int(self._saved["rows"])
        else:
            self._saved = {}

    def solve(self, items: Items) -> Policies:
        policies, done = self._begin_call(len(items))
        for _, case_rows in classify(items) if not done.all() else ():
            left = np.arange(len(items))[case_rows][~done[case_rows]]
            while len(left):
                self._mind_the_turn()
                block = _as_slice(left[: self._rows])
                if (found := self._solve_block(items.take(block))) is not None:
                    for name, values in vars(found).items():
                        getattr(policies, name)[..., block] = values
                    done[block], left = True, left[len(found.warnings) :]
        return policies

    def checkpoint(self) -> bytes:
        arrays = {"release": np.array(_RELEASE), "rows": np.array(self._rows)}
        for call, (policies, done) in enumerate(self._calls):
            arrays[f"{call}.done"] = done
            arrays |= {f"{call}.{name}": values[..., done] for name, values in vars(policies).items()}
        saved = io.BytesIO()
        np.savez(saved, allow_pickle=False, **arrays)
        return saved.getvalue()

    def _begin_call(self, count: int) -> tuple[Policies, Mask]:
        call, policies = len(self._calls), Policies.blank(count)
        done = self._saved.pop(f"{call}.done", np.zeros(count, dtype=bool))
        if done.any():
            for name, values in vars(policies).items():
                values[..., done] = self._saved.pop(f"{call}.{name}")
        self._calls.append((policies, done))
        return policies, done

    def _mind_the_turn(self) -> None:
        # The turn starts with the first new block, so that every turn gets somewhere.
        if self._turn_ends is None:
            self._turn_ends = time.monotonic() + TURN_SECONDS
        elif time.monotonic() >= self._turn_ends:
            self._between_blocks(self)

    def _solve_block(self, items: Items) -> Policies | None:
        started = time.process_time()
        try:
            found = solve(items) if len(items) <= _FEWEST_ROWS else _within(_LONGEST_BLOCK, items)
        except _OverrunError:
            self._rows = max(len(items) // _SHRINK, _FEWEST_ROWS)
            return None
        if time.process_time() - started < _QUICK_BLOCK:
            self._rows = max(self._rows, min(2 * len(items), _MOST_ROWS))
        return found


def _as_slice(rising: Ints) -> Selection:
    """Where the rows are neighbours, a slice saves copying every column."""
    return slice(rising[0], rising[-1] + 1) if rising[-1] - rising[0] == len(rising) - 1 else rising


def _within(seconds: float, items: Items) -> Policies:
    def interrupt(number: int, frame: FrameType | None) -> None:
        raise _OverrunError

    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        return solve(items)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
