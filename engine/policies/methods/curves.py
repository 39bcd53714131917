"""The dimensionless curves from which the graphical method reads the optimum (Chapter IV of the thesis).

Let s be the scale of lead-time demand (see `stationary.scale`), and let the parameter p be V/A for a cost per occasion,
or W·s/A for a cost per unit short. Let G be S or n respectively, for demand measured in multiples of s, and g = −G′. At
a local minimum of the classic cost,

    Qw/s = 2√(1 + pG)/(p·g),   Q/Qw = √(1 + pG),   K/(h·Qw) = Q/Qw + (r − μ)/Qw

So the optimum depends on an item only through Qw/s and p. Each value of p has one curve, along which r varies.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.distributions.base import Shape
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.stockouts import PER_OCCASION, PER_UNIT

CASES_WITH_CURVES = tuple(
    (distribution, cost)
    for distribution in ("normal", "exponential", "triangular", "uniform")
    for cost in ("occasion", "unit")
    if (distribution, cost) != ("uniform", "occasion")
)
LEAST_PARAMETER, MOST_PARAMETER = 1e-2, 1e6
_POINTS = 481

# For each distribution: its Shape with s = 1, the origin that r is measured from, and the offsets (r − origin)/s along
# a curve. The origin is the mean, except that a triangle's mean depends on its mode, so there it is the maximum.
_STANDARD = {
    "normal": ((0, 1, 0, 0, 0), 0.0, np.linspace(0, 6, _POINTS)),
    "exponential": ((1, 1, 0, 0, 0), 1.0, np.linspace(0, 15, _POINTS)),
    "triangular": ((0, 0, 0, 0, 1), 1.0, -np.geomspace(1, 1e-5, _POINTS)),
    "uniform": ((0, 0, 0, 0, 1), 0.5, 0.5 - np.geomspace(0.5, 1e-7, _POINTS)),
}


@dataclass(frozen=True)
class Curves:
    """A family of curves. The two ratios have a row for each value of p, and a column for each offset of r."""

    parameters: Floats
    offsets: Floats
    log_wilson_ratio: Floats  # log(Qw/s)
    log_quantity_ratio: Floats  # log(Q/Qw)


def trace(distribution: str, cost: str, parameters: Floats) -> Curves:
    """Compute the curves for these values of p. `distribution` and `cost` are a pair from CASES_WITH_CURVES."""
    shape, origin, offsets = _STANDARD[distribution]
    standard = DISTRIBUTIONS[distribution](Shape(*np.array(shape, dtype=float)[:, None]))
    tail = standard.tail(origin + offsets)
    measure = (PER_UNIT if cost == "unit" else PER_OCCASION).classic
    amount, decrease = getattr(tail, measure.amount), getattr(tail, measure.decrease)
    p = parameters[:, None]
    log_quantity = 0.5 * np.log1p(p * amount)
    return Curves(parameters, offsets, log_quantity + np.log(2 / (p * decrease)), log_quantity)


@cache
def table(distribution: str, cost: str) -> Curves:
    """Return the curves that the graphical method reads: 32 for each factor of ten in p. They are computed once."""
    return trace(distribution, cost, np.geomspace(LEAST_PARAMETER, MOST_PARAMETER, 257))


def read(curves: Curves, wilson_ratio: Floats, parameter: Floats) -> tuple[Floats, Floats]:
    """Return Q/Qw and the offset of r for items with these Qw/s and p, or NaN for an item that is off the curves.

    It interpolates between the two nearest curves, and then along them.
    """
    position = np.interp(np.log(parameter), np.log(curves.parameters), np.arange(len(curves.parameters)))
    curve = np.minimum(np.nan_to_num(position).astype(int), len(curves.parameters) - 2)
    between = position - curve

    def at(values: Floats, column: np.ndarray) -> Floats:
        return np.asarray(values[curve, column] * (1 - between) + values[curve + 1, column] * between)

    # Up to its least Qw/s, a curve describes local maxima of the cost, so that part is not used.
    turn = curves.log_wilson_ratio.argmin(axis=1)
    low, high = np.maximum(turn[curve], turn[curve + 1]), np.full(len(curve), len(curves.offsets) - 1)
    x = np.log(wilson_ratio)
    inside = (at(curves.log_wilson_ratio, low) <= x) & (x <= at(curves.log_wilson_ratio, high))
    inside &= (parameter >= curves.parameters[0]) & (parameter <= curves.parameters[-1])
    for _ in range(len(curves.offsets).bit_length()):
        middle = (low + high) // 2
        before = at(curves.log_wilson_ratio, middle) <= x
        low, high = np.where(before, middle, low), np.where(before, high, middle)

    left, right = at(curves.log_wilson_ratio, low), at(curves.log_wilson_ratio, high)
    along = np.where(inside, (x - left) / (right - left), np.nan)
    log_quantity = at(curves.log_quantity_ratio, low) * (1 - along) + at(curves.log_quantity_ratio, high) * along
    return np.exp(log_quantity), curves.offsets[low] * (1 - along) + curves.offsets[high] * along
