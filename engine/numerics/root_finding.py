"""Root finding for many rows at once, on the real line or on whole numbers.

This is the secant method, safeguarded by bisection as in Dekker's method. SciPy's solvers cannot keep to whole numbers,
and may stop just short of the root, where a service target would be missed. Each step does this:

1. Evaluate the function at x. If it is at least 0, x is the new upper end of the bracket, and otherwise the lower end.
2. Propose a move to where the secant through the last two points crosses 0.
3. If that move is unreliable, bisect the bracket. If there is no bracket yet, move by the *stride*, a distance that
   grows each time it is used.
4. Move by at least the resolution, and stay inside the bracket.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask, Rows

# Enough to cross the whole range of the inputs and then bisect down to the last bit. After that the answer is NaN.
_MAX_STEPS = 400
# A root is found to within this share of the first stride.
_RESOLUTION = 1e-9
# About two units in the last place of a float, as a relative difference.
_LAST_BITS = 4e-16
# If this many secant steps have not halved the bracket, the next step bisects it.
_PATIENCE = 4
# After this many steps without an upper end, every `_PATIENCE`-th step is a stride instead of a secant step.
_OPEN_PATIENCE = 12
# A nearly flat function sends the secant far away, so its move is limited to this many strides.
_MAX_STRIDES = 64
_STRIDE_GROWTH = 8


@dataclass
class _Brackets(Rows):
    """The state of the search for the rows that have not converged."""

    rows: Ints
    x: Floats
    low: Floats
    high: Floats
    low_fails: Mask  # whether the function is known to be negative at `low`; if not, `low` is the caller's limit
    stride: Floats
    resolution: Floats
    last_x: Floats
    last_margin: Floats
    earlier_width: Floats  # of the bracket, when its progress was last checked


def least_satisfying(
    margin: Callable[[Ints, Floats], Floats], low: Floats, high: Floats, guess: Floats, stride: Floats, *, whole: bool
) -> Floats:
    """Return, for each row, the least x in [low, high] at which `margin` is at least 0. NaN if the search fails.

    `margin(rows, x)` evaluates the function for the given rows, at one x each. It must change sign at most once, from
    negative to positive. It is assumed to be at least 0 at `high`, which may be infinite. The search starts at `guess`,
    and its first step has the length `stride`. With `whole`, only whole numbers are tried.

    The least whole numbers whose squares reach 10 and 100:

    >>> squares, ones = np.array([10.0, 100.0]), np.ones(2)
    >>> least_satisfying(lambda rows, x: x * x - squares[rows], ones, ones * np.inf, ones, ones, whole=True).tolist()
    [4.0, 10.0]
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
    """Return how far to move from x, by steps 2 and 3 above, and record in `search` what the next call needs."""
    x, width = search.x, search.high - search.low
    secant = x - value * (x - search.last_x) / (value - search.last_margin)
    move = (secant - x) * direction
    trusted = (move >= 0) & (move < np.inf)
    if step % _PATIENCE == 0:
        trusted &= (width <= 0.5 * search.earlier_width) & ((width < np.inf) | (step < _OPEN_PATIENCE))
        search.earlier_width = width
    move = np.where(trusted, np.minimum(move, _MAX_STRIDES * search.stride), search.stride)

    bracketed = search.low_fails & (width < np.inf)
    # The first step has no secant yet, and a stride from a good guess gets closer than bisection.
    halve = bracketed & ((~trusted & (step > 1)) | (move >= width))
    move = np.where(halve, 0.5 * width, move)
    search.stride = np.maximum(search.stride, move) * np.where(trusted, 1, _STRIDE_GROWTH)
    search.last_x, search.last_margin = x, value
    return move
