"""What a worker makes of each kind of part."""

from typing import Any, NamedTuple

import orjson

from orderpoint.engine.comparison import compare
from orderpoint.engine.solve import solve
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.comparison import comparison_document, load_comparison
from orderpoint.schemas.item import load_item
from orderpoint.schemas.policy import policy_document
from orderpoint.schemas.problems import invalid_input_problem, problem
from orderpoint.schemas.strict import InvalidInputError
from orderpoint.schemas.tables.stored_frames import pack, unpack
from orderpoint.workers.kinds.chunk import Solved, leave_unsolved, solve_chunk
from orderpoint.workers.store.parts import Claim

_CRASHED = "worker_crashed"
_CRASHED_MESSAGE = "Workers stopped on this work several times. Send it again, and see the workers' logs."


class Outcome(NamedTuple):
    solved: int
    failed: int
    stored: dict[str, bytes]


def work_out(claim: Claim, part: int) -> Outcome:
    if claim.kind == "batch":
        return _of_chunk(solve_chunk(unpack(claim.input), ReadingGuide.loads(claim.guide), part))
    try:
        return Outcome(1, 0, {"result": orjson.dumps(_answer(claim.kind, orjson.loads(claim.input)))})
    except InvalidInputError as error:
        return Outcome(0, 1, {"error": orjson.dumps(invalid_input_problem(error.faults))})


def give_up(claim: Claim, part: int) -> Outcome:
    if claim.kind == "batch":
        return _of_chunk(
            leave_unsolved(unpack(claim.input), ReadingGuide.loads(claim.guide), part, _CRASHED, _CRASHED_MESSAGE)
        )
    return Outcome(0, 1, {"error": orjson.dumps(problem(500, _CRASHED, _CRASHED_MESSAGE))})


def _answer(kind: str, request: object) -> dict[str, Any]:
    if kind == "policy":
        item = load_item(request)
        return policy_document(item, solve(item.columns))
    item, search = load_comparison(request)
    return comparison_document(item, compare(item.columns, search))


def _of_chunk(solved: Solved) -> Outcome:
    stored = {"results": pack(solved.results), "tally": orjson.dumps(solved.tally)}
    if len(solved.failed):
        stored["failed"] = pack(solved.failed)
    return Outcome(int(solved.tally["rows_solved"]), int(solved.tally["rows_failed"]), stored)
