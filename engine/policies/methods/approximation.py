"""Chapter V: Herron's and Hunt's approximations. Each also returns a NoAnswer's number by row, or 0."""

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
    case = model.case
    assert case.thesis_case is not None
    if case.distribution == "normal":
        quantity, r = herron(model)
    elif case.distribution == "exponential":
        quantity, r, _ = hunt(model)
    else:
        # Here Hunt's formulas are the closed forms.
        r, _ = STATIONARY[case.thesis_case](model)
        return analytic(model), _hunt_no_answers(r)

    no_answers = (
        _hunt_no_answers(r) if case.distribution == "exponential" else np.isnan(r) * NoAnswer.NEGATIVE_ROOT.value
    )
    no_answers = np.where(model.order_cost > 0, no_answers, NoAnswer.NO_RATIOS.value)
    r = np.maximum(np.rint(r) if model.whole else r, model.floor)
    return Solution(model.nearest_allowed(quantity), r, np.ones(len(r))), no_answers


def _hunt_no_answers(r: Floats) -> Ints:
    return np.where(np.isnan(r), NoAnswer.NEGATIVE_ROOT.value, (r <= 0) * NoAnswer.NEGATIVE_REORDER_POINT.value)


def herron(model: ConstrainedModel) -> tuple[Floats, Floats]:
    """Equations 58, 59, 61 and 62, with the first term of 58 divided by Qw/σ, not multiplied."""
    per_unit = model.stockout_kinds == (PER_UNIT,)
    eoq, std, cost = model.eoq(), model.lead_demand.std, scaled_stockout_cost(model)
    # These constants, and those for t below, are Herron's fits to the normal tail.
    decay, offset = (0.50, 0.0009) if per_unit else (0.65, 0.0049)
    lift = decay * std / eoq
    quantity = eoq * (lift + np.sqrt(1 - offset * cost / model.order_cost + lift * lift))
    cost_ratio = cost * model.annual_demand / (model.holding_cost * std * quantity)
    if per_unit:
        t = np.sqrt(0.879 + 2.5 * (np.log(cost_ratio) - 0.693)) - 0.938
    else:
        t = np.sqrt(2 * np.log(NORMAL_PEAK * cost_ratio))
    return quantity, model.lead_demand.mean + t * std


def hunt(model: ConstrainedModel) -> tuple[Floats, Floats, Floats]:
    """Q, r and Hunt's own estimate of their cost: equations 66 to 70, with d = μ/Qw."""
    eoq, mean = model.eoq(), model.lead_demand.mean
    first_r = mean * np.log(scaled_stockout_cost(model) * model.annual_demand / (model.holding_cost * mean * eoq))
    d = mean / eoq
    estimate = model.cost(eoq, first_r) - model.holding_cost * eoq * d * d / 2
    return eoq * np.exp(d), first_r - d * d * eoq, estimate
