"""Root finding for many rows at once, on the real line or on whole numbers.

It is the secant method, kept safe by bisection as in Dekker's. SciPy's solvers would not do: they know no whole
numbers, and may end on the failing side. Each step does this:

1. Try x, and make it the upper end of the bracket if the margin holds there, or else the lower end.
2. Propose the secant's move through the last two tries.
3. If that is not to be trusted, halve the bracket; or, with no bracket yet, take a stride that grows each time.
4. Move at least far enough to learn something, and stay inside the bracket.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask, Rows

# Enough to stride across the whole range of the inputs and then halve down to the last bit. Past it, the answer is NaN.
_MAX_STEPS = 400
# This share of the first stride counts as no distance.
_RESOLUTION = 1e-9
# Two steps of a float's last bit.
_LAST_BITS = 4e-16
# A secant that has not halved the bracket in this many steps is creeping, and loses a turn.
_PATIENCE = 4
# So does one that has found no upper end in this many.
_OPEN_PATIENCE = 12
# A nearly flat margin sends the secant far away, so its move is held to this many strides.
_MAX_STRIDES = 64
_STRIDE_GROWTH = 8


@dataclass
class _Brackets(Rows):
    """The rows that are still open."""

    rows: Ints
    x: Floats
    low: Floats
    high: Floats
    low_fails: Mask  # if not, `low` is still the caller's limit, untried
    stride: Floats
    resolution: Floats
    last_x: Floats
    last_margin: Floats
    earlier_width: Floats


def least_satisfying(
    margin: Callable[[Ints, Floats], Floats], low: Floats, high: Floats, guess: Floats, stride: Floats, *, whole: bool
) -> Floats:
    """The least x in [low, high] where `margin(rows, x)` is at least 0.

    The margin changes sign once, upwards, and is taken to hold at `high`, which may be infinite.
    `stride` is the first step away from the guess.
    """
    answer = high.copy()
    search = _start(np.flatnonzero(low < high), low, high, guess, stride, whole)
    for step in range(1, _MAX_STEPS):
        if not len(search.rows):
            return answer
        x = search.x
        value = margin(search.rows, x)
        holds = value >= 0
        search.high, search.low = np.where(holds, x, search.high), np.where(holds, search.low, x)
        search.low_fails |= ~holds
        answer[search.rows] = search.high

        direction = np.where(holds, -1.0, 1.0)
        least_move = np.maximum(1.0 if whole else search.resolution, _LAST_BITS * abs(x))
        x = x + direction * np.maximum(_next_move(search, value, direction, step), least_move)
        if whole:
            x = np.where(holds, np.floor(x), np.ceil(x))
        above_low = search.low_fails * least_move
        search.x = np.maximum(np.minimum(x, search.high - least_move), search.low + above_low)

        has_room = np.flatnonzero(search.high - search.low > above_low * 1.5)
        if len(has_room) < len(x):
            search = search.take(has_room)
    answer[search.rows] = np.nan
    return answer


def _start(rows: Ints, low: Floats, high: Floats, guess: Floats, stride: Floats, whole: bool) -> _Brackets:
    low, high, stride = low[rows], high[rows], stride[rows]
    x = np.minimum(np.maximum(guess[rows], low), high)
    unknown = np.full(len(rows), np.nan)
    return _Brackets(
        rows=rows,
        x=np.minimum(np.floor(x), high - 1) if whole else x,
        low=low,
        high=high,
        low_fails=np.zeros(len(rows), dtype=bool),
        stride=stride,
        resolution=_RESOLUTION * stride,
        last_x=unknown,
        last_margin=unknown,
        earlier_width=np.full(len(rows), np.inf),
    )


def _next_move(search: _Brackets, value: Floats, direction: Floats, step: int) -> Floats:
    """How far to go from x, by steps 2 and 3 above. It notes in `search` what the next call needs."""
    x, width = search.x, search.high - search.low
    secant = x - value * (x - search.last_x) / (value - search.last_margin)
    move = (secant - x) * direction
    trusted = (move >= 0) & (move < np.inf)
    if step % _PATIENCE == 0:
        trusted &= (width <= 0.5 * search.earlier_width) & ((width < np.inf) | (step < _OPEN_PATIENCE))
        search.earlier_width = width
    move = np.where(trusted, np.minimum(move, _MAX_STRIDES * search.stride), search.stride)

    bracketed = search.low_fails & (width < np.inf)
    # The first step has no secant yet, and a stride from a good guess beats halving.
    halve = bracketed & ((~trusted & (step > 1)) | (move >= width))
    move = np.where(halve, 0.5 * width, move)
    search.stride = np.maximum(search.stride, move) * np.where(trusted, 1, _STRIDE_GROWTH)
    search.last_x, search.last_margin = x, value
    return move
