"""The local minimum of the classic cost in each of the thesis's eight cases (Chapter II).

Each function in STATIONARY returns r in units, and its number of evaluations. Where the cost has no local minimum, r is
NaN or merely a point to try, so callers compare it with the floor. With Q at its best for each r, the first-order
conditions reduce to one equation:

    B·g(z)² = 2(a + G(z))

Here z is r on the scale s of lead-time demand. G is S for a cost V per occasion, or n for a cost W per unit short, on
that scale, and g = −G′. With c = V or W·s, the constants are B = λc/(h·s²) and a = A/c.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from orderpoint.engine.distributions.bounded import Triangular, Uniform
from orderpoint.engine.distributions.unbounded import NORMAL_PEAK
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.numerics.root_finding import least_satisfying
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.stockouts import PER_UNIT

# Newton's method doubles the correct digits at each step, so after a move this small all of them are correct.
_CONVERGED = 1e-7
# It takes about five steps, and up to forty where the two roots nearly meet.
_MAX_STEPS = 60

Stationary = tuple[Floats, Floats | float]


def scale(model: ConstrainedModel) -> Floats:
    """Return the scale s, in units, that makes lead-time demand dimensionless.

    It is σ for normal and exponential demand, the range for uniform, and √((max − min)(max − mode)) for triangular.
    """
    lead_demand = model.lead_demand
    if isinstance(lead_demand, Triangular):
        return np.sqrt(lead_demand.width * lead_demand.right_width)
    return lead_demand.width if isinstance(lead_demand, Uniform) else lead_demand.std


def scaled_stockout_cost(model: ConstrainedModel) -> Floats:
    """Return c: the cost V of a stockout occasion, or the cost W·s of being s units short."""
    return model.stockout_costs[0] * scale(model) if model.stockout_kinds == (PER_UNIT,) else model.stockout_costs[0]


def _ratios(model: ConstrainedModel) -> tuple[Floats, Floats]:
    """Return the constants B = λc/(h·s²) and a = A/c."""
    cost = scaled_stockout_cost(model)
    return model.annual_demand * cost / (model.holding_cost * scale(model) ** 2), model.order_cost / cost


def _normal(model: ConstrainedModel) -> Stationary:
    """Solve equations 2, 3, 5 and 6 for the safety factor t, by Newton's method on log(B·g²/(2(a + G))).

    That function is concave, so steps from the right converge on its largest root, which is the minimum of the cost.
    The smaller root, if there is one, is a maximum.
    """
    per_unit = model.stockout_kinds == (PER_UNIT,)
    b, a = _ratios(model)
    # Start at the root that a cost per occasion would have if G were small beside a, but not far out in the tail.
    ceiling = np.sqrt(2 * np.log(np.maximum(b, 1))) + 2
    t = np.minimum(np.sqrt(np.log(np.maximum(b / (4 * np.pi * a), 1)) + 0.5), ceiling)
    root, evaluations, rows = np.full(len(t), np.nan), np.zeros(len(t)), np.arange(len(t))
    for _ in range(_MAX_STEPS):
        density, survival = NORMAL_PEAK * np.exp(-0.5 * t * t), special.ndtr(-t)
        if per_unit:
            g, level, g_decay = survival, a + density - t * survival, density / survival
        else:
            g, level, g_decay = density, a + survival, t
        slope = g / level - 2 * g_decay
        move = np.log(b * g * g / (2 * level)) / slope
        t = t - move
        evaluations[rows] += 1
        exists = (slope < 0) & (t > 0)
        root[rows] = np.where(exists, t, np.nan)
        active = np.flatnonzero(exists & (abs(move) > _CONVERGED))
        if not len(active):
            break
        if len(active) < len(rows):
            rows, t, a, b = rows[active], t[active], a[active], b[active]
    return model.lead_demand.mean + model.lead_demand.std * root, evaluations


def _exponential(model: ConstrainedModel) -> Stationary:
    """Equations 10, 11, 15 and 16: Q = μ + √(μ² + Qw²), and r = μ·log(λc/(hμQ))."""
    mean = model.lead_demand.mean
    quantity = mean + np.hypot(mean, model.eoq())
    return mean * np.log(model.annual_demand * scaled_stockout_cost(model) / (model.holding_cost * mean * quantity)), 0


def _triangular_per_occasion(model: ConstrainedModel) -> Stationary:
    """Equations 20 and 21. They hold above the mode; below it the cost is concave and has no minimum."""
    lead_demand = model.lead_demand
    assert isinstance(lead_demand, Triangular)
    [cost] = model.stockout_costs
    k = model.holding_cost * lead_demand.width * lead_demand.right_width / (2 * cost * model.annual_demand)
    return lead_demand.maximum - k * model.eoq() / np.sqrt(1 - k), 0


def _triangular_per_unit(model: ConstrainedModel) -> Stationary:
    """Equations 23 and 24, on both sides of the mode.

    The cost along r is convex only where the density is above h/(λW), so its minimum lies there.
    """
    lead_demand = model.lead_demand
    assert isinstance(lead_demand, Triangular)
    share = model.holding_cost * lead_demand.width / (2 * model.stockout_costs[0] * model.annual_demand)
    low = np.maximum(lead_demand.minimum + share * lead_demand.left_width, model.floor)
    high = np.maximum(lead_demand.maximum - share * lead_demand.right_width, low)
    evaluations = np.zeros(len(low))

    def margin(rows: Ints, r: Floats) -> Floats:
        part = model.take(rows)
        tail = part.lead_demand.tail(r)
        evaluations[rows] += 1
        # The square root makes it nearly linear in r.
        break_even = part.holding_cost * part.eoq(part.cycle_stockout_cost(r, tail))
        return np.sqrt(break_even) - np.sqrt(part.annual_demand * part.stockout_costs[0] * tail.survival)

    guess = lead_demand.approximate_quantile(np.minimum(2 * share * model.eoq() / lead_demand.width, 1))
    return least_satisfying(margin, low, high, guess, 1e-3 * lead_demand.width, whole=False), evaluations


def _uniform_per_occasion(model: ConstrainedModel) -> Stationary:
    """Equations 28 and 29 give a saddle point. The only minimum is the corner at the maximum demand."""
    return model.lead_demand.kinks()[-1], 0


def _uniform_per_unit(model: ConstrainedModel) -> Stationary:
    """Equations 33 and 34: with k = h·s/(Wλ), Q = Qw/√(1 − k) and r = the maximum demand − k·Q."""
    lead_demand = model.lead_demand
    assert isinstance(lead_demand, Uniform)
    k = model.holding_cost * lead_demand.width / (model.stockout_costs[0] * model.annual_demand)
    return lead_demand.maximum - k * model.eoq() / np.sqrt(1 - k), 0


STATIONARY: dict[tuple[str, str], Callable[[ConstrainedModel], Stationary]] = {
    ("normal", "occasion"): _normal,
    ("normal", "unit"): _normal,
    ("exponential", "occasion"): _exponential,
    ("exponential", "unit"): _exponential,
    ("triangular", "occasion"): _triangular_per_occasion,
    ("triangular", "unit"): _triangular_per_unit,
    ("uniform", "occasion"): _uniform_per_occasion,
    ("uniform", "unit"): _uniform_per_unit,
}
