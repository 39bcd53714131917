"""The interface of a distribution of lead-time demand X, and the numerical helpers that its implementations share.

X and the reorder point r are in units of the item. x⁺ means max(x, 0), and μ and σ are the mean and standard deviation
of X.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Rows

# Enough Gauss–Legendre nodes for nine digits of an integral across eighteen standard deviations.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


class Tail(NamedTuple):
    """The density, the survival function and the first two loss functions of X at r.

    Each field is the integral of the one before it from r to infinity (for discrete demand, a sum). So each is the rate
    at which the next one decreases as r rises: S′ = −f, n′ = −S and n₂′ = −n.
    """

    density: Floats  # f(r); for discrete demand, P(X = r + 1)
    survival: Floats  # S(r) = P(X > r), the probability of a stockout in a lead time
    loss: Floats  # n(r) = E[(X − r)⁺], the expected units short
    second_loss: Floats  # n₂(r) = ½E[((X − r)⁺)²]; for discrete demand, ½E[(X − r)⁺(X − r − 1)⁺]


class TimeShort(NamedTuple):
    """How long an order cycle is out of stock, in lead times, if demand X arrives evenly over the lead time.

    The classic model charges its timed stockout costs on these. As in `Tail`, each field is the rate at which the next
    one decreases as r rises.
    """

    inverse: Floats  # E[1/X; X > r]
    share: Floats  # E[(X − r)⁺/X], the share of the lead time with no stock
    unit_share: Floats  # E[((X − r)⁺)²/(2X)], the average backorders over the lead time


class Shape(NamedTuple):
    """The parameters of lead-time demand, in units, for each item. One that is not given is NaN."""

    mean: Floats
    std: Floats
    minimum: Floats
    mode: Floats
    maximum: Floats


class Distribution(Rows, ABC):
    """The distribution of lead-time demand for a batch of items: one family, with parameters for each item."""

    needs: ClassVar[tuple[str, ...]]  # the fields of Shape that it is built from
    # Whether demand is discrete. Formulas add this flag as 0 or 1 where the discrete form differs by a unit.
    discrete: ClassVar[bool] = False

    mean: Floats
    std: Floats
    mode: Floats

    @abstractmethod
    def __init__(self, shape: Shape) -> None: ...

    @abstractmethod
    def tail(self, r: Floats) -> Tail:
        """Return f, S, n and n₂ at r, which may be negative. The last axis of `r` runs over the items."""

    @abstractmethod
    def approximate_quantile(self, survival: Floats) -> Floats:
        """Return the r at which S(r) equals `survival`. For discrete demand it is a fractional first guess."""

    @abstractmethod
    def time_short(self, r: Floats) -> TimeShort:
        """Return the time out of stock in a cycle with the reorder point r, which must be at least 0."""

    def third_loss(self, r: Floats, tail: Tail) -> Floats:
        """Return n₃(r), the integral of n₂ from r to infinity, given the tail at r. Only periodic review needs it."""
        raise NotImplementedError

    def kinks(self) -> list[Floats]:
        """Return the demands at which the density jumps or has a corner, in rising order. A smooth density has none."""
        return []


def quadrature(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Return Gauss–Legendre nodes, as offsets from `start`, and their weights, to integrate from `start` to `end`.

    The nodes are placed on a scale of log x, which keeps an integrand with a factor 1/x precise near 0.
    """
    start = np.maximum(start, 1e-14 * end)
    span = np.log1p(np.maximum(end - start, 0) / start)
    offsets = start * np.expm1(np.multiply.outer(_NODES, span))
    return offsets, np.multiply.outer(_WEIGHTS, span) * (start + offsets)


def sum_time_short(r: Floats, excess: Floats, mass: Floats) -> TimeShort:
    """Return `TimeShort` as a sum, along the first axis, over demands r + `excess` with the probabilities `mass`."""
    inverse = mass / (r + excess)
    terms = (inverse, inverse * excess, 0.5 * inverse * excess * excess)
    # sum() adds in a different order for one item than for a batch, so their answers would differ in the last bit.
    return TimeShort(*(np.cumsum(term, axis=0)[-1] for term in terms))


def tail_by_moments(
    gap: Floats, density: Floats, survival: Floats, beyond: Floats, slope: Floats | float, level: Floats
) -> Tail:
    """Complete a `Tail` from its density and survival function, by Stein's identity.

    The identity is E[(X − μ)g(X)] = E[v(X)g′(X)] for a linear function v, which is σ² for the normal and scale·x for
    the gamma. With `gap` = μ − r, `beyond` = E[X − μ; X > r], `slope` = v′ and `level` = v(r), it gives

        n(r)  = (μ − r)·S(r) + E[X − μ; X > r]
        n₂(r) = ½((μ − r + v′)·n(r) + v(r)·S(r))
    """
    loss = np.maximum(gap * survival + beyond, 0)
    second_loss = np.maximum(0.5 * ((gap + slope) * loss + level * survival), 0)
    return Tail(density, survival, loss, second_loss)
