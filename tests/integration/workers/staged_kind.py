"""A kind of job for the tests: square some numbers, add them up, and give each square's share of the sum."""

from orderpoint.planning.job_data import json_slot
from orderpoint.planning.slots import TALLY
from orderpoint.planning.stages import Kind, NewJob, PartResult, Stage
from orderpoint.workers.store.jobs import Submission

NUMBERS = (1, 2, 3)
SHARES = [1 / 14, 4 / 14, 9 / 14]
NUMBER, SQUARE, SUM = (json_slot(name, int) for name in ("number", "square", "sum"))


def square(part):
    return PartResult([SQUARE[part.number].holding(part.data[NUMBER[part.number]] ** 2)])


def add_up(part):
    return PartResult([SUM.holding(sum(part.data.each(SQUARE, len(NUMBERS))))], part_counts={"share": len(NUMBERS)})


def share(part):
    value = part.data[NUMBER[part.number]] ** 2 / part.data[SUM]
    return PartResult([TALLY[part.number].holding({"rows_solved": 1, f"share {part.number}": value})], solved=1)


STAGED = Kind(
    "staged",
    (
        Stage("square", square, lambda data: len(NUMBERS)),
        Stage("add_up", add_up),
        Stage("share", share, lambda data: 0),
    ),
)


def create(store, kind=STAGED, owner="*"):
    """The job, and its first messages."""
    numbers = [NUMBER[position].holding(number) for position, number in enumerate(NUMBERS)]
    return store.create(NewJob(kind, numbers, rows=len(NUMBERS)), Submission(owner, "request", None, "", None))


def shares(job):
    return [job.sums[f"share {position}"] for position in range(len(NUMBERS))]
