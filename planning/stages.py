"""What a kind of job is made of.

A job runs its kind's stages in order. A stage has any number of parts, which run side by side, and starts when the
stage before it is complete. A part may run more than once, so its work must depend only on what it reads.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from orderpoint.engine.items import Items
from orderpoint.engine.policies.solve import Policies
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.workers.store.jobs import Work
from orderpoint.workers.store.stage_results import Outcome

CRASHED = "worker_crashed"
CRASHED_MESSAGE = "Workers stopped on this work several times. Send it again, and see the workers' logs."


class Read(Protocol):
    def __call__(self, *names: str) -> list[bytes | None]:
        """What the job has stored under these names."""


def stored(read: Read, name: str) -> bytes:
    """Raises KeyError if the job has nothing under this name, or is gone."""
    [value] = read(name)
    if value is None:
        raise KeyError(name)
    return value


@dataclass(frozen=True)
class Part:
    number: int  # within its stage, from 0
    read: Read
    solve: Callable[[Items], Policies]  # the engine's, at the pace that the runner sets

    def stored(self, name: str) -> bytes:
        return stored(self.read, name)


def fail_the_job(part: Part) -> Outcome:
    return Outcome(error={"code": CRASHED, "detail": CRASHED_MESSAGE})


@dataclass(frozen=True)
class Stage:
    name: str  # one word; stored with jobs, so it stays
    work: Callable[[Part], Outcome]
    give_up: Callable[[Part], Outcome] = fail_the_job  # for a part that keeps killing its worker


@dataclass(frozen=True)
class Kind:
    name: str
    queue: str  # one of connection.QUEUES
    stages: tuple[Stage, ...]
    added_columns: tuple[str, ...] = ()  # of its results: extra.<name> in each supplied frame
    # What else there is to show of one row, from its chunk's number and its place in that chunk.
    row_details: Callable[[Read, int, int], dict[str, Any]] | None = None
    # A new job on the input of one that succeeded, with another guide and these members in its document.
    rerun: Callable[[Read, ReadingGuide, dict[str, Any]], Work] | None = None

    def work(self, parts: Mapping[str, int], **given: Any) -> Work:
        """A job of this kind, with this many parts in each stage that is named. `given` is the rest of a Work."""
        return Work(self.name, self.queue, {stage.name: parts.get(stage.name, 0) for stage in self.stages}, **given)
