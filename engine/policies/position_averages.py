"""Averages over the inventory position, which is spread evenly from r to r + Q.

Stock a lead time from now is today's position less the lead-time demand X. The mean of any function of that stock
is therefore a difference, Δf = (f(r) − f(r + Q))/Q, of the function that comes next in `Tail`.
"""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Tail
from orderpoint.engine.numerics.arrays import Floats, Ints

# Where Q is under this share of σ, a difference across it keeps too few of a float's sixteen digits.
NARROW = 1e-5
# The mean of two ends that differ by under this share is within 1e-9 of the mean between them.
_NEARLY_EQUAL = 1e-4


class PositionAverages(NamedTuple):
    """What a policy does in the long run. A field that ends in `_fall` is how fast its namesake falls as r rises."""

    occasions: Floats  # stockouts for each unit of demand, ΔS; also the fall of the shortfall
    occasions_fall: Floats
    shortfall: Floats  # 1 − fill rate, Δn
    time_out: Floats  # the share of time with no stock
    time_out_fall: Floats
    backorders: Floats  # Δn₂
    backorders_fall: Floats
    on_hand: Floats
    tail_at_r: Tail | None = None  # of lead-time demand, where it was worked out on the way


class TailSums(NamedTuple):
    """For the `PositionAverages` of the same names, the sum over all positions above y. Δ of each is the average."""

    occasions_fall: Floats
    occasions: Floats
    shortfall: Floats
    time_out_fall: Floats
    time_out: Floats
    backorders: Floats
    lead_tail: Tail  # of lead-time demand alone

    def take(self, rows: Ints) -> "TailSums":
        lead_tail = Tail(*(column[rows] for column in self.lead_tail))
        return TailSums._make([*(column[rows] for column in self[:-1]), lead_tail])


def position_averages(lead_demand: Distribution, quantity: Floats, r: Floats) -> PositionAverages:
    """Under continuous review."""
    counts, top = lead_demand.counts, r + quantity
    low, high = lead_demand.tail(r), lead_demand.tail(top)
    width = np.maximum(top - r, 1e-300)
    occasions = np.maximum(low.survival - high.survival, 0) / width
    shortfall = (low.loss - high.loss) / width
    backorders = (low.second_loss - high.second_loss) / width

    narrow = quantity < NARROW * lead_demand.std
    if narrow.any():
        # The differences above have lost their digits, but the mean of the two ends is now precise.
        narrow = narrow & (low.survival - high.survival < _NEARLY_EQUAL * low.survival)
        density = (low.density + high.density) / 2
        nearly_equal = abs(low.density - high.density) < _NEARLY_EQUAL * density
        occasions = np.where(narrow & nearly_equal, density, occasions)
        shortfall = np.where(narrow, (low.survival + high.survival + counts * density) / 2, shortfall)
        backorders = np.where(narrow, (low.loss + high.loss - counts * shortfall) / 2, backorders)

    # An average lies between its ends. Far below the mean, this removes the rounding error.
    shortfall = np.minimum(np.maximum(shortfall, high.survival), low.survival)
    backorders = np.minimum(np.maximum(backorders, high.loss), low.loss)
    safety_stock = r - lead_demand.mean
    # For counts the position is one of r + 1 … r + Q, half a unit higher on average.
    on_hand = (quantity + counts) / 2 + safety_stock + backorders
    return PositionAverages(
        occasions=occasions,
        occasions_fall=(low.density - high.density) / width,
        shortfall=shortfall,
        # Demand comes evenly, so the share of it that finds no stock is the share of time with none.
        time_out=shortfall,
        time_out_fall=occasions,
        backorders=backorders,
        # For counts, n₂ falls at the rate n(r + 1), which is n(r) − S(r).
        backorders_fall=shortfall - occasions if counts else shortfall,
        on_hand=np.maximum(np.minimum(on_hand, safety_stock + quantity + high.loss), 0),
        tail_at_r=low,
    )
