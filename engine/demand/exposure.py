"""The demand that stock must outlast, quickly and roughly: the lead time's, and an undershoot.

Demand in a review interval is gamma, with a mean and a `lump`: its variance over its mean.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, ndtr, ndtri

from orderpoint.engine.numerics.arrays import Floats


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
        a, b = self._middle, self._slope
        z = (np.cbrt(position / self.mean) - a) / b
        chance, density = ndtr(-z), np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
        above = a * (a * a + 3 * b * b) * chance + b * (3 * a * (a + b * z) + b * b * (z * z + 2)) * density
        return chance, self.mean * above - position * chance

    def share_short(self, quantity: Floats, r: Floats) -> tuple[Floats, Floats]:
        """With the position uniform from r to r + Q, and how fast that share falls as r rises."""
        (low_chance, low), (high_chance, high) = self.tail(r), self.tail(r + quantity)
        return np.clip((low - high) / quantity, 1e-12, 1), np.maximum((low_chance - high_chance) / quantity, 1e-300)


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
