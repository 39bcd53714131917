"""Solves a part's items in short blocks, so that the part can stop, or make way for another job, at any time.

It does not try to predict which rows are slow: a block that takes too long is interrupted, and tried again with fewer
rows. A row's answer does not depend on its block, so the results do not depend on the blocks either.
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

# The block size doubles after a quick block, and a block is interrupted when it reaches the longest time.
# Both are in seconds of processor time, so that a busy machine does not make blocks look slow.
_QUICK_BLOCK, _LONGEST_BLOCK = 0.15, 0.6
# Rows in a block share the search's overhead, so a block of the fewest rows is never interrupted.
_FEWEST_ROWS, _FIRST_ROWS, _MOST_ROWS = 16, 4096, 8192
_SHRINK_FACTOR = 8
# A shorter turn would be spent mostly on reading the part again.
TURN_SECONDS = 0.4
_RELEASE = version("orderpoint")


class _OverrunError(Exception):
    """A block has used up its processor time."""


class Pacer:
    """Solves items for one part of a job, and can save its progress as a checkpoint.

    A paused part runs again from its beginning. It makes the same calls to `solve` in the same order, and the rows that
    were already solved come from the checkpoint.
    """

    def __init__(self, checkpoint: bytes | None, between_blocks: Callable[["Pacer"], None]) -> None:
        """Begin a turn, from the `checkpoint` of an earlier one if there is any. One of another release is ignored.

        Once the turn has lasted TURN_SECONDS, `between_blocks` is called before each block. It may raise an exception
        to stop the part.
        """
        self._between_blocks, self._block_rows = between_blocks, _FIRST_ROWS
        self._calls: list[tuple[Policies, Mask]] = []
        self._turn_ends: float | None = None
        self._saved = dict(np.load(io.BytesIO(checkpoint))) if checkpoint else {}
        if self._saved.get("release") == _RELEASE:
            self._block_rows = int(self._saved["rows"])
        else:
            self._saved = {}

    def solve(self, items: Items) -> Policies:
        """Return the items' policies, exactly as the engine's `solve` does."""
        policies, done = self._begin_call(len(items))
        for _, case_rows in classify(items) if not done.all() else ():
            left = np.arange(len(items))[case_rows][~done[case_rows]]
            while len(left):
                self._check_end_of_turn()
                block = _as_slice(left[: self._block_rows])
                if (found := self._solve_block(items.take(block))) is not None:
                    for name, values in vars(found).items():
                        getattr(policies, name)[..., block] = values
                    done[block], left = True, left[len(found.warnings) :]
        return policies

    def checkpoint(self) -> bytes:
        """Return the policies found so far, and the size of block, as bytes from which a new Pacer can go on."""
        arrays = {"release": np.array(_RELEASE), "rows": np.array(self._block_rows)}
        for call, (policies, done) in enumerate(self._calls):
            arrays[f"{call}.done"] = done
            arrays |= {f"{call}.{name}": values[..., done] for name, values in vars(policies).items()}
        saved = io.BytesIO()
        np.savez(saved, allow_pickle=False, **arrays)
        return saved.getvalue()

    def _begin_call(self, count: int) -> tuple[Policies, Mask]:
        """Return the policies for the next call of `solve`, and which of them the checkpoint has filled in already."""
        call, policies = len(self._calls), Policies.blank(count)
        done = self._saved.pop(f"{call}.done", np.zeros(count, dtype=bool))
        if done.any():
            for name, values in vars(policies).items():
                values[..., done] = self._saved.pop(f"{call}.{name}")
        self._calls.append((policies, done))
        return policies, done

    def _check_end_of_turn(self) -> None:
        # The turn starts with the first new block, so that every turn makes progress.
        if self._turn_ends is None:
            self._turn_ends = time.monotonic() + TURN_SECONDS
        elif time.monotonic() >= self._turn_ends:
            self._between_blocks(self)

    def _solve_block(self, items: Items) -> Policies | None:
        """Return the policies, or None if the block took too long. Either way, adjust the size of the next block."""
        started = time.process_time()
        try:
            found = solve(items) if len(items) <= _FEWEST_ROWS else _solve_within(_LONGEST_BLOCK, items)
        except _OverrunError:
            self._block_rows = max(len(items) // _SHRINK_FACTOR, _FEWEST_ROWS)
            return None
        if time.process_time() - started < _QUICK_BLOCK:
            self._block_rows = max(self._block_rows, min(2 * len(items), _MOST_ROWS))
        return found


def _as_slice(rising: Ints) -> Selection:
    """Return ascending row numbers as a slice if they are consecutive, which saves copying every column."""
    return slice(rising[0], rising[-1] + 1) if rising[-1] - rising[0] == len(rising) - 1 else rising


def _solve_within(seconds: float, items: Items) -> Policies:
    """Solve the items, or raise _OverrunError after this many seconds of processor time."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        raise _OverrunError

    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        return solve(items)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
