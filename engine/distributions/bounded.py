"""Demand that has a minimum and a maximum: uniform, triangular, and demand that does not vary."""

from itertools import pairwise

import numpy as np

from orderpoint.engine.distributions.base import Distribution, Shape, Tail, TimeShort, quadrature, sum_time_short
from orderpoint.engine.numerics.arrays import NOISE, Floats


class Bounded(Distribution):
    """A continuous distribution whose density is a straight line between each pair of its kinks."""

    minimum: Floats
    maximum: Floats

    def time_short(self, r: Floats) -> TimeShort:
        excess, mass = [], []
        for left, right in pairwise(self.kinks()):
            start = np.maximum(r, left)
            offsets, weights = quadrature(np.maximum(start, 1e-200), right)
            excess.append(start - r + offsets)
            mass.append(weights * self.tail(start + offsets).density)
        return sum_time_short(np.maximum(r, 1e-200), np.concatenate(excess), np.concatenate(mass))


class Uniform(Bounded):
    """Demand that is equally likely anywhere from a to b. Between them, n(r) = (b − r)²/(2(b − a))."""

    needs = ("minimum", "maximum")

    def __init__(self, shape: Shape) -> None:
        self.minimum, self.maximum, self.mode = shape.minimum, shape.maximum, shape.minimum
        self.width = shape.maximum - shape.minimum
        self.mean, self.std = (shape.minimum + shape.maximum) / 2, self.width / 12**0.5

    def kinks(self) -> list[Floats]:
        return [self.minimum, self.maximum]

    def tail(self, r: Floats) -> Tail:
        left = np.minimum(np.maximum(self.maximum - r, 0), self.width)
        below = np.maximum(self.minimum - r, 0)
        survival = left / self.width
        loss = 0.5 * left * survival
        density = ((r >= self.minimum) & (r < self.maximum)) / self.width
        return Tail(density, survival, loss + below, loss * (left / 3 + below) + 0.5 * below * below)

    def approximate_quantile(self, survival: Floats) -> Floats:
        return self.maximum - survival * self.width


class Triangular(Bounded):
    """Demand whose density rises in a straight line from the minimum to the mode, and falls likewise to the maximum."""

    needs = ("minimum", "mode", "maximum")

    def __init__(self, shape: Shape) -> None:
        self.minimum, self.mode, self.maximum = shape.minimum, shape.mode, shape.maximum
        self.width = shape.maximum - shape.minimum
        self.left_width, self.right_width = shape.mode - shape.minimum, shape.maximum - shape.mode
        self.mean = (shape.minimum + shape.mode + shape.maximum) / 3
        self.std = np.sqrt((self.width * self.width - self.left_width * self.right_width) / 18)

    def kinks(self) -> list[Floats]:
        return [self.minimum, self.mode, self.maximum]

    def tail(self, r: Floats) -> Tail:
        # Integrate leftwards from the maximum, one straight piece of the density at a time.
        peak = 2 / self.width
        d = np.minimum(np.maximum(self.maximum - r, 0), self.right_width)
        falling = peak * d / np.maximum(self.right_width, 1e-300)
        survival = falling * d / 2
        loss = survival * d / 3
        second_loss = loss * d / 4

        d = np.minimum(np.maximum(self.mode - r, 0), self.left_width)
        drop = peak * d / np.maximum(self.left_width, 1e-300)
        second_loss = second_loss + d * (loss + d * (survival / 2 + d * (peak / 6 - drop / 24)))
        loss = loss + d * (survival + d * (peak / 2 - drop / 6))
        survival = np.minimum(survival + d * (peak - drop / 2), 1)

        d = np.maximum(self.minimum - r, 0)
        density = np.where(r >= self.mode, falling, (peak - drop) * (d == 0))
        return Tail(density, survival, loss + d, second_loss + d * (loss + d / 2))

    def approximate_quantile(self, survival: Floats) -> Floats:
        return np.where(
            survival * self.width <= self.right_width,
            self.maximum - np.sqrt(survival * self.width * self.right_width),
            self.minimum + np.sqrt((1 - survival) * self.width * self.left_width),
        )


class Constant(Distribution):
    """Demand that always equals its mean, as it does with no variability or no lead time. n(r) = (μ − r)⁺."""

    needs = ("mean",)

    def __init__(self, shape: Shape) -> None:
        # A demand of 365 a year over 7 days must come to exactly 7, or a reorder point of 7 would always run out.
        nearest = np.rint(shape.mean)
        self.mean = self.mode = np.where(abs(shape.mean - nearest) <= NOISE * nearest, nearest, shape.mean)
        self.std = 0 * shape.mean

    def kinks(self) -> list[Floats]:
        return [self.mean]

    def tail(self, r: Floats) -> Tail:
        short = np.maximum(self.mean - r, 0)
        return Tail(0 * short, np.sign(short), short, 0.5 * short * (short - self.discrete))

    def third_loss(self, r: Floats, tail: Tail) -> Floats:
        return (tail.loss - 2 * self.discrete) * tail.second_loss / 3

    def approximate_quantile(self, survival: Floats) -> Floats:
        return self.mean

    def time_short(self, r: Floats) -> TimeShort:
        short = np.maximum(self.mean - r, 0)
        inverse = np.sign(short) / np.maximum(self.mean, 1e-300)
        return TimeShort(inverse, inverse * short, 0.5 * inverse * short * short)


class DiscreteConstant(Constant):
    """Constant demand in whole units, which is what a discrete distribution becomes with no lead time."""

    discrete = True
