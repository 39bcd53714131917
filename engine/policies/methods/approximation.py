"""Chapter V: Herron's and Hunt's approximations. Each also returns a NoAnswer's number by row, or 0."""

import numpy as np

from orderpoint.engine.distributions.unbounded import PEAK
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.constrained_model import Found, Optimisation
from orderpoint.engine.policies.methods.analytic import analytic
from orderpoint.engine.policies.methods.stationary import STATIONARY, scaled_price
from orderpoint.engine.policies.no_answer import NoAnswer
from orderpoint.engine.stockouts import PER_UNIT

WITHOUT_APPROXIMATION = {("triangular", "unit"), ("uniform", "occasion")}


def approximation(model: Optimisation) -> tuple[Found, Ints]:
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
    return Found(model.allowed(quantity), r, np.ones(len(r))), no_answers


def _hunt_no_answers(r: Floats) -> Ints:
    return np.where(np.isnan(r), NoAnswer.NEGATIVE_ROOT.value, (r <= 0) * NoAnswer.NEGATIVE_REORDER_POINT.value)


def herron(model: Optimisation) -> tuple[Floats, Floats]:
    """Equations 58, 59, 61 and 62, with the first term of 58 divided by Qw/σ, not multiplied."""
    per_unit = model.costs == (PER_UNIT,)
    wilson, std, price = model.economic_quantity(), model.lead_demand.std, scaled_price(model)
    # These constants, and those for t below, are Herron's fits to the normal tail.
    decay, offset = (0.50, 0.0009) if per_unit else (0.65, 0.0049)
    lift = decay * std / wilson
    quantity = wilson * (lift + np.sqrt(1 - offset * price / model.order_cost + lift * lift))
    pressure = price * model.demand / (model.holding_cost * std * quantity)
    if per_unit:
        t = np.sqrt(0.879 + 2.5 * (np.log(pressure) - 0.693)) - 0.938
    else:
        t = np.sqrt(2 * np.log(PEAK * pressure))
    return quantity, model.lead_demand.mean + t * std


def hunt(model: Optimisation) -> tuple[Floats, Floats, Floats]:
    """Q, r and Hunt's own estimate of their cost: equations 66 to 70, with d = μ/Qw."""
    wilson, mean = model.economic_quantity(), model.lead_demand.mean
    first_r = mean * np.log(scaled_price(model) * model.demand / (model.holding_cost * mean * wilson))
    d = mean / wilson
    estimate = model.cost(wilson, first_r) - model.holding_cost * wilson * d * d / 2
    return wilson * np.exp(d), first_r - d * d * wilson, estimate
