"""Demand in whole units: Poisson and negative binomial. Their r is always whole."""

from abc import abstractmethod

import numpy as np
from scipy import special

from orderpoint.engine.distributions.base import (
    Distribution,
    Shape,
    Tail,
    TimeShort,
    quadrature,
    sum_time_short,
)
from orderpoint.engine.distributions.special import deviance, gamma_share, poisson_mass
from orderpoint.engine.numerics.arrays import Floats

# A long sum takes its first terms one by one and the rest as an integral. These weights add
# the Euler–Maclaurin corrections at the joint, which lies half way between the last four terms.
_TERMS = np.arange(1.0, 51.0)
_TERM_WEIGHTS = np.ones_like(_TERMS)
_TERM_WEIGHTS[-4:] = np.array([1, 1, 0, 0]) + np.array([17, -291, 291, -17]) / 5760
_JOINT = float(_TERMS[-1]) - 1.5


class Count(Distribution):
    counts = True
    excess: Floats  # variance / mean − 1

    @abstractmethod
    def mass(self, x: Floats) -> Floats:
        """P(X = x) for x ≥ 0, continued smoothly between the whole numbers."""

    @abstractmethod
    def survival(self, r: Floats) -> Floats:
        """P(X > r) for r ≥ 0."""

    def tail(self, r: Floats) -> Tail:
        at = np.maximum(r, 0)
        level = self.mean + self.excess * r
        density = np.where(r >= -1, self.mass(np.maximum(r + 1, 0)), 0.0)
        survival = np.where(r >= 0, self.survival(at), 1.0)
        beyond = (1 + self.excess) * (r + 1) * density
        gap = self.mean - r
        loss = np.maximum(gap * survival + beyond, 0)
        second_loss = 0.5 * ((gap + self.excess - 1) * loss + level * survival + beyond)
        return Tail(density, survival, loss, np.maximum(second_loss, 0))

    def third_loss(self, r: Floats, tail: Tail) -> Floats:
        level = self.mean + self.excess * (r + 1)
        return ((self.mean - r + 2 * (self.excess - 1)) * tail.second_loss + level * tail.loss) / 3

    def near_quantile(self, survival: Floats) -> Floats:
        scale = 1 + self.excess
        return scale * special.gammainccinv(self.mean / scale, survival)

    def time_short(self, r: Floats) -> TimeShort:
        start = np.maximum(r + _JOINT, self.mean - 9 * self.std)
        end = np.maximum(start, self.mean) + 9 * self.std + 36 * self.excess
        offsets, weights = quadrature(start, end)
        excess = np.concatenate([np.add.outer(_TERMS, 0 * r), start - r + offsets])
        weights = np.concatenate([np.add.outer(_TERM_WEIGHTS, 0 * r), weights])
        return sum_time_short(r, excess, weights * self.mass(r + excess))


class Poisson(Count):
    needs = ("mean",)

    def __init__(self, shape: Shape) -> None:
        self.mean, self.std, self.mode = shape.mean, np.sqrt(shape.mean), np.floor(shape.mean)
        self.excess = 0 * shape.mean

    def mass(self, x: Floats) -> Floats:
        return poisson_mass(x, self.mean)

    def survival(self, r: Floats) -> Floats:
        return gamma_share(r + 1, self.mean, upper=False)


class NegativeBinomial(Count):
    needs = ("mean", "std")

    def __init__(self, shape: Shape) -> None:
        self.mean, self.std = shape.mean, shape.std
        self.excess = (shape.std * shape.std - shape.mean) / shape.mean
        self.size = shape.mean / self.excess
        self.mode = np.maximum(np.floor(self.mean - self.excess), 0)

    def mass(self, x: Floats) -> Floats:
        # A binomial term is a ratio of Poisson terms, which stay precise for large counts.
        trials = x + self.size
        successes = trials / (1 + self.excess)
        ratio = poisson_mass(self.size, successes) / poisson_mass(trials, trials)
        return self.size / trials * poisson_mass(x, successes * self.excess) * ratio

    def survival(self, r: Floats) -> Floats:
        a, b, excess = np.broadcast_arrays(r + 1, self.size, self.excess)
        survival = np.empty(a.shape)
        large = np.minimum(a, b) > 3e4
        # 1 − q loses its digits when q is near 1, so pass the small one of the two.
        wide = ~large & (excess > 1e3)
        usual = ~large & ~wide
        survival[usual] = special.betainc(a[usual], b[usual], excess[usual] / (1 + excess[usual]))
        if wide.any():
            survival[wide] = _upper_beta(b[wide], a[wide], 1 / (1 + excess[wide]))
        if large.any():
            survival[large] = _large_beta(a[large], b[large], excess[large])
        return survival


def _upper_beta(a: Floats, b: Floats, x: Floats) -> Floats:
    """SciPy's own is ten times slower than the subtraction, so it is kept for where that would lose digits."""
    upper = np.asarray(1 - special.betainc(a, b, x), dtype=float)
    small = upper < 1e-4
    upper[small] = special.betaincc(a[small], b[small], x[small])
    return upper


def _large_beta(a: Floats, b: Floats, odds: Floats) -> Floats:
    """The incomplete beta function by Lugannani and Rice's formula; SciPy's is slow at this size."""
    total = a + b
    shift = (b * odds - a) / (1 + odds)
    spread = np.sqrt(a * b / total)
    z = np.sign(shift) * np.sqrt(2 * (a * deviance(shift / a) + b * deviance(-shift / b)))
    skew = np.where(abs(z) < 1e-5, (b - a) / (3 * total * spread), 1 / z - spread / shift)
    return np.asarray(special.ndtr(z) + np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi) * skew)
