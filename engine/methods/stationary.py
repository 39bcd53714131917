"""Chapter II: the local minimum of the classic cost in each of the eight cases.

Each function returns r, or NaN where the cost has no local minimum, and a count of evaluations.
With Q at its best for each r, the necessary conditions reduce to B·g(z)² = 2(a + G(z)), where
G is the standardised S or n, g = −G′, B = λc/(h·s²), a = A/c, and c is V or W·s.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from orderpoint.engine.distributions.bounded import Triangular, Uniform
from orderpoint.engine.distributions.smooth import PEAK
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.numerics.root_finding import first_crossing
from orderpoint.engine.optimisation import Optimisation
from orderpoint.engine.stockouts import PER_UNIT

Stationary = tuple[Floats, Floats | float]


def scale(problem: Optimisation) -> Floats:
    """The length s that makes a distribution dimensionless."""
    lead = problem.lead
    if isinstance(lead, Triangular):
        return np.sqrt(lead.width * lead.fall)
    return lead.width if isinstance(lead, Uniform) else lead.std


def scaled_price(problem: Optimisation) -> Floats:
    """V, or W·s."""
    return problem.prices[0] * scale(problem) if problem.costs == (PER_UNIT,) else problem.prices[0]


def _ratios(problem: Optimisation) -> tuple[Floats, Floats]:
    price = scaled_price(problem)
    return problem.demand * price / (problem.holding_cost * scale(problem) ** 2), problem.order_cost / price


def _normal(problem: Optimisation) -> Stationary:
    """Equations 2, 3, 5 and 6, by Newton's method on log(B·g²/2(a + G)).

    That function is concave, so from the right the steps close in on its largest root, which is
    the minimum. The smaller root, if there is one, is a maximum.
    """
    per_unit = problem.costs == (PER_UNIT,)
    b, a = _ratios(problem)
    ceiling = np.sqrt(2 * np.log(np.maximum(b, 1))) + 2
    t = np.minimum(np.sqrt(np.log(np.maximum(b / (4 * np.pi * a), 1)) + 0.5), ceiling)
    root, evaluations, rows = np.full(len(t), np.nan), np.zeros(len(t)), np.arange(len(t))
    for _ in range(60):
        density, survival = PEAK * np.exp(-0.5 * t * t), special.ndtr(-t)
        if per_unit:
            g, level, bend = survival, a + density - t * survival, density / survival
        else:
            g, level, bend = density, a + survival, t
        slope = g / level - 2 * bend
        move = np.log(b * g * g / (2 * level)) / slope
        t = t - move
        evaluations[rows] += 1
        exists = (slope < 0) & (t > 0)
        root[rows] = np.where(exists, t, np.nan)
        going = np.flatnonzero(exists & (abs(move) > 1e-7))
        if not len(going):
            break
        if len(going) < len(rows):
            rows, t, a, b = rows[going], t[going], a[going], b[going]
    return problem.lead.mean + problem.lead.std * root, evaluations


def _exponential(problem: Optimisation) -> Stationary:
    """Equations 10, 11, 15 and 16."""
    mean = problem.lead.mean
    quantity = mean + np.hypot(mean, problem.economic_quantity())
    return mean * np.log(problem.demand * scaled_price(problem) / (problem.holding_cost * mean * quantity)), 0


def _triangular_per_occasion(problem: Optimisation) -> Stationary:
    """Equations 20 and 21. They hold above the mode; below it the cost is concave and has no minimum."""
    lead = problem.lead
    assert isinstance(lead, Triangular)
    k = problem.holding_cost * lead.width * lead.fall / (2 * problem.prices[0] * problem.demand)
    return lead.maximum - k * problem.economic_quantity() / np.sqrt(1 - k), 0


def _triangular_per_unit(problem: Optimisation) -> Stationary:
    """Equations 23 and 24, on both sides of the mode.

    The cost along r is convex only where the density is above h/(λW), so its minimum lies there.
    """
    lead = problem.lead
    assert isinstance(lead, Triangular)
    share = problem.holding_cost * lead.width / (2 * problem.prices[0] * problem.demand)
    low = np.maximum(lead.minimum + share * lead.rise, problem.floor)
    high = np.maximum(lead.maximum - share * lead.fall, low)
    evaluations = np.zeros(len(low))

    def margin(rows: Ints, r: Floats) -> Floats:
        part = problem.take(rows)
        tail = part.lead.tail(r)
        evaluations[rows] += 1
        # The square root makes it nearly linear in r.
        break_even = part.holding_cost * part.economic_quantity(part.cycle_penalty(r, tail))
        return np.sqrt(break_even) - np.sqrt(part.demand * part.prices[0] * tail.survival)

    guess = lead.near_quantile(np.minimum(2 * share * problem.economic_quantity() / lead.width, 1))
    return first_crossing(margin, low, high, guess, 1e-3 * lead.width, whole=False), evaluations


def _uniform_per_occasion(problem: Optimisation) -> Stationary:
    """Equations 28 and 29 give a saddle point. The only minimum is the corner at the maximum demand."""
    return problem.lead.corners()[-1], 0


def _uniform_per_unit(problem: Optimisation) -> Stationary:
    """Equations 33 and 34."""
    lead = problem.lead
    assert isinstance(lead, Uniform)
    k = problem.holding_cost * lead.width / (problem.prices[0] * problem.demand)
    return lead.maximum - k * problem.economic_quantity() / np.sqrt(1 - k), 0


STATIONARY: dict[tuple[str, str], Callable[[Optimisation], Stationary]] = {
    ("normal", "occasion"): _normal,
    ("normal", "unit"): _normal,
    ("exponential", "occasion"): _exponential,
    ("exponential", "unit"): _exponential,
    ("triangular", "occasion"): _triangular_per_occasion,
    ("triangular", "unit"): _triangular_per_unit,
    ("uniform", "occasion"): _uniform_per_occasion,
    ("uniform", "unit"): _uniform_per_unit,
}
