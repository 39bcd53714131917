"""What the engine needs to know of lead-time demand X."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Rows

# Enough nodes for nine digits of an integral across eighteen deviations.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


class Tail(NamedTuple):
    """The upper tail at r. Each field is the rate at which the next one falls as r rises."""

    density: Floats  # f(r); for counts, P(X = r + 1)
    survival: Floats  # S(r) = P(X > r)
    loss: Floats  # n(r) = E[(X − r)⁺]
    second_loss: Floats  # n₂(r) = ½E[((X − r)⁺)²]; for counts, ½E[(X − r)⁺(X − r − 1)⁺]


class TimeShort(NamedTuple):
    """How long a cycle is short, as a share of the lead time. As in `Tail`, each is the fall of the next."""

    inverse: Floats  # E[1/X; X > r]
    share: Floats  # E[(X − r)⁺/X]
    unit_share: Floats  # E[((X − r)⁺)²/(2X)]


class Shape(NamedTuple):
    """The figures that describe lead-time demand, NaN where they are not given."""

    mean: Floats
    std: Floats
    minimum: Floats
    mode: Floats
    maximum: Floats


class Distribution(Rows, ABC):
    needs: ClassVar[tuple[str, ...]]  # the fields of Shape that define it
    counts: ClassVar[bool] = False

    mean: Floats
    std: Floats
    mode: Floats

    @abstractmethod
    def __init__(self, shape: Shape) -> None: ...

    @abstractmethod
    def tail(self, r: Floats) -> Tail:
        """Valid over the whole real line. The last axis of `r` runs over the rows."""

    @abstractmethod
    def approximate_quantile(self, survival: Floats) -> Floats:
        """A first guess at the r with this S(r)."""

    @abstractmethod
    def time_short(self, r: Floats) -> TimeShort:
        """For r ≥ 0."""

    def third_loss(self, r: Floats, tail: Tail) -> Floats:
        """n₃(r), which falls at the rate n₂, from the tail at r. Only periodic review needs it."""
        raise NotImplementedError

    def kinks(self) -> list[Floats]:
        """The points where the density jumps or bends."""
        return []


def quadrature(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Gauss–Legendre offsets from `start` and weights, spaced in log x, which tames 1/x."""
    start = np.maximum(start, 1e-14 * end)
    span = np.log1p(np.maximum(end - start, 0) / start)
    offsets = start * np.expm1(np.multiply.outer(_NODES, span))
    return offsets, np.multiply.outer(_WEIGHTS, span) * (start + offsets)


def sum_time_short(r: Floats, excess: Floats, mass: Floats) -> TimeShort:
    """Sum over points x = r + excess with the given probabilities, along the first axis."""
    inverse = mass / (r + excess)
    terms = (inverse, inverse * excess, 0.5 * inverse * excess * excess)
    # sum() would add a lone row in another order than a batch, and differ in the last bit.
    return TimeShort(*(np.cumsum(term, axis=0)[-1] for term in terms))


def tail_by_moments(
    gap: Floats, density: Floats, survival: Floats, beyond: Floats, slope: Floats | float, level: Floats
) -> Tail:
    """n and n₂ by Stein's identity, from gap = μ − r and beyond = E[X − μ; X > r].

    It holds where E[(X − μ)g(X)] = E[v(X)g′(X)] for a line v, with this slope and this level at r.
    """
    loss = np.maximum(gap * survival + beyond, 0)
    second_loss = np.maximum(0.5 * ((gap + slope) * loss + level * survival), 0)
    return Tail(density, survival, loss, second_loss)
