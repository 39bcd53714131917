"""The discrete distributions: Poisson and negative binomial. Their reorder point is always whole."""

from abc import abstractmethod

import numpy as np
from scipy import special

from orderpoint.engine.distributions import negative_binomial
from orderpoint.engine.distributions.base import Distribution, Shape, Tail, TimeShort, quadrature, sum_time_short
from orderpoint.engine.distributions.special import incomplete_gamma, poisson_mass
from orderpoint.engine.numerics.arrays import Floats

# `time_short` adds the first terms of its infinite sum one by one, and takes the rest as an integral. These weights add
# the Euler–Maclaurin corrections where the two parts join, which is in the middle of the last four terms.
_TERMS = np.arange(1.0, 51.0)
_TERM_WEIGHTS = np.ones_like(_TERMS)
_TERM_WEIGHTS[-4:] = np.array([1, 1, 0, 0]) + np.array([17, -291, 291, -17]) / 5760
_JOINT = float(_TERMS[-1]) - 1.5


class Count(Distribution):
    """A discrete distribution whose variance is (1 + e)·μ, for an overdispersion e of at least 0.

    Its loss function follows from two probabilities: n(r) = (μ − r)·S(r) + (1 + e)(r + 1)·P(X = r + 1).
    """

    discrete = True
    overdispersion: Floats  # variance / mean − 1

    @abstractmethod
    def mass(self, x: Floats) -> Floats:
        """Return P(X = x) for x ≥ 0, interpolated smoothly between the whole numbers."""

    @abstractmethod
    def mass_and_survival(self, x: Floats) -> tuple[Floats, Floats]:
        """Return P(X = x) and P(X ≥ x) for x ≥ 1."""

    def tail(self, r: Floats) -> Tail:
        level = self.mean + self.overdispersion * r
        density, survival = self.mass_and_survival(np.maximum(r, 0) + 1)
        if (r < 0).any():
            density = np.where(r >= 0, density, np.where(r >= -1, self.mass(0 * self.mean), 0.0))
            survival = np.where(r >= 0, survival, 1.0)
        beyond = (1 + self.overdispersion) * (r + 1) * density
        gap = self.mean - r
        loss = np.maximum(gap * survival + beyond, 0)
        second_loss = 0.5 * ((gap + self.overdispersion - 1) * loss + level * survival + beyond)
        return Tail(density, survival, loss, np.maximum(second_loss, 0))

    def third_loss(self, r: Floats, tail: Tail) -> Floats:
        level = self.mean + self.overdispersion * (r + 1)
        return ((self.mean - r + 2 * (self.overdispersion - 1)) * tail.second_loss + level * tail.loss) / 3

    def approximate_quantile(self, survival: Floats) -> Floats:
        scale = 1 + self.overdispersion
        return scale * special.gammainccinv(self.mean / scale, survival)

    def time_short(self, r: Floats) -> TimeShort:
        start = np.maximum(r + _JOINT, self.mean - 9 * self.std)
        end = np.maximum(start, self.mean) + 9 * self.std + 36 * self.overdispersion
        offsets, weights = quadrature(start, end)
        excess = np.concatenate([np.add.outer(_TERMS, 0 * r), start - r + offsets])
        weights = np.concatenate([np.add.outer(_TERM_WEIGHTS, 0 * r), weights])
        return sum_time_short(r, excess, weights * self.mass(r + excess))


class Poisson(Count):
    """Demand that arrives one unit at a time, at random, so that its variance equals its mean.

    With a mean of 3, n(1) = E[X] − 1 + P(X = 0) = 2 + e⁻³:

    >>> poisson = Poisson(Shape(*np.array([[3], [np.nan], [np.nan], [np.nan], [np.nan]])))
    >>> poisson.tail(np.array([1.0])).loss.round(4).tolist()
    [2.0498]
    """

    needs = ("mean",)

    def __init__(self, shape: Shape) -> None:
        self.mean, self.std, self.mode = shape.mean, np.sqrt(shape.mean), np.floor(shape.mean)
        self.overdispersion = 0 * shape.mean

    def mass(self, x: Floats) -> Floats:
        return poisson_mass(x, self.mean)

    def mass_and_survival(self, x: Floats) -> tuple[Floats, Floats]:
        return self.mass(x), incomplete_gamma(x, self.mean, upper=False)


class NegativeBinomial(Count):
    """Demand that arrives at random in lumps of several units, so that its variance is above its mean."""

    needs = ("mean", "std")

    def __init__(self, shape: Shape) -> None:
        self.mean, self.std = shape.mean, shape.std
        self.overdispersion = (shape.std * shape.std - shape.mean) / shape.mean
        self.size = shape.mean / self.overdispersion
        self.mode = np.maximum(np.floor(self.mean - self.overdispersion), 0)

    def mass(self, x: Floats) -> Floats:
        return negative_binomial.mass(x, self.size, self.overdispersion)

    def mass_and_survival(self, x: Floats) -> tuple[Floats, Floats]:
        return negative_binomial.mass_and_survival(x, self.size, self.overdispersion)
