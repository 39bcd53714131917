"""Herron's and Hunt's approximations, which give Q and r without iteration (Chapter V of the thesis)."""

import numpy as np

from orderpoint.engine.distributions.unbounded import NORMAL_PEAK
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.analytic import analytic
from orderpoint.engine.policies.methods.stationary import STATIONARY, scaled_stockout_cost
from orderpoint.engine.policies.no_answer import NoAnswer
from orderpoint.engine.stockouts import PER_UNIT

WITHOUT_APPROXIMATION = {("triangular", "unit"), ("uniform", "occasion")}


def approximation(model: ConstrainedModel) -> tuple[Solution, Ints]:
    """Return an approximate Q and r, in units, and for each row the value of a NoAnswer, or 0.

    It uses Herron's formulas for normal demand, and Hunt's otherwise. Q is rounded to one that is allowed, and r is
    raised to the floor. The policy may cost far more than the optimum.
    """
    case = model.case
    assert case.thesis_case is not None
    if case.distribution == "normal":
        quantity, r = herron(model)
        no_answers = np.isnan(r) * NoAnswer.NEGATIVE_ROOT.value
    elif case.distribution == "exponential":
        quantity, r, _ = hunt(model)
        no_answers = _hunt_no_answers(r)
    else:
        # For triangular and uniform demand, Hunt's formulas are the same as the exact closed forms.
        r, _ = STATIONARY[case.thesis_case](model)
        return analytic(model), _hunt_no_answers(r)

    no_answers = np.where(model.order_cost > 0, no_answers, NoAnswer.NO_RATIOS.value)
    r = np.maximum(np.rint(r) if model.whole else r, model.floor)
    return Solution(model.nearest_allowed(quantity), r, np.ones(len(r))), no_answers


def _hunt_no_answers(r: Floats) -> Ints:
    return np.where(np.isnan(r), NoAnswer.NEGATIVE_ROOT.value, (r <= 0) * NoAnswer.NEGATIVE_REORDER_POINT.value)


def herron(model: ConstrainedModel) -> tuple[Floats, Floats]:
    """Return Herron's Q and r, in units, for normal demand. They are NaN where a square root is of a negative number.

    With the EOQ Qw, c = V or W·σ, and Herron's constants k and e for that kind of cost:

        Q = Qw·(k·σ/Qw + √(1 − e·c/A + (k·σ/Qw)²))
        r = μ + t·σ, where t solves φ(t) = hσQ/(λc) for a cost per occasion, or roughly 1 − Φ(t) = hσQ/(λc) per unit

    These are equations 58, 59, 61 and 62, except that the thesis misprints 58 with Qw/σ as a factor and not a divisor.

    For Example 1, Table 5 prints Q = 44 and t = 0.47, which is r = 102.8:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 960, "order_cost": 6, "holding_cost": 7, "stockout_cost_per_unit": 1}
    >>> item |= {"lead_time_demand_mean": 100, "lead_time_demand_std": 6}
    >>> [x.round(1).item() for x in herron(ConstrainedModel.of(load_item(item).columns))]
    [43.7, 102.9]
    """
    per_unit = model.stockout_kinds == (PER_UNIT,)
    eoq, std, cost = model.eoq(), model.lead_demand.std, scaled_stockout_cost(model)
    # These constants, and those for t below, are Herron's fits to the normal tail.
    k, e = (0.50, 0.0009) if per_unit else (0.65, 0.0049)
    lift = k * std / eoq
    quantity = eoq * (lift + np.sqrt(1 - e * cost / model.order_cost + lift * lift))
    cost_ratio = cost * model.annual_demand / (model.holding_cost * std * quantity)
    if per_unit:
        t = np.sqrt(0.879 + 2.5 * (np.log(cost_ratio) - 0.693)) - 0.938
    else:
        t = np.sqrt(2 * np.log(NORMAL_PEAK * cost_ratio))
    return quantity, model.lead_demand.mean + t * std


def hunt(model: ConstrainedModel) -> tuple[Floats, Floats, Floats]:
    """Return Hunt's Q and r, in units, for exponential demand, and his own estimate of their annual cost.

    These are equations 66 to 70. With d = μ/Qw, and r₀ the best r for the EOQ Qw:

        Q = Qw·exp(d),   r = r₀ − d²·Qw,   K ≈ K(Qw, r₀) − h·Qw·d²/2

    For Example 2, Table 6 prints Q = 97, r = 38 and an estimate of 2739.93:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 4850, "order_cost": 11.5, "holding_cost": 25, "stockout_cost_per_occasion": 57.5}
    >>> item |= {"distribution": "exponential", "lead_time_demand_mean": 25}
    >>> [x.round(2).item() for x in hunt(ConstrainedModel.of(load_item(item).columns))]
    [97.12, 38.12, 2739.93]
    """
    eoq, mean = model.eoq(), model.lead_demand.mean
    first_r = mean * np.log(scaled_stockout_cost(model) * model.annual_demand / (model.holding_cost * mean * eoq))
    d = mean / eoq
    estimate = model.cost(eoq, first_r) - model.holding_cost * eoq * d * d / 2
    return eoq * np.exp(d), first_r - d * d * eoq, estimate
