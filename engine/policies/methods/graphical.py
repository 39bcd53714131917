"""The graphical method, which reads Q and r from tabulated curves (Chapter IV of the thesis)."""

import numpy as np

from orderpoint.engine.distributions.bounded import Triangular
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.curves import read, table
from orderpoint.engine.policies.methods.stationary import scale, scaled_stockout_cost
from orderpoint.engine.policies.no_answer import NoAnswer


def chart_ratios(model: ConstrainedModel) -> tuple[Floats, Floats]:
    """Return Qw/s and the parameter p, the two dimensionless numbers that place an item on its chart."""
    return model.eoq() / scale(model), scaled_stockout_cost(model) / model.order_cost


def graphical(model: ConstrainedModel) -> tuple[Solution, Ints]:
    """Return the Q and r, in units, that the curves give, and for each row the value of a NoAnswer, or 0.

    `curves` has the equations. They give Q/Qw and an offset, and then Q = Qw·(Q/Qw) and r = origin + s·offset. That is
    the local minimum of the cost, raised to the floor if need be. The floor itself can sometimes be cheaper.

    For Example 2, Table 4 prints Q = 96 and r = 38, and the exact optimum is 96.32 and 38.33:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 4850, "order_cost": 11.5, "holding_cost": 25, "stockout_cost_per_occasion": 57.5}
    >>> item |= {"distribution": "exponential", "lead_time_demand_mean": 25, "whole_units": False}
    >>> found, no_answers = graphical(ConstrainedModel.of(load_item(item).columns))
    >>> found.quantity.round(1).item(), found.reorder_point.round(1).item()
    (96.3, 38.3)
    """
    assert model.case.thesis_case is not None
    lead_demand = model.lead_demand
    quantity_ratio, offset = read(table(*model.case.thesis_case), *chart_ratios(model))
    quantity = quantity_ratio * model.eoq()
    if isinstance(lead_demand, Triangular):
        r = lead_demand.maximum + offset * scale(model)
        r = np.where(r >= lead_demand.mode, r, np.nan)  # the curves hold only above the mode
    else:
        r = lead_demand.mean + offset * scale(model)
    no_answers = np.where(model.order_cost > 0, np.isnan(r) * NoAnswer.OFF_THE_CURVES.value, NoAnswer.NO_RATIOS.value)

    r = np.maximum(r, model.floor)
    if not model.whole:
        return Solution(quantity, r, np.ones(len(r))), no_answers
    # Take the cheapest of the four ways to round Q and r up or down.
    quantities = model.nearest_allowed(np.floor(quantity) + np.array([[0], [0], [1], [1]]))
    points = np.array([np.floor(r), np.ceil(r)] * 2)
    best = model.cost(quantities, points).argmin(axis=0), np.arange(len(r))
    return Solution(quantities[best], points[best], np.full(len(r), 5.0)), no_answers
