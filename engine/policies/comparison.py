"""Solves one item by each of the four methods, to compare their answers and the work that they take."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from orderpoint.engine.items import METHODS, Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.cases import classify
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution
from orderpoint.engine.policies.cost_curve import cost_along_reorder_point
from orderpoint.engine.policies.costs import CostBreakdown
from orderpoint.engine.policies.methods.approximation import hunt
from orderpoint.engine.policies.methods.curves import CASES_WITH_CURVES, table
from orderpoint.engine.policies.methods.graphical import chart_ratios
from orderpoint.engine.policies.methods.hooke_jeeves import Steps, feasible_candidate, hooke_jeeves, relative_steps
from orderpoint.engine.policies.no_answer import NoAnswer
from orderpoint.engine.policies.price_breaks import band_start, within_band
from orderpoint.engine.policies.solve import Policies, solve

# The pattern search stops when its steps are this share of Q and of the standard deviation.
_FINEST = 1e-9


@dataclass(frozen=True)
class SearchStart:
    """Where the pattern search starts, and the size of its first steps. None takes the default.

    Quantities are in units. A safety factor gives r, or a step in r, in standard deviations of lead-time demand. By
    default the search starts at the EOQ and the mean, with steps of a tenth of Q and of the standard deviation.
    """

    start_order_quantity: float | None = None
    start_safety_factor: float | None = None
    start_reorder_point: float | None = None
    step_order_quantity: float | None = None
    step_safety_factor: float | None = None
    step_reorder_point: float | None = None


@dataclass(frozen=True)
class PolicyPoint:
    """One policy with its annual cost. The safety factor is (r − μ)/σ."""

    order_quantity: float
    reorder_point: float
    safety_factor: float
    annual_cost: float


@dataclass
class MethodResult:
    """What one method found, or why it found nothing.

    Only Hunt's approximation has an `estimated_annual_cost`. Only the pattern search has a `path`: each policy that it
    moved to, with the name of the move.
    """

    method: str
    seconds: float
    no_answer: NoAnswer | None = None
    point: PolicyPoint | None = None
    evaluations: int = 0
    estimated_annual_cost: float | None = None
    path: list[tuple[str, PolicyPoint]] = field(default_factory=list)


@dataclass
class Comparison:
    """The optimal policy, each method's result, and the data for two charts that explain them."""

    optimum: Policies
    recommended_method: str
    results: list[MethodResult]
    cost_curve: tuple[Floats, Floats, CostBreakdown] | None  # r, the best Q for each, and their costs
    # The item's place on the graphical method's chart: distribution, stockout cost, Qw/s and the parameter p.
    chart: tuple[str, str, float, float] | None


def compare(items: Items, search: SearchStart) -> Comparison:
    """Solve a batch of one item by every method, whichever its own `method` names, and return the results.

    `search` says where the pattern search starts.
    """
    items = _with_method(items, "auto")
    [(case, _)] = classify(items)
    optimum = solve(items)
    with np.errstate(all="ignore"):
        searchable = case.has_demand and not optimum.no_answer[0]
        searched = items
        if searchable and case.has_breaks:
            # The path and the curve show annual_cost, which leaves out purchases, so they keep to the price that wins.
            searched = within_band(case, items, band_start(items, optimum["order_quantity"]))
        model = ConstrainedModel(case, searched)
        chart = None
        if searchable and case.thesis_case in CASES_WITH_CURVES and not case.constant:
            assert case.thesis_case is not None
            table(*case.thesis_case)  # build the cached table now, so that it is not timed as part of the method
            wilson_ratio, parameter = (float(ratio[0]) for ratio in chart_ratios(model))
            chart = (*case.thesis_case, wilson_ratio, parameter) if 0 < parameter < np.inf else None

        results = {
            method: _run_pattern_search(model, search, optimum)
            if searchable and method == "pattern_search"
            else _run_method(items, method)
            for method in METHODS[1:]
        }
        cost_curve = None
        if searchable:
            if case.distribution == "exponential" and results["approximation"].point:
                results["approximation"].estimated_annual_cost = float(hunt(model)[2][0])
            cost_curve = cost_along_reorder_point(model, optimum["order_quantity"], optimum["reorder_point"])
    return Comparison(optimum, case.recommended_method, list(results.values()), cost_curve, chart)


def _with_method(items: Items, method: str) -> Items:
    return replace(items, method=np.array([float(METHODS.index(method))]))


def _run_method(items: Items, method: str) -> MethodResult:
    started = time.perf_counter()
    policies = solve(_with_method(items, method))
    seconds = time.perf_counter() - started
    if policies.no_answer[0]:
        return MethodResult(method, seconds, NoAnswer(policies.no_answer[0]))
    point = PolicyPoint(*(float(policies[name][0]) for name in PolicyPoint.__dataclass_fields__))
    return MethodResult(method, seconds, None, point, int(policies.evaluations[0]))


def _run_pattern_search(model: ConstrainedModel, search: SearchStart, optimum: Policies) -> MethodResult:
    """Run Hooke–Jeeves from the given start, as in the thesis, and record its path.

    If it stops at a policy that costs more than the optimum, the path continues with a restart at the optimum.
    """
    path: list[tuple[str, PolicyPoint]] = []
    lead_demand = model.lead_demand

    def on_move(move: str, candidate: Candidate) -> None:
        factor = (candidate.reorder_point - lead_demand.mean) / np.where(lead_demand.std > 0, lead_demand.std, np.nan)
        figures = candidate.quantity, candidate.reorder_point, factor, candidate.cost
        path.append(("restart" if path and move == "start" else move, PolicyPoint(*(float(x[0]) for x in figures))))

    started = time.perf_counter()
    # Under a fill-rate target each evaluation has to solve for r, so a poor start is abandoned sooner.
    rounds = 80 if model.target_depends_on_q else 400
    found = hooke_jeeves(model, *_starting_point(model, search), _FINEST, on_move, rounds)
    if not path[-1][1].annual_cost <= optimum["annual_cost"][0] * (1 + 1e-9):
        quantity, r = optimum["order_quantity"], optimum["reorder_point"]
        again = Solution(quantity, r, found.evaluations + optimum.evaluations)
        found = hooke_jeeves(model, again, relative_steps(model, quantity, 1e-6), _FINEST, on_move, 20)
    seconds = time.perf_counter() - started
    return MethodResult("pattern_search", seconds, None, path[-1][1], int(found.evaluations[0]), path=path)


def _starting_point(model: ConstrainedModel, search: SearchStart) -> tuple[Solution, Steps]:
    lead_demand, eoq = model.lead_demand, model.nearest_allowed(model.eoq())

    def given(value: float | None, otherwise: Floats) -> Floats:
        return otherwise if value is None else np.array([value])

    r = lead_demand.mean + lead_demand.std * (search.start_safety_factor or 0.0)
    start = feasible_candidate(model, given(search.start_order_quantity, eoq), given(search.start_reorder_point, r))
    steps = relative_steps(model, np.maximum(start.quantity, eoq), 0.1)
    if search.step_safety_factor and not model.case.constant:
        steps.reorder_point = search.step_safety_factor * lead_demand.std
    steps = Steps(
        given(search.step_order_quantity, steps.quantity), given(search.step_reorder_point, steps.reorder_point)
    )
    return Solution(start.quantity, start.reorder_point, np.zeros(1)), steps
