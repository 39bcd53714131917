"""Root finding for many rows at once, on the real line or on whole numbers."""

from collections.abc import Callable

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints

_MAX_STEPS = 400


def first_crossing(
    margin: Callable[[Ints, Floats], Floats],
    low: Floats,
    high: Floats,
    guess: Floats,
    stride: Floats,
    *,
    whole: bool,
) -> Floats:
    """The least x in [low, high] where `margin(rows, x)` is at least 0.

    The margin changes sign once, upwards, and is taken to hold at `high`, which may be infinite.
    `stride` is the first step away from the guess, and a billionth of it counts as no distance.
    SciPy's solvers would not do: they know no whole numbers, and may end on the failing side.
    """
    answer = high.copy()
    rows = np.flatnonzero(low < high)
    low, high, stride = low[rows], high[rows], stride[rows]
    x = np.minimum(np.maximum(guess[rows], low), high)
    if whole:
        x = np.minimum(np.floor(x), high - 1)
    resolution = 1e-9 * stride
    low_fails = np.zeros(len(rows), dtype=bool)
    last_x = last_margin = np.full(len(rows), np.nan)
    earlier_width = np.full(len(rows), np.inf)

    for step in range(1, _MAX_STEPS):
        if not len(rows):
            return answer
        value = margin(rows, x)
        holds = value >= 0
        high, low = np.where(holds, x, high), np.where(holds, low, x)
        low_fails |= ~holds
        least_move = np.maximum(1.0 if whole else resolution, 4e-16 * abs(x))
        width = high - low
        answer[rows] = high

        secant = x - value * (x - last_x) / (value - last_margin)
        downhill = np.where(holds, -1.0, 1.0)
        move = (secant - x) * downhill
        trusted = (move >= 0) & (move < np.inf)
        if step % 4 == 0:
            trusted &= (width <= 0.5 * earlier_width) & ((width < np.inf) | (step < 12))
            earlier_width = width
        bracketed = low_fails & (width < np.inf)
        move = np.where(trusted, np.minimum(move, 64 * stride), stride)
        move = np.where(bracketed & ((~trusted & (step > 1)) | (move >= width)), 0.5 * width, move)
        stride = np.maximum(stride, move) * np.where(trusted, 1, 8)
        last_x, last_margin = x, value
        x = x + downhill * np.maximum(move, least_move)
        if whole:
            x = np.where(holds, np.floor(x), np.ceil(x))
        x = np.maximum(np.minimum(x, high - least_move), low + low_fails * least_move)

        going = np.flatnonzero(width > low_fails * least_move * 1.5)
        if len(going) < len(rows):
            rows, x, low, high, stride = rows[going], x[going], low[going], high[going], stride[going]
            last_x, last_margin, low_fails = last_x[going], last_margin[going], low_fails[going]
            resolution, earlier_width = resolution[going], earlier_width[going]
    answer[rows] = np.nan
    return answer
