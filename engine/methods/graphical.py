"""The graphical method: read Q and r from the tabulated curves."""

import numpy as np

from orderpoint.engine.distributions.bounded import Triangular
from orderpoint.engine.methods.curves import read, table
from orderpoint.engine.methods.stationary import scale, scaled_price
from orderpoint.engine.no_answer import NoAnswer
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.optimisation import Found, Optimisation


def chart_ratios(problem: Optimisation) -> tuple[Floats, Floats]:
    """Qw/s and the parameter p: where an item lies on its chart."""
    return problem.economic_quantity() / scale(problem), scaled_price(problem) / problem.order_cost


def graphical(problem: Optimisation) -> tuple[Found, Ints]:
    """The policy, and a NoAnswer's number by row, or 0."""
    assert problem.case.thesis_case is not None
    lead = problem.lead
    quantity_ratio, offset = read(table(*problem.case.thesis_case), *chart_ratios(problem))
    quantity = quantity_ratio * problem.economic_quantity()
    if isinstance(lead, Triangular):
        r = lead.maximum + offset * scale(problem)
        r = np.where(r >= lead.mode, r, np.nan)  # the curves describe the falling side only
    else:
        r = lead.mean + offset * scale(problem)
    no_answers = np.where(problem.order_cost > 0, np.isnan(r) * NoAnswer.OFF_THE_CURVES.value, NoAnswer.NO_RATIOS.value)

    r = np.maximum(r, problem.floor)
    if not problem.whole:
        return Found(quantity, r, np.ones(len(r))), no_answers
    # The cheapest of the four ways to round the reading.
    quantities = problem.allowed(np.floor(quantity) + np.array([[0], [0], [1], [1]]))
    points = np.array([np.floor(r), np.ceil(r)] * 2)
    best = problem.cost(quantities, points).argmin(axis=0), np.arange(len(r))
    return Found(quantities[best], points[best], np.full(len(r), 5.0)), no_answers
