"""The negative binomial's probabilities, each by the formula that is precise and quick for the parameters at hand.

`size` is SciPy's n. `odds` is q/(1 − q), where q is 1 less SciPy's p. The mean is size·odds, and the odds equal the
overdispersion, variance ÷ mean − 1. P(X ≥ x) is the regularised incomplete beta function I_q(a, b), with a = x and
b = size.
"""

import numpy as np
from scipy import special

from orderpoint.engine.distributions.special import deviance, incomplete_gamma, poisson_mass
from orderpoint.engine.numerics.arrays import Floats

# Up to this many trials, the logarithms of the factorials still leave twelve digits after they cancel.
_MANY_TRIALS = 500
# The series in `_by_gamma` runs in powers of a quantity that is at most this ÷ 24, so its fourth term is under 1e-12.
_NEARLY_GAMMA = 0.05


def mass(x: Floats, size: Floats, odds: Floats) -> Floats:
    """Return P(X = x)."""
    trials = x + size
    ways = special.gammaln(trials) - special.gammaln(size) - special.gammaln(x + 1)
    result: Floats = np.exp(ways + x * np.log(odds) - trials * np.log1p(odds))
    large = trials > _MANY_TRIALS
    if large.any():
        result[large] = _large_mass(*(column[large] for column in np.broadcast_arrays(x, size, odds)))
    return result


def mass_and_survival(x: Floats, size: Floats, odds: Floats) -> tuple[Floats, Floats]:
    """Return P(X = x) and P(X ≥ x), for x ≥ 1."""
    if x.shape != size.shape:
        x, size, odds = np.broadcast_arrays(x, size, odds)
    centre = x + (size - 1) / 2
    furthest = np.maximum((size + 8) / centre, np.log1p(1 / odds) + 8 / centre)
    nearly_gamma = (size + 1) * furthest * furthest < _NEARLY_GAMMA
    if not nearly_gamma.any():
        return mass(x, size, odds), _incomplete_beta(x, size, odds)
    at, beyond = np.empty((2, *x.shape))
    at[nearly_gamma], beyond[nearly_gamma] = _by_gamma(x[nearly_gamma], size[nearly_gamma], odds[nearly_gamma])
    if (rest := ~nearly_gamma).any():
        others = x[rest], size[rest], odds[rest]
        at[rest], beyond[rest] = mass(*others), _incomplete_beta(*others)
    return at, beyond


def _by_gamma(a: Floats, b: Floats, odds: Floats) -> tuple[Floats, Floats]:
    """Return P(X = a) and P(X ≥ a) by a series of gamma functions. For very lumpy demand it is far quicker than SciPy.

    Substitute exp(−t) for the variable of the beta integral, and let T = a + (b − 1)/2. The integrand becomes
    exp(−Tt)·t^(b − 1) times a power of sinh(t/2)/(t/2). Each term of that power's series in t² gives an incomplete
    gamma function of shape b + 2n, and those follow from the first by recurrence.
    """
    centre, t, power = a + (b - 1) / 2, np.log1p(1 / odds), b - 1
    u = centre * t
    coefficients = (
        power / 24,
        power * (power / 1152 - 1 / 2880),
        power * (power * (power / 82944 - 1 / 69120) + 1 / 181440),
    )
    # `whole` is the complete integral, and `extra` what the later terms add to the first term's tail.
    whole, extra = np.ones_like(u), np.zeros_like(u)
    rising, gain, t_power = np.ones_like(u), np.zeros_like(u), 1 / centre
    for n, coefficient in enumerate(coefficients):
        for k in (2 * n, 2 * n + 1):
            factor = (b + k) / centre
            rising, gain, t_power = rising * factor, gain * factor + t_power, t_power * t
        whole, extra = whole + coefficient * rising, extra + coefficient * gain
    height = b * poisson_mass(b, u) / whole
    squared = t * t
    log_sinh = squared * (1 / 24 - squared * (1 / 2880 - squared * (1 / 181440 - squared / 9676800)))
    return height * np.exp(b * log_sinh - t / 2) / a, incomplete_gamma(b, u, upper=True) + height * extra


def _incomplete_beta(a: Floats, b: Floats, odds: Floats) -> Floats:
    large = np.minimum(a, b) > 3e4
    # 1 − q loses its digits when q is near 1, so pass the small one of the two.
    wide = ~large & (odds > 1e3)
    usual = ~large & ~wide
    if usual.all():
        return np.asarray(special.betainc(a, b, odds / (1 + odds)))
    survival = np.empty(a.shape)
    survival[usual] = special.betainc(a[usual], b[usual], odds[usual] / (1 + odds[usual]))
    if wide.any():
        survival[wide] = _upper_beta(b[wide], a[wide], 1 / (1 + odds[wide]))
    if large.any():
        survival[large] = _large_beta(a[large], b[large], odds[large])
    return survival


def _large_mass(x: Floats, size: Floats, odds: Floats) -> Floats:
    """Return P(X = x) as a ratio of Poisson probabilities, which stay precise for large counts."""
    trials = x + size
    successes = trials / (1 + odds)
    ratio = poisson_mass(size, successes) / poisson_mass(trials, trials)
    return size / trials * poisson_mass(x, successes * odds) * ratio


def _upper_beta(a: Floats, b: Floats, x: Floats) -> Floats:
    """Return 1 − I_x(a, b). SciPy's `betaincc` is ten times slower, so it is used only for very small results."""
    upper = np.asarray(1 - special.betainc(a, b, x), dtype=float)
    small = upper < 1e-4
    upper[small] = special.betaincc(a[small], b[small], x[small])
    return upper


def _large_beta(a: Floats, b: Floats, odds: Floats) -> Floats:
    """Return the incomplete beta function by Lugannani and Rice's formula. SciPy's is slow for large a and b."""
    total = a + b
    shift = (b * odds - a) / (1 + odds)
    std = np.sqrt(a * b / total)
    z = np.sign(shift) * np.sqrt(2 * (a * deviance(shift / a) + b * deviance(-shift / b)))
    skew = np.where(abs(z) < 1e-5, (b - a) / (3 * total * std), 1 / z - std / shift)
    return np.asarray(special.ndtr(z) + np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi) * skew)
