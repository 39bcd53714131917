"""Jobs for one item: its policy, and the comparison of methods. Each has one part, whose input is the request."""

from collections.abc import Callable
from typing import Any

import orjson

from orderpoint.engine.policies.comparison import compare
from orderpoint.engine.policies.solve import solve
from orderpoint.messages.errors import InvalidInputError
from orderpoint.planning.stages import Kind, Part, Stage, fail_the_job
from orderpoint.schemas.comparison import comparison_document, load_comparison
from orderpoint.schemas.item import load_item
from orderpoint.schemas.policy import policy_document
from orderpoint.workers.store.stage_results import Outcome


def _policy(request: object) -> dict[str, Any]:
    item = load_item(request)
    return policy_document(item, solve(item.columns))


def _comparison(request: object) -> dict[str, Any]:
    item, search = load_comparison(request)
    return comparison_document(item, compare(item.columns, search))


def _answering(answer: Callable[[object], dict[str, Any]]) -> Stage:
    def work(part: Part) -> Outcome:
        try:
            return Outcome(solved=1, result=answer(orjson.loads(part.stored("input:0"))))
        except InvalidInputError as error:
            return Outcome(failed=1, error=error.document)

    return Stage("solve", work, lambda part: Outcome(failed=1, error=fail_the_job(part).error))


POLICY = Kind("policy", "singles", (_answering(_policy),))
COMPARISON = Kind("comparison", "singles", (_answering(_comparison),))
