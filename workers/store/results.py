"""A finished job's rows, read back a chunk at a time."""

from collections.abc import Sequence

from orderpoint.exports.job_rows import JobRows
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.workers.store.job import Job
from orderpoint.workers.store.jobs import JobStore

_CANCELLED = ("cancelled", "The job was cancelled before this row was solved.")
_FAILED_MESSAGE = "The job failed before this row was solved. Its error has the cause."


class JobGoneError(Exception):
    """The job was deleted, or expired, while it was being read."""


def job_rows(store: JobStore, job: Job, extras: Sequence[str]) -> JobRows:
    def read(name: str) -> bytes | None:
        [value] = store.data(job.id, name)
        if value is None and store.data(job.id, "plan") == [None]:
            raise JobGoneError
        return value

    unsolved = (job.error["code"], _FAILED_MESSAGE) if job.error else _CANCELLED
    return JobRows(read, ReadingGuide.loads(read("plan") or b""), extras, unsolved)
