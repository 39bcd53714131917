"""What a kind of job is made of.

A job runs its kind's stages in order. A stage has any number of parts, usually one for each chunk of rows, which may
run side by side. It starts when the stage before it is complete. A part may be run more than once, so its result must
depend only on what it reads.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import polars as pl

from orderpoint.engine.policies.catalogue_target import Solver
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.messages.message import say
from orderpoint.planning.job_data import Entry, JobData, Slot
from orderpoint.planning.slots import GUIDE
from orderpoint.tables.writers.columns import Column

Document = dict[str, Any]  # a JSON object
CRASHED = "worker_crashed"


class Part(NamedTuple):
    """What a stage's function is given."""

    number: int  # within its stage, from 0
    data: JobData
    solve: Solver  # the engine's solver. A worker's can pause between blocks of items, to let other jobs run


@dataclass(frozen=True)
class PartResult:
    """What a stage's function returns. A runner records all of it at once, and only once."""

    stored: Sequence[Entry] = ()  # for later stages, and for readers of the results
    removed: Sequence[Slot[Any]] = ()  # values that nothing will read again
    solved: int = 0  # how many rows or items now have their answer
    failed: int = 0  # how many now have an error instead
    answer: Document | None = None  # of a job for one item
    error: Document | None = None  # with a code and a detail. It ends the job at once
    summary: Document = field(default_factory=dict)  # members to add to the job's summary
    warnings: list[dict[str, str]] = field(default_factory=list)  # to add to the job's warnings
    part_counts: dict[str, int] = field(default_factory=dict)  # new numbers of parts for stages; 0 skips a stage
    back_to: str | None = None  # an earlier stage, which is to run next


class ResultTable(NamedTuple):
    """A table of results besides the policies. A stage stores it whole, and users get it by its name."""

    name: str
    description: str
    slot: Slot[pl.DataFrame]
    columns: list[Column]


def one_part(data: JobData) -> int:
    """The number of parts of a stage that needs all the rows together."""
    return 1


def each_chunk(data: JobData) -> int:
    """The number of parts of a stage that takes the rows a chunk at a time."""
    return data[GUIDE].chunks


def fail_the_job(part: Part) -> PartResult:
    """Give up on a part that keeps raising an exception or killing its worker, by failing its whole job."""
    return PartResult(error={"code": CRASHED, "detail": say("workers_stopped")})


@dataclass(frozen=True)
class Stage:
    """One step of a job."""

    name: str  # one word. Unfinished jobs are stored with it, so it must not change
    run: Callable[[Part], PartResult]
    count_parts: Callable[[JobData], int] = one_part  # from the job's small inputs; 0 skips the stage
    give_up: Callable[[Part], PartResult] = fail_the_job  # replaces `run` for a part that has failed too often
    tables: tuple[ResultTable, ...] = ()  # those that it makes


@dataclass(frozen=True)
class Kind:
    """A use case: its stages, and what it adds to the results that every job with rows has."""

    name: str
    stages: tuple[Stage, ...]
    urgent: bool = False  # a caller is waiting for one item, so the workers take it before any catalogue
    added_columns: tuple[str, ...] = ()  # of the policies table. The forecast holds each as extra.<name>
    # Gives what else there is to show of one row, from its chunk's number and its position in that chunk.
    row_details: Callable[[JobData, int, int], Document] | None = None
    # Makes a new job from the input of one that succeeded, with another guide and description.
    rerun: Callable[[JobData, ReadingGuide, Document], "NewJob"] | None = None

    @property
    def tables(self) -> dict[str, ResultTable]:
        """The result tables that its stages make, by name."""
        return {table.name: table for stage in self.stages for table in stage.tables}


@dataclass(frozen=True)
class NewJob:
    """A job that is ready for either runner."""

    kind: Kind
    small_inputs: Sequence[Entry]  # such as the guide, from which the stages count their parts
    chunks: Iterable[Entry] = ()  # the rest of its input. It may be a generator, so iterate over it only once
    rows: int | None = None  # None in a job for one item
    description: Document | None = None  # what was read, such as `columns` and `warnings`, for the job's document
    input_bytes: int = 0
    output_bytes: int = 0  # the most that its stages will add to that

    @property
    def part_counts(self) -> dict[str, int]:
        """The number of parts in each stage, in the order of the stages."""
        data = JobData.of(dict(self.small_inputs))
        return {stage.name: stage.count_parts(data) for stage in self.kind.stages}


class FinishedJob(NamedTuple):
    """A batch or a plan that has ended, from either runner."""

    kind: Kind
    data: JobData
    document: Document  # as GET /v1/jobs/{id} gives it. A job that ran in process has no id, links or expiry


def recorded_parameters(parameters: Sequence[tuple[str, str]]) -> dict[str, str]:
    """Return a job's `parameters`. The values of one that was repeated are joined with commas, which means the same."""
    return {name: ",".join(value for other, value in parameters if other == name) for name, _ in parameters}
