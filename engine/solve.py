"""The one path from items to policies. A single item is a batch of one."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from orderpoint.engine.cases import Case, classify
from orderpoint.engine.items import METHODS, Items
from orderpoint.engine.methods.analytic import analytic
from orderpoint.engine.methods.approximation import WITHOUT_APPROXIMATION, approximation
from orderpoint.engine.methods.curves import CASES_WITH_CURVES
from orderpoint.engine.methods.graphical import graphical
from orderpoint.engine.methods.pattern_search import pattern_search
from orderpoint.engine.numerics.arrays import Floats, Ints, Selection
from orderpoint.engine.optimisation import Found, Problem
from orderpoint.engine.pricing import CURRENT_FIGURES, FIGURES, price, price_without_demand
from orderpoint.engine.warnings import Refusal

ALL_FIGURES = FIGURES + CURRENT_FIGURES
_ANNUAL_COST = FIGURES.index("annual_cost")
# Rows solved together: enough to hide NumPy's overhead, and few enough to stay in the cache.
_BLOCK = 8192


@dataclass
class Policies:
    figures: Floats  # one line for each of ALL_FIGURES; NaN where a figure is undefined
    warnings: Ints  # bits, as in notices.BIT
    method: Ints  # in METHODS
    refusal: Ints  # a Refusal's number, or 0 for a row with an answer
    evaluations: Ints

    @classmethod
    def blank(cls, count: int) -> Self:
        return cls(np.full((len(ALL_FIGURES), count), np.nan), *np.zeros((4, count), dtype=np.int64))

    def __getitem__(self, figure: str) -> Floats:
        return np.asarray(self.figures[ALL_FIGURES.index(figure)])


def solve(items: Items, cases: list[tuple[Case, Selection]] | None = None) -> Policies:
    """The policy for each item. `cases` saves the work if the caller has classified them already."""
    count = len(items)
    policies = Policies.blank(count)
    # Both sides of np.where are computed, so discarded values may overflow. What is kept is checked.
    with np.errstate(all="ignore"):
        for case, rows in cases or classify(items):
            if count <= _BLOCK:
                _solve_case(case, items if isinstance(rows, slice) else items.take(rows), policies, rows)
                continue
            positions = np.arange(count)[rows]
            for block in np.split(positions, range(_BLOCK, len(positions), _BLOCK)):
                _solve_case(case, items.take(block), policies, block)
    return policies


def refusal_of(case: Case) -> Refusal | None:
    """Why the requested method cannot solve any item of this case."""
    if case.method == "pattern_search" or not case.has_demand:
        return None
    if case.method == "analytic":
        return None if case.thesis_case or case.floor_decides else Refusal.NO_ANALYTIC_FORM
    if case.thesis_case is None:
        return Refusal.NOT_A_THESIS_CASE
    if case.method == "graphical" and case.thesis_case not in CASES_WITH_CURVES:
        return Refusal.NO_CURVES
    if case.method == "approximation" and case.thesis_case in WITHOUT_APPROXIMATION:
        return Refusal.NO_APPROXIMATION
    return Refusal.NO_RATIOS if case.constant else None


def _solve_case(case: Case, items: Items, policies: Policies, rows: Selection) -> None:
    policies.method[rows] = METHODS.index(case.method)
    if refusal := refusal_of(case):
        policies.refusal[rows] = refusal.value
        return
    problem = Problem(case, items)
    if case.has_demand:
        found, refusals = _find(problem)
        figures, warnings = price(problem, items, found.quantity, found.reorder_point)
        policies.evaluations[rows] = found.evaluations
        sound = np.isfinite(figures[_ANNUAL_COST])
        if not sound.all():
            refusals = np.where(sound | (refusals > 0), refusals, Refusal.NOT_SOLVED.value)
        policies.refusal[rows] = refusals
    else:
        figures, warnings = price_without_demand(problem, items)
    policies.figures[: len(figures), rows] = figures
    policies.warnings[rows] = warnings + items.notices


def _find(problem: Problem) -> tuple[Found, Ints | int]:
    match problem.case.method:
        case "analytic":
            return analytic(problem), 0
        case "graphical":
            return graphical(problem)
        case "approximation":
            return approximation(problem)
        case _:
            return pattern_search(problem), 0
