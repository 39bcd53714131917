"""The solver's entry point: a batch of items in, their policies out. A single item is a batch of one."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import METHODS, Items
from orderpoint.engine.numerics.arrays import Floats, Ints, Selection
from orderpoint.engine.policies.cases import Case, classify
from orderpoint.engine.policies.constrained_model import ConstrainedModel, Solution
from orderpoint.engine.policies.evaluation import (
    CURRENT_FIGURES,
    CURRENT_STOCK_FIGURES,
    FIGURES,
    PRICE_FIGURES,
    STOCK_FIGURES,
    evaluate,
    evaluate_without_demand,
)
from orderpoint.engine.policies.methods.analytic import analytic
from orderpoint.engine.policies.methods.approximation import WITHOUT_APPROXIMATION, approximation
from orderpoint.engine.policies.methods.curves import CASES_WITH_CURVES
from orderpoint.engine.policies.methods.graphical import graphical
from orderpoint.engine.policies.methods.pattern_search import pattern_search
from orderpoint.engine.policies.no_answer import NoAnswer
from orderpoint.engine.policies.price_breaks import at_price_for, best_of_all_bands

ALL_FIGURES = FIGURES + CURRENT_FIGURES + STOCK_FIGURES + PRICE_FIGURES + CURRENT_STOCK_FIGURES
_FIGURE_INDEX = {name: index for index, name in enumerate(ALL_FIGURES)}
# The most rows solved together: enough to hide NumPy's overhead, and few enough to stay in the processor's cache.
_BLOCK = 8192
# Threads hand Python's lock to each other at every NumPy call, so they do better with fewer, longer calls. The exact
# cost model keeps the usual blocks, since its searches take much more memory for a row.
_CLASSIC_BLOCK_ON_THREADS = 32768


@dataclass
class Policies:
    """The answers for a batch of items. `policies["order_quantity"]` is that figure for every item."""

    figures: Floats  # indexed by figure, as in ALL_FIGURES, and then by item; NaN where a figure is undefined
    warnings: Ints  # bits, as in warnings.BIT
    method: Ints  # the method used, as a position in METHODS
    distribution: Ints  # the distribution used, as a position in DISTRIBUTIONS
    no_answer: Ints  # the value of a NoAnswer, or 0 for an item that has an answer
    evaluations: Ints  # how many times the method evaluated the cost or an optimality condition

    @classmethod
    def blank(cls, count: int) -> Self:
        """Return `count` policies to be filled in, with every figure NaN."""
        zeros = {
            name: np.zeros(count, dtype=np.int64)
            for name in ("warnings", "method", "distribution", "no_answer", "evaluations")
        }
        return cls(figures=np.full((len(ALL_FIGURES), count), np.nan), **zeros)

    def __getitem__(self, figure: str) -> Floats:
        return np.asarray(self.figures[_FIGURE_INDEX[figure]])

    def placed_at(self, rows: Ints, count: int) -> Self:
        """Return a batch of `count` policies that has these at the given rows, and is blank elsewhere."""
        larger = self.blank(count)
        for name, values in vars(self).items():
            getattr(larger, name)[..., rows] = values
        return larger

    def figures_of(self, row: int) -> dict[str, float]:
        """Return one item's figures by name."""
        return dict(zip(ALL_FIGURES, self.figures[:, row].tolist(), strict=True))


