"""Chapter V: Herron's and Hunt's approximations. Each also returns a NoAnswer's number by row, or 0."""

import numpy as np

from orderpoint.engine.distributions.smooth import PEAK
from orderpoint.engine.methods.analytic import analytic
from orderpoint.engine.methods.stationary import STATIONARY, scaled_price
from orderpoint.engine.no_answer import NoAnswer
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.optimisation import Found, Optimisation
from orderpoint.engine.stockouts import PER_UNIT

WITHOUT_APPROXIMATION = {("triangular", "unit"), ("uniform", "occasion")}


def approximation(problem: Optimisation) -> tuple[Found, Ints]:
    case = problem.case
    assert case.thesis_case is not None
    if case.distribution == "normal":
        quantity, r = herron(problem)
    elif case.distribution == "exponential":
        quantity, r, _ = hunt(problem)
    else:
        # Here Hunt's formulas are the closed forms.
        r, _ = STATIONARY[case.thesis_case](problem)
        return analytic(problem), _hunt_no_answers(r)

    no_answers = (
        _hunt_no_answers(r) if case.distribution == "exponential" else np.isnan(r) * NoAnswer.NEGATIVE_ROOT.value
    )
    no_answers = np.where(problem.order_cost > 0, no_answers, NoAnswer.NO_RATIOS.value)
    r = np.maximum(np.rint(r) if problem.whole else r, problem.floor)
    return Found(problem.allowed(quantity), r, np.ones(len(r))), no_answers


def _hunt_no_answers(r: Floats) -> Ints:
    return np.where(np.isnan(r), NoAnswer.NEGATIVE_ROOT.value, (r <= 0) * NoAnswer.NEGATIVE_REORDER_POINT.value)


def herron(problem: Optimisation) -> tuple[Floats, Floats]:
    """Equations 58, 59, 61 and 62, with the first term of 58 divided by Qw/σ, not multiplied."""
    per_unit = problem.costs == (PER_UNIT,)
    wilson, std, price = problem.economic_quantity(), problem.lead.std, scaled_price(problem)
    decay, offset = (0.50, 0.0009) if per_unit else (0.65, 0.0049)
    lift = decay * std / wilson
    quantity = wilson * (lift + np.sqrt(1 - offset * price / problem.order_cost + lift * lift))
    pressure = price * problem.demand / (problem.holding_cost * std * quantity)
    if per_unit:
        t = np.sqrt(0.879 + 2.5 * (np.log(pressure) - 0.693)) - 0.938
    else:
        t = np.sqrt(2 * np.log(PEAK * pressure))
    return quantity, problem.lead.mean + t * std


def hunt(problem: Optimisation) -> tuple[Floats, Floats, Floats]:
    """Q, r and Hunt's own estimate of their cost: equations 66 to 70, with d = μ/Qw."""
    wilson, mean = problem.economic_quantity(), problem.lead.mean
    first_r = mean * np.log(scaled_price(problem) * problem.demand / (problem.holding_cost * mean * wilson))
    d = mean / wilson
    estimate = problem.cost(wilson, first_r) - problem.holding_cost * wilson * d * d / 2
    return wilson * np.exp(d), first_r - d * d * wilson, estimate
