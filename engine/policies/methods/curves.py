"""Chapter IV: the dimensionless curves of least cost.

With a scale s, the parameter p = V/A or W·s/A, G the standardised S or n, and g = −G′:
Qw/s = 2√(1 + pG)/(p·g), Q/Qw = √(1 + pG) and K/(h·Qw) = Q/Qw + (r − μ)/Qw.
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

# For each distribution: its shape with s = 1, the point that r is measured from, and the offsets
# (r − origin)/s along a curve. A triangle's mean depends on its shape, so its origin is the maximum.
_STANDARD = {
    "normal": ((0, 1, 0, 0, 0), 0.0, np.linspace(0, 6, _POINTS)),
    "exponential": ((1, 1, 0, 0, 0), 1.0, np.linspace(0, 15, _POINTS)),
    "triangular": ((0, 0, 0, 0, 1), 1.0, -np.geomspace(1, 1e-5, _POINTS)),
    "uniform": ((0, 0, 0, 0, 1), 0.5, 0.5 - np.geomspace(0.5, 1e-7, _POINTS)),
}


@dataclass(frozen=True)
class Curves:
    """One row for each parameter value, one column for each offset."""

    parameters: Floats
    offsets: Floats
    log_wilson_ratio: Floats  # log(Qw/s)
    log_quantity_ratio: Floats  # log(Q/Qw)


def trace(distribution: str, cost: str, parameters: Floats) -> Curves:
    shape, origin, offsets = _STANDARD[distribution]
    standard = DISTRIBUTIONS[distribution](Shape(*np.array(shape, dtype=float)[:, None]))
    tail = standard.tail(origin + offsets)
    measure = (PER_UNIT if cost == "unit" else PER_OCCASION).classic
    amount, decrease = getattr(tail, measure.amount), getattr(tail, measure.fall)
    p = parameters[:, None]
    log_quantity = 0.5 * np.log1p(p * amount)
    return Curves(parameters, offsets, log_quantity + np.log(2 / (p * decrease)), log_quantity)


@cache
def table(distribution: str, cost: str) -> Curves:
    """32 curves for each factor of ten in the parameter."""
    return trace(distribution, cost, np.geomspace(LEAST_PARAMETER, MOST_PARAMETER, 257))


def read(curves: Curves, wilson_ratio: Floats, parameter: Floats) -> tuple[Floats, Floats]:
    """Q/Qw and the offset, by interpolation between curves and along them. NaN off the curves."""
    position = np.interp(np.log(parameter), np.log(curves.parameters), np.arange(len(curves.parameters)))
    curve = np.minimum(np.nan_to_num(position).astype(int), len(curves.parameters) - 2)
    between = position - curve

    def at(values: Floats, column: np.ndarray) -> Floats:
        return np.asarray(values[curve, column] * (1 - between) + values[curve + 1, column] * between)

    # Before its least Qw/s, a curve describes local maxima, which are not drawn.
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
