"""Jobs for one item: its policy, and the comparison of methods. Each has one part, whose input is the request."""

from collections.abc import Callable
from dataclasses import replace

from orderpoint.engine.policies.comparison import compare
from orderpoint.engine.policies.solve import solve
from orderpoint.messages.errors import InputError
from orderpoint.planning.slots import REQUEST
from orderpoint.planning.stages import Document, Kind, Part, PartResult, Stage, fail_the_job
from orderpoint.schemas.comparison import comparison_document, load_comparison
from orderpoint.schemas.item import load_item
from orderpoint.schemas.policy import policy_document


def solve_item(request: object) -> Document:
    """Return the policy for one item's fields, both as JSON. Raises InputError if there is none."""
    item = load_item(request)
    return policy_document(item, solve(item.columns))


def _compare_methods(request: object) -> Document:
    item, search = load_comparison(request)
    return comparison_document(item, compare(item.columns, search))


def _kind(name: str, answer: Callable[[object], Document]) -> Kind:
    """Return a kind of job with one stage, which applies `answer` to the stored request."""

    def run(part: Part) -> PartResult:
        try:
            return PartResult(solved=1, answer=answer(part.data[REQUEST]))
        except InputError as error:
            return PartResult(failed=1, error=error.document)

    return Kind(name, (Stage("solve", run, give_up=lambda part: replace(fail_the_job(part), failed=1)),), urgent=True)


POLICY = _kind("policy", solve_item)
COMPARISON = _kind("comparison", _compare_methods)
