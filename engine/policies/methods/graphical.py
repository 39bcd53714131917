"""The graphical method: read Q and r from the tabulated curves."""

import numpy as np

from orderpoint.engine.distributions.bounded import Triangular
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.curves import read, table
from orderpoint.engine.policies.methods.stationary import scale, scaled_stockout_cost
from orderpoint.engine.policies.no_answer import NoAnswer


def chart_ratios(model: ConstrainedModel) -> tuple[Floats, Floats]:
    """Qw/s and the parameter p: where an item lies on its chart."""
    return model.eoq() / scale(model), scaled_stockout_cost(model) / model.order_cost


def graphical(model: ConstrainedModel) -> tuple[Solution, Ints]:
    """The policy, and a NoAnswer's number by row, or 0."""
    assert model.case.thesis_case is not None
    lead_demand = model.lead_demand
    quantity_ratio, offset = read(table(*model.case.thesis_case), *chart_ratios(model))
    quantity = quantity_ratio * model.eoq()
    if isinstance(lead_demand, Triangular):
        r = lead_demand.maximum + offset * scale(model)
        r = np.where(r >= lead_demand.mode, r, np.nan)  # the curves describe the falling side only
    else:
        r = lead_demand.mean + offset * scale(model)
    no_answers = np.where(model.order_cost > 0, np.isnan(r) * NoAnswer.OFF_THE_CURVES.value, NoAnswer.NO_RATIOS.value)

    r = np.maximum(r, model.floor)
    if not model.whole:
        return Solution(quantity, r, np.ones(len(r))), no_answers
    # The cheapest of the four ways to round the reading.
    quantities = model.nearest_allowed(np.floor(quantity) + np.array([[0], [0], [1], [1]]))
    points = np.array([np.floor(r), np.ceil(r)] * 2)
    best = model.cost(quantities, points).argmin(axis=0), np.arange(len(r))
    return Solution(quantities[best], points[best], np.full(len(r), 5.0)), no_answers
