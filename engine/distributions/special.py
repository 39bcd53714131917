"""Poisson probabilities and the incomplete gamma function, in forms that stay precise for very large parameters."""

import numpy as np
from scipy import special

from orderpoint.engine.numerics.arrays import Floats

_ROOT_TWO_PI = float(np.sqrt(2 * np.pi))
# Above this count, the three terms of a log-probability are large enough to lose digits as they cancel.
_LARGE_COUNT = 100
# Above this shape, SciPy's series stops before it has converged, at five standard deviations below the mean.
_LARGE_SHAPE = 2e5


def deviance(d: Floats) -> Floats:
    """Return d − log(1 + d), by a series near 0, where the subtraction would lose digits."""
    v = d / (2 + d)
    v2 = v * v
    series = d * v - 2 * v * v2 * (1 / 3 + v2 * (1 / 5 + v2 * (1 / 7 + v2 / 9)))
    return np.where(abs(d) < 0.02, series, d - np.log1p(d))


def poisson_mass(k: Floats, mean: Floats) -> Floats:
    """Return the Poisson probability mean^k·exp(−mean)/Γ(k + 1), for any real k ≥ 0."""
    large = k > _LARGE_COUNT
    if large.all():
        return _by_stirling(k, mean)
    mass: Floats = np.exp(special.xlogy(k, mean) - mean - special.gammaln(k + 1))
    if large.any():
        if k.shape != mean.shape:
            k, mean, large = np.broadcast_arrays(k, mean, large)
        mass[large] = _by_stirling(k[large], mean[large])
    return mass


def _by_stirling(k: Floats, mean: Floats) -> Floats:
    stirling = (1 / 12 - (1 / 360 - 1 / (1260 * k * k)) / (k * k)) / k
    return np.asarray(np.exp(-stirling - k * deviance((mean - k) / k)) / (_ROOT_TWO_PI * np.sqrt(k)))


def incomplete_gamma(shape: Floats, x: Floats, *, upper: bool) -> Floats:
    """Return the probability that a gamma variable of scale 1 is above x (with `upper`) or below it."""
    if shape.shape != x.shape:
        shape, x = np.broadcast_arrays(shape, x)
    large = shape > _LARGE_SHAPE
    # Near 0, SciPy's upper function is five times slower than its lower one. The probability above x is large enough
    # there to be found by subtraction.
    near_zero = (x <= 1.1) & (shape > 1e-4) & ~large & upper
    usual = ~(large | near_zero)
    function = special.gammaincc if upper else special.gammainc
    if usual.all():
        return np.asarray(function(shape, x))
    share = np.empty(x.shape)
    share[usual] = function(shape[usual], x[usual])
    share[near_zero] = 1 - special.gammainc(shape[near_zero], x[near_zero])
    if large.any():
        share[large] = _temme(shape[large], x[large], 1 if upper else -1)
    return share


def _temme(shape: Floats, x: Floats, side: int) -> Floats:
    """Return `incomplete_gamma` by Temme's expansion (DLMF 8.12), to the term in 1/shape. `side` is 1 (upper) or −1."""
    d = np.maximum((x - shape) / shape, -0.99)
    eta = np.sign(d) * np.sqrt(2 * deviance(d))
    first = np.where(abs(d) < 1e-3, -1 / 3 + eta * (1 / 12 - eta * 2 / 135), 1 / d - 1 / eta)
    z = eta * np.sqrt(shape)
    remainder = np.exp(-0.5 * z * z) / (_ROOT_TWO_PI * np.sqrt(shape)) * (first - 1 / (540 * shape))
    return np.asarray(special.ndtr(-side * z) + side * remainder)
