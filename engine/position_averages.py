"""Averages over the inventory position, which is spread evenly from r to r + Q."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Tail
from orderpoint.engine.numerics.arrays import Floats


class Window(NamedTuple):
    """Each of the first four is Δf = (f(r) − f(r + Q))/Q, for the `Tail` field in its position."""

    density_drop: Floats
    occasions: Floats  # stockouts for each unit of demand
    shortfall: Floats  # 1 − fill rate, and the share of time out of stock
    backorders: Floats
    on_hand: Floats
    at_reorder_point: Tail


def window(lead: Distribution, quantity: Floats, r: Floats) -> Window:
    top = r + quantity
    low, high = lead.tail(r), lead.tail(top)
    width = np.maximum(top - r, 1e-300)
    occasions = np.maximum(low.survival - high.survival, 0) / width
    shortfall = (low.loss - high.loss) / width
    backorders = (low.second_loss - high.second_loss) / width

    narrow = quantity < 1e-5 * lead.std
    if narrow.any():
        # The differences above have lost their digits, but the mean of the two ends is now precise.
        narrow = narrow & (low.survival - high.survival < 1e-4 * low.survival)
        density = (low.density + high.density) / 2
        level = abs(low.density - high.density) < 1e-4 * density
        occasions = np.where(narrow & level, density, occasions)
        shortfall = np.where(narrow, (low.survival + high.survival + lead.counts * density) / 2, shortfall)
        backorders = np.where(narrow, (low.loss + high.loss - lead.counts * shortfall) / 2, backorders)

    # An average lies between its ends. Far below the mean, this removes the rounding error.
    shortfall = np.minimum(np.maximum(shortfall, high.survival), low.survival)
    backorders = np.minimum(np.maximum(backorders, high.loss), low.loss)
    safety_stock = r - lead.mean
    on_hand = (quantity + lead.counts) / 2 + safety_stock + backorders
    on_hand = np.maximum(np.minimum(on_hand, safety_stock + quantity + high.loss), 0)
    return Window((low.density - high.density) / width, occasions, shortfall, backorders, on_hand, low)
