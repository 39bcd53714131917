"""The pattern-search method: a descent where the cost allows one, or Hooke–Jeeves from the best basin."""

import numpy as np

from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.methods.analytic import analytic
from orderpoint.engine.policies.methods.branch_and_bound import branch_and_bound
from orderpoint.engine.policies.methods.cycle_service import cycle_target_decides, least_cost_for_cycle_service
from orderpoint.engine.policies.methods.descent.search import can_descend, descend
from orderpoint.engine.policies.methods.hooke_jeeves import hooke_jeeves, relative_steps

# The cost is flat at its minimum, so steps of this relative size change it in about the fourteenth digit.
_FINEST = 1e-7
# Branch and bound settles the cost to 2e-9, and so Q to about the root of that.
_AFTER_BOUNDS = 3e-5


def pattern_search(model: ConstrainedModel) -> Solution:
    if can_descend(model):
        found = descend(model)
    elif cycle_target_decides(model):
        found = least_cost_for_cycle_service(model)
    else:
        return general_search(model)
    unsettled = np.flatnonzero(np.isnan(found.quantity))
    if len(unsettled):
        found.put(unsettled, general_search(model.take(unsettled)))
    return found


def general_search(model: ConstrainedModel) -> Solution:
    case = model.case
    if case.reviewed:
        return branch_and_bound(model)  # finer steps would only follow the error of the mean over time
    if case.thesis_case or (case.floor_is_optimal and not case.exact):
        start, first_step = analytic(model), _FINEST
    else:
        start, first_step = branch_and_bound(model), _AFTER_BOUNDS
    return hooke_jeeves(model, start, relative_steps(model, start.quantity, first_step), _FINEST)
