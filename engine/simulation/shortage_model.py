"""The demand that stock must outlast, quickly and roughly: the lead time's, and an undershoot.

Demand in a review interval is gamma, with a mean and a `lump`: its variance over its mean.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, ndtr, ndtri

from orderpoint.engine.numerics.arrays import Floats

# Past this gamma shape, a review interval's demand is an even flow, whose undershoot is flat and has no gamma's tail.
_EVEN_SHAPE = 3


class Exposure:
    """A gamma distribution with given moments, in Wilson and Hilferty's form: the cube of a normal."""

    def __init__(self, mean: Floats, variance: Floats) -> None:
        self.mean, self.std = mean, np.sqrt(variance)
        self._slope = np.clip(self.std / mean / 3, 1e-6, 0.5)
        self._middle = 1 - self._slope**2

    def exceeded(self, share: Floats) -> Floats:
        root = self._middle - self._slope * ndtri(share)
        return np.asarray(self.mean * root * root * root)

    def tail(self, position: Floats) -> tuple[Floats, Floats]:
        """The chance of more than this, and the expected excess."""
        chance, _, _, above = self._moments_above(position, 3)
        return chance, self.mean * above - position * chance

    def losses(self, position: Floats) -> tuple[Floats, Floats]:
        """The expected excess, and half the expected square of it."""
        chance, _, _, above, _, _, square = self._moments_above(position, 6)
        excess = self.mean * above - position * chance
        return excess, (self.mean * (self.mean * square - position * above) - position * excess) / 2

    def _moments_above(self, position: Floats, highest: int) -> list[Floats]:
        """E[Wⁿ; W > w] for the normal W whose cube this is, by the usual recurrence."""
        root = np.cbrt(position / self.mean)
        z = (root - self._middle) / self._slope
        edge, variance = self._slope * np.exp(-z * z / 2) / np.sqrt(2 * np.pi), self._slope**2
        moments = [ndtr(-z)]
        moments.append(self._middle * moments[0] + edge)
        for power in range(1, highest):
            edge = edge * root
            moments.append(self._middle * moments[-1] + power * variance * moments[-2] + edge)
        return moments


class Flow(NamedTuple):
    in_review: Floats
    lump: Floats
    in_lead: Floats
    in_lead_variance: Floats
    counts: Floats  # 1 where demand comes in whole units, whose undershoot varies less

    @property
    def undershoot(self) -> Floats:
        """The mean demand of its review interval that comes before a unit, or with it."""
        return (self.in_review + self.lump) / 2

    def before_unit(self) -> Exposure:
        """A unit is short if this is more than the position a lead time before its review interval."""
        square = 2 * self.undershoot * (self.in_review + 2 * self.lump) / 3 - self.counts * self.lump / 3
        return self._with_lead_time(self.undershoot, square)

    def before_arrival(self, quantity: Floats) -> Exposure:
        """An order comes too late if this is more than r. Its undershoot is how far below r it was placed."""
        shape, q = self.in_review / self.lump, quantity / self.lump
        moments = np.cumprod([np.ones_like(shape), shape, shape + 1, shape + 2], axis=0)
        above = moments * gammaincc(shape + np.arange(4)[:, None, None], q)
        below = moments - above
        # The means of D^n − ((D − Q)⁺)^n, in lumps.
        first = below[1] + q * above[0]
        second = below[2] + q * (2 * above[1] - q * above[0])
        third = below[3] + q * (3 * above[2] - q * (3 * above[1] - q * above[0]))
        square = third / first / 3 * self.lump**2 - self.counts * self.lump / 3
        return self._with_lead_time(second / first / 2 * self.lump, square)

    def _with_lead_time(self, undershoot: Floats, square: Floats) -> Exposure:
        variance = np.maximum(square - undershoot**2, 1e-12 * undershoot**2)
        return Exposure(self.in_lead + undershoot, self.in_lead_variance + variance)


class Shortfall:
    """The share of demand that goes short, with the position after a review uniform from r to r + Q."""

    def __init__(self, flow: Flow) -> None:
        self._unit = flow.before_unit()
        # Beside a lead time that scatters far more, the undershoot's form does not matter.
        flat = flow.in_review**2 / 12 > flow.in_lead_variance / 4
        self._even = flat & (flow.in_review > _EVEN_SHAPE * flow.lump)
        self._in_review, lump, in_lead, variance, _ = (figure[self._even] for figure in flow)
        self._lead = Exposure(in_lead + 1e-9 * self._in_review, variance)
        self._span = Exposure(in_lead + self._in_review, variance + lump * self._in_review)
        self.std = self._unit.std

    def guess(self, share: Floats, quantity: Floats) -> Floats:
        """A reorder point that leaves about this share short."""
        share = share * np.ones_like(quantity)
        position, even = self._unit.exceeded(share), share[..., self._even]
        chance = np.minimum(2.5 * even * self._in_review / self._span.std, 0.5)
        position[..., self._even] = self._span.exceeded(chance) - even * self._in_review
        return position - share * quantity

    def at(self, quantity: Floats, r: Floats) -> tuple[Floats, Floats]:
        """The share, and how fast it falls as r rises."""
        (low_chance, low), (high_chance, high) = self._tail(r), self._tail(r + quantity)
        return np.clip((low - high) / quantity, 1e-12, 1), np.maximum((low_chance - high_chance) / quantity, 1e-300)

    def _tail(self, position: Floats) -> tuple[Floats, Floats]:
        tail, even = self._unit.tail(position), position[..., self._even]
        # An even flow's shortages are the backorders at the span's end, less those at the lead time's.
        for figure, at_end, at_start in zip(tail, self._span.losses(even), self._lead.losses(even), strict=True):
            figure[..., self._even] = (at_end - at_start) / self._in_review
        return tail
