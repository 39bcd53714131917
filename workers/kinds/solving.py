"""The stages that turn a job's chunks of items into results."""

import orjson

from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.tables.stored_frames import pack, unpack
from orderpoint.workers.kinds.chunk import Solved, leave_unsolved, solve_chunk
from orderpoint.workers.kinds.kind import CRASHED, CRASHED_MESSAGE, Part, Stage
from orderpoint.workers.store.outcome import Outcome


def _solve(part: Part) -> Outcome:
    cells, guide = unpack(part.stored(f"input:{part.number}")), ReadingGuide.loads(part.stored("plan"))
    return _outcome(solve_chunk(cells, guide, part.number), part.number)


def _fail_its_rows(part: Part) -> Outcome:
    cells, guide = unpack(part.stored(f"input:{part.number}")), ReadingGuide.loads(part.stored("plan"))
    return _outcome(leave_unsolved(cells, guide, part.number, CRASHED, CRASHED_MESSAGE), part.number)


def _outcome(solved: Solved, chunk: int) -> Outcome:
    stored = {f"results:{chunk}": pack(solved.results), f"tally:{chunk}": orjson.dumps(solved.tally)}
    if len(solved.failed):
        stored[f"failed:{chunk}"] = pack(solved.failed)
    return Outcome(stored, solved=int(solved.tally["rows_solved"]), failed=int(solved.tally["rows_failed"]))


SOLVING = (Stage("solve", _solve, _fail_its_rows),)


def solving_parts(guide: ReadingGuide) -> dict[str, int]:
    """How many parts each of the stages has."""
    return {"solve": guide.chunks}
