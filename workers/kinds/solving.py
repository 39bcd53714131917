"""The stages that turn a job's chunks of items into results."""

from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.layouts.supplied import read_chunk
from orderpoint.schemas.tables.stored_frames import unpack
from orderpoint.workers.kinds.chunk import Solved, leave_unsolved, results_of
from orderpoint.workers.kinds.kind import CRASHED, CRASHED_MESSAGE, Part, Stage
from orderpoint.workers.store.outcome import Outcome

# Results hold figures and codes, and none of the user's text.
_RESULT_BYTES_A_ROW = 210


def _solve(part: Part) -> Outcome:
    cells, guide = unpack(part.stored(f"input:{part.number}")), ReadingGuide.loads(part.stored("plan"))
    [packed] = part.read(f"supplied:{part.number}")
    supplied = unpack(packed) if packed else None
    read = read_chunk(cells, guide, supplied)
    policies = part.solve(read.items.take(read.valid))
    return _outcome(results_of(cells, guide, part.number, read, policies, supplied), part.number)


def _fail_its_rows(part: Part) -> Outcome:
    cells, guide = unpack(part.stored(f"input:{part.number}")), ReadingGuide.loads(part.stored("plan"))
    return _outcome(leave_unsolved(cells, guide, part.number, CRASHED, CRASHED_MESSAGE), part.number)


def _outcome(solved: Solved, chunk: int) -> Outcome:
    tally = solved.tally
    return Outcome(solved.stored(chunk), solved=int(tally["rows_solved"]), failed=int(tally["rows_failed"]))


SOLVING = (Stage("solve", _solve, _fail_its_rows),)


def solving_parts(guide: ReadingGuide) -> dict[str, int]:
    """How many parts each of the stages has."""
    return {"solve": guide.chunks}


def solving_bytes(guide: ReadingGuide) -> int:
    """The most that the stages will store."""
    return _RESULT_BYTES_A_ROW * guide.rows
