"""Continuous demand with no upper limit: normal, gamma and exponential."""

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
    tail_by_moments,
)
from orderpoint.engine.distributions.special import incomplete_gamma, poisson_mass
from orderpoint.engine.numerics.arrays import Floats

# φ(0), the standard normal density at its peak.
NORMAL_PEAK = float(1 / np.sqrt(2 * np.pi))


class Unbounded(Distribution):
    """A continuous distribution with a smooth density and no maximum."""

    @abstractmethod
    def density(self, x: Floats) -> Floats:
        """Return the probability density at a demand of x units."""

    @abstractmethod
    def tail_length(self) -> Floats:
        """Return a distance above the mean, in units, beyond which the probability is negligible."""

    def time_short(self, r: Floats) -> TimeShort:
        start = np.maximum(r, self.mean - 9 * self.std)
        offsets, weights = quadrature(start, np.maximum(r, self.mean) + self.tail_length())
        return sum_time_short(r, start - r + offsets, weights * self.density(start + offsets))


class Normal(Unbounded):
    """Normal demand. With z = (r − μ)/σ, n(r) = σ·(φ(z) − z·(1 − Φ(z))). It is not cut off at 0."""

    needs = ("mean", "std")

    def __init__(self, shape: Shape) -> None:
        self.mean, self.std, self.mode = shape.mean, shape.std, shape.mean

    def density(self, x: Floats) -> Floats:
        t = (x - self.mean) / self.std
        return NORMAL_PEAK * np.exp(-0.5 * t * t) / self.std

    def tail_length(self) -> Floats:
        return 9 * self.std

    def tail(self, r: Floats) -> Tail:
        gap, variance, density = self.mean - r, self.std * self.std, self.density(r)
        return tail_by_moments(gap, density, special.ndtr(gap / self.std), variance * density, 0.0, variance)

    def third_loss(self, r: Floats, tail: Tail) -> Floats:
        return ((self.mean - r) * tail.second_loss + self.std * self.std * tail.loss) / 3

    def approximate_quantile(self, survival: Floats) -> Floats:
        return self.mean - self.std * special.ndtri(survival)


class Gamma(Unbounded):
    """Gamma demand, which is never negative and is skewed to the right. Its scale is σ²/μ, and its shape (μ/σ)²."""

    needs = ("mean", "std")

    def __init__(self, shape: Shape) -> None:
        self.mean, self.std = shape.mean, shape.std
        self.scale = shape.std * shape.std / shape.mean
        self.shape = shape.mean / self.scale
        self.mode = np.maximum(self.mean - self.scale, 0)

    def density(self, x: Floats) -> Floats:
        return self.shape * poisson_mass(self.shape, x / self.scale) / x

    def tail_length(self) -> Floats:
        return 9 * self.std + 36 * self.scale

    def tail(self, r: Floats) -> Tail:
        # Just above 0, so that the density there is its limit from the right.
        x = np.maximum(r / self.scale, 1e-250)
        mass = poisson_mass(self.shape, x)
        survival = np.where(r > 0, incomplete_gamma(self.shape, x, upper=True), 1.0)
        density = np.where(r >= 0, self.shape * mass / x / self.scale, 0.0)
        beyond = np.where(r > 0, self.mean * mass, 0.0)
        return tail_by_moments(self.mean - r, density, survival, beyond, self.scale, self.scale * r)

    def third_loss(self, r: Floats, tail: Tail) -> Floats:
        return ((self.mean - r + 2 * self.scale) * tail.second_loss + self.scale * r * tail.loss) / 3

    def approximate_quantile(self, survival: Floats) -> Floats:
        return self.scale * special.gammainccinv(self.shape, survival)


class Exponential(Unbounded):
    """Exponential demand, whose standard deviation equals its mean. For r ≥ 0, n(r) = μ·exp(−r/μ)."""

    needs = ("mean",)

    def __init__(self, shape: Shape) -> None:
        self.mean, self.std, self.mode = shape.mean, shape.mean, 0 * shape.mean

    def density(self, x: Floats) -> Floats:
        return np.exp(-x / self.mean) / self.mean

    def tail_length(self) -> Floats:
        return 36 * self.mean

    def tail(self, r: Floats) -> Tail:
        above = np.maximum(r, 0)
        below = above - r
        survival = np.exp(-above / self.mean)
        loss = self.mean * survival + below
        return Tail((r >= 0) * survival / self.mean, survival, loss, self.mean * loss + 0.5 * below * below)

    def approximate_quantile(self, survival: Floats) -> Floats:
        return -self.mean * np.log(survival)
