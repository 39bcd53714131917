"""The stages that turn a job's chunks of items into policies, with or without a target over the whole catalogue."""

from orderpoint.messages.message import say
from orderpoint.planning.catalogue_sample import pick_candidates
from orderpoint.planning.chunk_results import ChunkResults, failed_results, results_of
from orderpoint.planning.chunks import Chunk
from orderpoint.planning.slots import GUIDE, RESULTS, TALLY
from orderpoint.planning.stages import CRASHED, Part, PartResult, Stage, each_chunk
from orderpoint.planning.target_search import TARGET_SEARCH, only_with_target

# The most that a row's results take. They hold figures and codes, and none of the user's text.
RESULT_BYTES_A_ROW = 210


def solving_stages(*, always_sample: bool) -> tuple[Stage, ...]:
    """Return the stages up to the policies. A job that draws an exchange curve with no target must `always_sample`."""
    sample = Stage("sample", pick_candidates, each_chunk if always_sample else only_with_target(each_chunk))
    return sample, *TARGET_SEARCH, Stage("solve", _solve, each_chunk, give_up=_fail_its_rows)


def _solve(part: Part) -> PartResult:
    chunk = Chunk.of(part)
    rows = chunk.rows_at_shortage_price(part.data)
    policies = part.solve(rows.items if len(rows.valid) == len(rows.items) else rows.items.take(rows.valid))
    return _store(results_of(chunk, rows, policies), part.number)


def _fail_its_rows(part: Part) -> PartResult:
    """Give up on a chunk that keeps killing its worker. Its rows fail, and the job goes on."""
    first_rows = part.data[GUIDE].first_rows
    count = first_rows[part.number + 1] - first_rows[part.number]
    return _store(failed_results(count, CRASHED, say("workers_stopped")), part.number)


def _store(results: ChunkResults, chunk: int) -> PartResult:
    stored = [RESULTS[chunk].holding(results.frame), TALLY[chunk].holding(results.tally)]
    return PartResult(stored, solved=int(results.tally["rows_solved"]), failed=int(results.tally["rows_failed"]))
