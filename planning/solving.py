"""The stages that turn a job's chunks of items into results, with or without an aim over them all."""

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.planning.catalogue_sample import SAMPLE
from orderpoint.planning.chunk_results import Solved, leave_unsolved, results_of
from orderpoint.planning.chunks import Chunk, guide_of
from orderpoint.planning.stages import CRASHED, CRASHED_MESSAGE, Part, Stage
from orderpoint.planning.target_search import CURVE, SEARCH
from orderpoint.workers.store.stage_results import Outcome

# Results hold figures and codes, and none of the user's text.
_RESULT_BYTES_A_ROW = 210


def _solve(part: Part) -> Outcome:
    chunk = Chunk.of(part)
    read = chunk.priced(part)
    policies = part.solve(read.items if len(read.valid) == len(read.items) else read.items.take(read.valid))
    return _outcome(results_of(chunk.cells, chunk.guide, read, policies, chunk.supplied), part.number)


def _fail_its_rows(part: Part) -> Outcome:
    first_rows = guide_of(part).first_rows
    count = first_rows[part.number + 1] - first_rows[part.number]
    return _outcome(leave_unsolved(count, CRASHED, CRASHED_MESSAGE), part.number)


def _outcome(solved: Solved, chunk: int) -> Outcome:
    tally = solved.tally
    return Outcome(solved.stored(chunk), solved=int(tally["rows_solved"]), failed=int(tally["rows_failed"]))


SOLVING = (SAMPLE, *SEARCH, Stage("solve", _solve, _fail_its_rows), CURVE)


def solving_parts(guide: ReadingGuide, *, curve: bool = False) -> dict[str, int]:
    """How many parts each of the stages has. A job with an aim always gets the exchange curve."""
    parts = {"solve": guide.chunks}
    if guide.catalogue_target:
        parts |= {"price": 1, "measure": guide.chunks, "settle": 1}
    if guide.catalogue_target or curve:
        parts |= {"sample": guide.chunks, "curve": 1}
    return parts


def solving_bytes(guide: ReadingGuide) -> int:
    """The most that the stages will keep."""
    return _RESULT_BYTES_A_ROW * guide.rows
