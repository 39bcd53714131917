"""A policy's long-run stock, backorders and stockouts, as averages over the inventory position.

The inventory position (on hand + on order − backorders) is uniformly distributed between r and r + Q. Net stock one
lead time from now is today's position less the lead-time demand X. Each function in `Tail` is the integral of the one
before, so its average over the position is a difference of the next one. With Δn = (n(r) − n(r + Q))/Q, and
Δn₂ likewise:

    1 − fill rate  = the average of S = Δn
    backorders     = the average of n = Δn₂
    stock on hand  = Q/2 + r − μ + backorders
"""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Tail
from orderpoint.engine.numerics.arrays import Floats, Ints

# Where Q is under this share of σ, the difference f(r) − f(r + Q) keeps too few of a float's sixteen digits.
NARROW = 1e-5
# If a function's values at r and r + Q differ by under this share, their mean is within 1e-9 of its average between
# them.
_NEARLY_EQUAL = 1e-4


class PositionAverages(NamedTuple):
    """A policy's long-run averages. The formulas beside the fields are those of continuous review.

    A field whose name ends in `_decrease` is the rate at which the named average decreases as r rises.
    """

    occasions: Floats  # stockout occasions for each unit of demand, ΔS; also the rate at which `shortfall` decreases
    occasions_decrease: Floats
    shortfall: Floats  # the share of demand that is not met from stock, or 1 − fill rate, Δn
    time_out: Floats  # the share of time with no stock
    time_out_decrease: Floats
    backorders: Floats  # in units, Δn₂
    backorders_decrease: Floats
    on_hand: Floats  # in units
    tail_at_r: Tail | None = None  # of lead-time demand, if it was computed along the way


class TailSums(NamedTuple):
    """For each of the `PositionAverages` of the same name, its sum or integral over all positions above some y.

    A policy's average is (the sum at r − the sum at r + Q)/Q. A search that holds r fixed can reuse the sums at r.
    """

    occasions_decrease: Floats
    occasions: Floats
    shortfall: Floats
    time_out_decrease: Floats
    time_out: Floats
    backorders: Floats
    lead_tail: Tail  # the tail of lead-time demand at y, without the review period

    def take(self, rows: Ints) -> "TailSums":
        """Return the sums of the given rows."""
        lead_tail = Tail(*(column[rows] for column in self.lead_tail))
        return TailSums._make([*(column[rows] for column in self[:-1]), lead_tail])


def position_averages(lead_demand: Distribution, quantity: Floats, r: Floats) -> PositionAverages:
    """Return the long-run averages of the policy (Q, r), both in units, under continuous review."""
    discrete, top = lead_demand.discrete, r + quantity
    low, high = lead_demand.tail(r), lead_demand.tail(top)
    width = np.maximum(top - r, 1e-300)
    occasions = np.maximum(low.survival - high.survival, 0) / width
    shortfall = (low.loss - high.loss) / width
    backorders = (low.second_loss - high.second_loss) / width

    narrow = quantity < NARROW * lead_demand.std
    if narrow.any():
        # The differences above have lost their digits here, but the mean of the values at r and r + Q is precise.
        narrow = narrow & (low.survival - high.survival < _NEARLY_EQUAL * low.survival)
        density = (low.density + high.density) / 2
        nearly_equal = abs(low.density - high.density) < _NEARLY_EQUAL * density
        occasions = np.where(narrow & nearly_equal, density, occasions)
        shortfall = np.where(narrow, (low.survival + high.survival + discrete * density) / 2, shortfall)
        backorders = np.where(narrow, (low.loss + high.loss - discrete * shortfall) / 2, backorders)

    # An average lies between the values at its two ends. Far below the mean, enforcing that removes rounding error.
    shortfall = np.minimum(np.maximum(shortfall, high.survival), low.survival)
    backorders = np.minimum(np.maximum(backorders, high.loss), low.loss)
    safety_stock = r - lead_demand.mean
    # For discrete demand the position is one of r + 1 … r + Q, half a unit higher on average.
    on_hand = (quantity + discrete) / 2 + safety_stock + backorders
    return PositionAverages(
        occasions=occasions,
        occasions_decrease=(low.density - high.density) / width,
        shortfall=shortfall,
        # Demand has a steady average rate, so the share of it that finds no stock is the share of time with none.
        time_out=shortfall,
        time_out_decrease=occasions,
        backorders=backorders,
        # For discrete demand, n₂ falls at the rate n(r + 1), which is n(r) − S(r).
        backorders_decrease=shortfall - occasions if discrete else shortfall,
        on_hand=np.maximum(np.minimum(on_hand, safety_stock + quantity + high.loss), 0),
        tail_at_r=low,
    )
