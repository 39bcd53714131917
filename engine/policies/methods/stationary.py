"""Chapter II: the local minimum of the classic cost in each of the eight cases.

Each function returns r, or NaN where the cost has no local minimum, and a count of evaluations.
With Q at its best for each r, the necessary conditions reduce to B·g(z)² = 2(a + G(z)), where
G is the standardised S or n, g = −G′, B = λc/(h·s²), a = A/c, and c is V or W·s.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from orderpoint.engine.distributions.bounded import Triangular, Uniform
from orderpoint.engine.distributions.unbounded import PEAK
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import Optimisation
from orderpoint.engine.stockouts import PER_UNIT

# Newton's method doubles the digits at each step, so the point after a move this small is good to the last one.
_SETTLED = 1e-7
# It takes about five steps, and up to forty where the two roots nearly meet.
_MAX_STEPS = 60

Stationary = tuple[Floats, Floats | float]


def scale(model: Optimisation) -> Floats:
    """The length s that makes a distribution dimensionless."""
    lead_demand = model.lead_demand
    if isinstance(lead_demand, Triangular):
        return np.sqrt(lead_demand.width * lead_demand.fall)
    return lead_demand.width if isinstance(lead_demand, Uniform) else lead_demand.std


def scaled_price(model: Optimisation) -> Floats:
    """V, or W·s."""
    return model.prices[0] * scale(model) if model.costs == (PER_UNIT,) else model.prices[0]


def _ratios(model: Optimisation) -> tuple[Floats, Floats]:
    price = scaled_price(model)
    return model.demand * price / (model.holding_cost * scale(model) ** 2), model.order_cost / price


def _normal(model: Optimisation) -> Stationary:
    """Equations 2, 3, 5 and 6, by Newton's method on log(B·g²/2(a + G)).

    That function is concave, so from the right the steps close in on its largest root, which is
    the minimum. The smaller root, if there is one, is a maximum.
    """
    per_unit = model.costs == (PER_UNIT,)
    b, a = _ratios(model)
    # Start at the root that a cost per occasion would have if G were small beside a, but not far out in the tail.
    ceiling = np.sqrt(2 * np.log(np.maximum(b, 1))) + 2
    t = np.minimum(np.sqrt(np.log(np.maximum(b / (4 * np.pi * a), 1)) + 0.5), ceiling)
    root, evaluations, rows = np.full(len(t), np.nan), np.zeros(len(t)), np.arange(len(t))
    for _ in range(_MAX_STEPS):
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
        going = np.flatnonzero(exists & (abs(move) > _SETTLED))
        if not len(going):
            break
        if len(going) < len(rows):
            rows, t, a, b = rows[going], t[going], a[going], b[going]
    return model.lead_demand.mean + model.lead_demand.std * root, evaluations


def _exponential(model: Optimisation) -> Stationary:
    """Equations 10, 11, 15 and 16."""
    mean = model.lead_demand.mean
    quantity = mean + np.hypot(mean, model.economic_quantity())
    return mean * np.log(model.demand * scaled_price(model) / (model.holding_cost * mean * quantity)), 0


def _triangular_per_occasion(model: Optimisation) -> Stationary:
    """Equations 20 and 21. They hold above the mode; below it the cost is concave and has no minimum."""
    lead_demand = model.lead_demand
    assert isinstance(lead_demand, Triangular)
    k = model.holding_cost * lead_demand.width * lead_demand.fall / (2 * model.prices[0] * model.demand)
    return lead_demand.maximum - k * model.economic_quantity() / np.sqrt(1 - k), 0


def _triangular_per_unit(model: Optimisation) -> Stationary:
    """Equations 23 and 24, on both sides of the mode.

    The cost along r is convex only where the density is above h/(λW), so its minimum lies there.
    """
    lead_demand = model.lead_demand
    assert isinstance(lead_demand, Triangular)
    share = model.holding_cost * lead_demand.width / (2 * model.prices[0] * model.demand)
    low = np.maximum(lead_demand.minimum + share * lead_demand.rise, model.floor)
    high = np.maximum(lead_demand.maximum - share * lead_demand.fall, low)
    evaluations = np.zeros(len(low))

    def margin(rows: Ints, r: Floats) -> Floats:
        part = model.take(rows)
        tail = part.lead_demand.tail(r)
        evaluations[rows] += 1
        # The square root makes it nearly linear in r.
        break_even = part.holding_cost * part.economic_quantity(part.cycle_penalty(r, tail))
        return np.sqrt(break_even) - np.sqrt(part.demand * part.prices[0] * tail.survival)

    guess = lead_demand.near_quantile(np.minimum(2 * share * model.economic_quantity() / lead_demand.width, 1))
    return least_satisfying(margin, low, high, guess, 1e-3 * lead_demand.width, whole=False), evaluations


def _uniform_per_occasion(model: Optimisation) -> Stationary:
    """Equations 28 and 29 give a saddle point. The only minimum is the corner at the maximum demand."""
    return model.lead_demand.corners()[-1], 0


def _uniform_per_unit(model: Optimisation) -> Stationary:
    """Equations 33 and 34."""
    lead_demand = model.lead_demand
    assert isinstance(lead_demand, Uniform)
    k = model.holding_cost * lead_demand.width / (model.prices[0] * model.demand)
    return lead_demand.maximum - k * model.economic_quantity() / np.sqrt(1 - k), 0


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
