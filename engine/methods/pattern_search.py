"""The pattern-search method: Hooke–Jeeves from the best estimate there is."""

from orderpoint.engine.methods.analytic import analytic
from orderpoint.engine.methods.branch_and_bound import branch_and_bound
from orderpoint.engine.methods.hooke_jeeves import hooke_jeeves, relative_steps
from orderpoint.engine.optimisation import Found, Optimisation

_FINEST = 1e-7


def pattern_search(problem: Optimisation) -> Found:
    case = problem.case
    if case.thesis_case or (case.floor_decides and not case.exact):
        start, first_step = analytic(problem), _FINEST
    else:
        start, first_step = branch_and_bound(problem), 3e-5
    return hooke_jeeves(problem, start, relative_steps(problem, start.quantity, first_step), _FINEST)