def solve(items: Items, cases: list[tuple[Case, Selection]] | None = None, *, on_threads: bool = False) -> Policies:
    """Return the (Q, r) policy of least annual cost for each item, with its costs, service levels and warnings.

    For each item it solves

        minimise    K(Q, r) = ordering cost + holding cost + stockout cost, each for a year
        subject to  the service targets, the floor on r, and the limits on Q

    `costs` gives K, and `Items` the parameters and their units. In the result, quantities are in units, costs are for a
    year, and service levels are fractions. An item that cannot be solved raises nothing: `no_answer` gives the reason.
    No item's answer depends on the others. A caller that already has `classify(items)` may pass it as `cases`.
    `on_threads` says that other threads are solving too. It changes the speed, and no answer.

    Example 5.2 of Snyder and Shen, "Fundamentals of Supply Chain Theory":

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 1300, "order_cost": 8, "holding_cost": 0.225, "stockout_cost_per_unit": 7.5}
    >>> item |= {"lead_time_demand_mean": 1300 / 12, "lead_time_demand_std": 150 / 12**0.5, "whole_units": False}
    >>> policy = solve(load_item(item).columns).figures_of(0)
    >>> [round(policy[name], 2) for name in ("order_quantity", "reorder_point", "annual_cost")]
    [318.59, 213.97, 95.45]
    """
    count = len(items)
    policies = Policies.blank(count)
    # np.where computes both of its branches, so discarded values may overflow. The values that are kept are checked.
    with np.errstate(all="ignore"):
        for case, rows in cases or classify(items):
            block_rows = _CLASSIC_BLOCK_ON_THREADS if on_threads and not case.exact else _BLOCK
            most = block_rows // (1 + items.price_breaks.shape[1] * case.has_breaks)  # each price is solved as a row
            if count <= most:
                _solve_case(case, items if isinstance(rows, slice) else items.take(rows), policies, rows)
                continue
            positions = np.arange(count)[rows]
            for block in np.split(positions, range(most, len(positions), most)):
                _solve_case(case, items.take(block), policies, block)
    return policies


def why_no_answer(case: Case) -> NoAnswer | None:
    """Return why the requested method cannot solve any item of this case, or None if it applies."""
    if case.method == "pattern_search" or not case.has_demand:
        return None
    if case.method == "analytic":
        return None if case.thesis_case or case.floor_is_optimal else NoAnswer.NO_ANALYTIC_FORM
    if case.thesis_case is None:
        return NoAnswer.NOT_A_THESIS_CASE
    if case.method == "graphical" and case.thesis_case not in CASES_WITH_CURVES:
        return NoAnswer.NO_CURVES
    if case.method == "approximation" and case.thesis_case in WITHOUT_APPROXIMATION:
        return NoAnswer.NO_APPROXIMATION
    return NoAnswer.NO_RATIOS if case.constant else None


def _solve_case(case: Case, items: Items, policies: Policies, rows: Selection) -> None:
    """Solve items that share a case, and write their answers into `policies` at `rows`."""
    policies.method[rows] = METHODS.index(case.method)
    policies.distribution[rows] = items.distribution
    if no_answer := why_no_answer(case):
        policies.no_answer[rows] = no_answer.value
        return
    if case.has_demand:
        if case.has_breaks:
            # Only the graphical method and the approximations can fail a single row, and neither accepts price breaks.
            found = best_of_all_bands(case, items, lambda band: _run_method(band)[0])
            no_answers = np.zeros(len(items), dtype=np.int64)
            model = ConstrainedModel(case, at_price_for(items, found.quantity))
        else:
            model = ConstrainedModel(case, items)
            found, no_answers = _run_method(model)
        figures, warnings = evaluate(model, items, found.quantity, found.reorder_point)
        policies.evaluations[rows] = found.evaluations
        finite = np.isfinite(figures["annual_cost"])
        if not finite.all():
            no_answers = np.where(finite | (no_answers > 0), no_answers, NoAnswer.NOT_SOLVED.value)
        policies.no_answer[rows] = no_answers
    else:
        discrete = case.exact and DISTRIBUTIONS[case.distribution].discrete
        figures, warnings = evaluate_without_demand(items, discrete=discrete, has_current=case.has_current)
    for name, values in figures.items():
        policies.figures[_FIGURE_INDEX[name], rows] = values
    policies.warnings[rows] = warnings | items.input_warnings.astype(np.int64)


def _run_method(model: ConstrainedModel) -> tuple[Solution, Ints]:
    """Return the solution by the case's method, and for each row the value of a NoAnswer, or 0."""
    no_answers = np.zeros(len(model.annual_demand), dtype=np.int64)
    match model.case.method:
        case "analytic":
            return analytic(model), no_answers
        case "graphical":
            return graphical(model)
        case "approximation":
            return approximation(model)
        case _:
            return pattern_search(model), no_answers
