"""The method `pattern_search`, which finds the global optimum of any item by choosing a search that suits it."""

import numpy as np

from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.analytic import analytic
from orderpoint.engine.policies.methods.branch_and_bound import branch_and_bound
from orderpoint.engine.policies.methods.cycle_service import cycle_target_decides, least_cost_for_cycle_service
from orderpoint.engine.policies.methods.descent.search import can_descend, descend
from orderpoint.engine.policies.methods.hooke_jeeves import hooke_jeeves, relative_steps

# The cost is flat at its minimum, so steps of this relative size change it in about the fourteenth digit.
_FINEST = 1e-7
# Branch and bound finds the cost to a relative 2e-9, and so Q to about the square root of that.
_AFTER_BOUNDS = 3e-5


def pattern_search(model: ConstrainedModel) -> Solution:
    """Return the Q and r, in units, that minimise the annual cost K(Q, r) under the model's constraints.

    Hooke and Jeeves's search, which gives the method its name, finds only a local minimum. So this uses one of two
    quick searches where the shape of the cost is known, and `general_search` for other items and for any row on which a
    quick search fails. The cost is within a relative 1e-8 of the optimum, or under periodic review about 0.1%.

    For Poisson demand, Example 5.8 of Snyder and Shen, "Fundamentals of Supply Chain Theory", has Q = 5 and r = 3:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 1.5, "order_cost": 100, "holding_cost": 20, "stockout_cost_per_unit_year": 150}
    >>> model = ConstrainedModel.of(load_item(item | {"distribution": "poisson", "lead_time_demand_mean": 3}).columns)
    >>> with np.errstate(all="ignore"):
    ...     found = pattern_search(model)
    >>> found.quantity.item(), found.reorder_point.item()
    (5.0, 3.0)
    """
    if can_descend(model):
        found = descend(model)
    elif cycle_target_decides(model):
        found = least_cost_for_cycle_service(model)
    else:
        return general_search(model)
    unsolved = np.flatnonzero(np.isnan(found.quantity))
    if len(unsolved):
        found.put(unsolved, general_search(model.take(unsolved)))
    return found


def general_search(model: ConstrainedModel) -> Solution:
    """Return the optimal Q and r of any items: the global minimum, refined by Hooke–Jeeves if review is continuous."""
    case = model.case
    if case.reviewed:
        return branch_and_bound(model)  # refining would only chase the numerical error of the cost
    if case.thesis_case or (case.floor_is_optimal and not case.exact):
        start, first_step = analytic(model), _FINEST
    else:
        start, first_step = branch_and_bound(model), _AFTER_BOUNDS
    return hooke_jeeves(model, start, relative_steps(model, start.quantity, first_step), _FINEST)
