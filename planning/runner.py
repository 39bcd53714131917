"""Runs a batch or a plan in this process. workers/runner.py does the same on Celery, and the answers are the same."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial

from orderpoint.engine.policies.solve import solve
from orderpoint.messages.errors import InputError
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import GUIDE, TALLY
from orderpoint.planning.stages import Document, FinishedJob, NewJob, Part, PartResult
from orderpoint.planning.summary import summary_document

# Is told the stage that is running, and the share of the job's parts that are done.
ReportProgress = Callable[[str, float], None]


def run_in_process(job: NewJob, threads: int = 1, report: ReportProgress = lambda stage, done: None) -> FinishedJob:
    """Run all of a job's stages, with up to `threads` parts at a time, and return the finished job."""
    entries, part_counts = dict([*job.small_inputs, *job.chunks]), job.part_counts
    data, names, position = JobData.of(entries), list(part_counts), 0
    solver = partial(solve, on_threads=threads > 1)
    done: list[PartResult] = []
    with ThreadPoolExecutor(threads) as pool:
        while position < len(names):
            stage, position = job.kind.stages[position], position + 1
            parts = [Part(number, data, solver) for number in range(part_counts[stage.name])]
            total = len(done) + len(parts) + sum(part_counts[name] for name in names[position:])
            if parts:
                report(stage.name, len(done) / total)
            for result in pool.map(stage.run, parts):
                if result.error:
                    raise InputError(**result.error)
                for slot in result.removed:
                    entries.pop(slot.name, None)
                entries.update(result.stored)
                part_counts |= result.part_counts
                position = names.index(result.back_to) if result.back_to else position
                done.append(result)
                report(stage.name, len(done) / total)
    return FinishedJob(job.kind, data, _job_document(job, data, done))


def _job_document(job: NewJob, data: JobData, done: list[PartResult]) -> Document:
    # In the order of the chunks, as the job store adds them, since the last digits of a sum depend on the order.
    sums: Counter[str] = Counter()
    for chunk in range(data[GUIDE].chunks):
        sums.update(data.find(TALLY[chunk]))
    added = {name: value for result in done for name, value in result.summary.items()}
    description = job.description or {}
    return description | {
        "kind": job.kind.name,
        "name": description.get("parameters", {}).get("name"),
        "status": "succeeded",
        "finished_at": datetime.now(UTC).isoformat(),
        "error": None,
        "rows_total": job.rows,
        "rows_solved": sum(result.solved for result in done),
        "rows_failed": sum(result.failed for result in done),
        "warnings": [*description.get("warnings", ()), *(warning for result in done for warning in result.warnings)],
        "summary": summary_document(dict(sorted(sums.items()))) | dict(sorted(added.items())),
    }
