"""Weighted samples of a catalogue, and how much each item counts in what is learned from it."""

import numpy as np

from orderpoint.engine.histories import Histories, uniform_draws
from orderpoint.engine.numerics.arrays import Floats, Ints

# No item counts for more than this share, so that one item's luck does not set the stock of all the others.
_MAX_SHARE = 0.02


def cap_largest(weights: Floats) -> Floats:
    """Lowers any weight above a small share of the total. With few items, the cap is three times an equal share."""
    count = int(np.count_nonzero(weights))
    if count < 2:
        return weights
    # The total counts the largest weight as the second largest, since an outlier would otherwise raise its own cap.
    total = np.minimum(weights, np.partition(weights, -2)[-2]).sum()
    return np.asarray(np.minimum(weights, max(_MAX_SHARE, 3 / count) * total))


def weight_per_unit(histories: Histories, units: Floats) -> Floats:
    """The weight of one unit of each item, such that volume and value count equally. `units` is each item's demand.

    weight = 1 / total units + unit cost / total value
    """
    unit_cost = np.nan_to_num(histories.parameters.unit_cost)
    return np.asarray(1 / np.maximum(units.sum(), 1e-300) + unit_cost / np.maximum(units @ unit_cost, 1e-300))


def priority_sample(keys: Ints, sizes: Floats, count: int) -> tuple[Ints, Floats]:
    """Draws at most `count` rows, with chances in proportion to `sizes`, so that the largest are always drawn.

    Returns the rows and the number of items that each stands for. Totals with those weights are unbiased (priority
    sampling: Duffield, Lund and Thorup, 2007).
    """
    rows = np.flatnonzero(sizes > 0)
    if len(rows) <= count:
        return rows, np.ones(len(rows))
    priority = sizes / uniform_draws(keys, 2)
    threshold = np.partition(priority, -count - 1)[-count - 1]
    rows = np.flatnonzero(priority > threshold)
    return rows, np.maximum(threshold / sizes[rows], 1)
