"""A few items that stand for many, and how much each may count."""

import numpy as np

from orderpoint.engine.histories import Histories, uniform
from orderpoint.engine.numerics.arrays import Floats, Ints

# One item's luck must not set the stock of all the others.
_LARGEST_SHARE = 0.02


def capped(sizes: Floats) -> Floats:
    """The sizes, with none above a small share of their total, or a few equal shares where items are few."""
    count = int(np.count_nonzero(sizes))
    if count < 2:
        return sizes
    # The largest counts in that total as the second does, or a freak would raise its own cap.
    total = np.minimum(sizes, np.partition(sizes, -2)[-2]).sum()
    return np.asarray(np.minimum(sizes, max(_LARGEST_SHARE, 3 / count) * total))


def worth(histories: Histories, units: Floats) -> Floats:
    """What a unit of each item counts for: its share of all these units, and as much again of their value."""
    price = np.nan_to_num(histories.terms.unit_cost)
    return np.asarray(1 / np.maximum(units.sum(), 1e-300) + price / np.maximum(units @ price, 1e-300))


def thin(keys: Ints, sizes: Floats, count: int) -> tuple[Ints, Floats]:
    """At most `count` rows, the large ones surely, and how many items each stands for.

    This is priority sampling (Duffield, Lund and Thorup, 2007): weighted totals are unbiased.
    """
    rows = np.flatnonzero(sizes > 0)
    if len(rows) <= count:
        return rows, np.ones(len(rows))
    priority = sizes / uniform(keys, 2)
    threshold = np.partition(priority, -count - 1)[-count - 1]
    rows = np.flatnonzero(priority > threshold)
    return rows, np.maximum(threshold / sizes[rows], 1)
