"""A finished batch's rows, read back a chunk at a time."""

from bisect import bisect_right
from collections.abc import Iterator

import polars as pl

from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.layouts.stored_rows import upgraded_rows
from orderpoint.schemas.tables.stored_frames import unpack
from orderpoint.workers.kinds.chunk import leave_unsolved
from orderpoint.workers.store.job import Job
from orderpoint.workers.store.jobs import JobStore

_CANCELLED = ("cancelled", "The batch was cancelled before this row was solved.")


class JobGoneError(Exception):
    """The job was deleted, or expired, while it was being read."""


class BatchRows:
    def __init__(self, store: JobStore, job: Job) -> None:
        self._store, self._id = store, job.id
        [guide] = store.data(job.id, "plan")
        if guide is None:
            raise JobGoneError
        self.guide = ReadingGuide.loads(guide)

    def frames(self, which: str, first_row: int = 1) -> Iterator[pl.DataFrame]:
        """The `results` or the `failed` rows from this row on, with a column `row`."""
        guide = self.guide
        for part in range(bisect_right(guide.first_rows, first_row) - 1, guide.chunks):
            stored, tally, cells = self._store.data(self._id, f"{which}:{part}", f"tally:{part}", f"input:{part}")
            if stored:
                frame = upgraded_rows(unpack(stored))
            elif tally:
                continue
            elif cells:
                frame = getattr(leave_unsolved(unpack(cells), guide, part, *_CANCELLED), which)
            else:
                raise JobGoneError
            if which == "results":
                frame = frame.with_row_index("row", guide.first_rows[part])
            yield frame.filter(pl.col("row") >= first_row) if first_row > guide.first_rows[part] else frame

    def no_failures(self) -> pl.DataFrame:
        """The columns of the failed rows, with no rows."""
        return leave_unsolved(pl.DataFrame(schema={"0": pl.String}), self.guide, 0, *_CANCELLED).failed
