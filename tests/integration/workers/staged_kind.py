"""A kind of job for the tests: square some numbers, add them up, and give each square's share of the sum."""

import orjson

from orderpoint.planning.stages import Kind, Stage
from orderpoint.workers.store.jobs import Submission
from orderpoint.workers.store.stage_results import Outcome

NUMBERS = (1, 2, 3)
SHARES = [1 / 14, 4 / 14, 9 / 14]


def square(part):
    return Outcome({f"square:{part.number}": b"%d" % int(part.stored(f"input:{part.number}")) ** 2})


def add_up(part):
    squares = part.read(*(f"square:{number}" for number in range(len(NUMBERS))))
    return Outcome({"sum": b"%d" % sum(map(int, squares))}, parts={"share": len(NUMBERS)})


def share(part):
    value = int(part.stored(f"input:{part.number}")) ** 2 / int(part.stored("sum"))
    tally = orjson.dumps({"rows_solved": 1, f"share {part.number}": value})
    return Outcome({f"tally:{part.number}": tally}, solved=1)


STAGED = Kind("staged", "batches", (Stage("square", square), Stage("add_up", add_up), Stage("share", share)))


def create(store, kind=STAGED, owner="*"):
    """The job, and its first messages."""
    data = [(f"input:{position}", b"%d" % number) for position, number in enumerate(NUMBERS)]
    work = kind.work({"square": len(NUMBERS), "add_up": 1}, data=data, rows=len(NUMBERS))
    return store.create(work, Submission(owner, "request", None, "", None))


def shares(job):
    return [job.sums[f"share {position}"] for position in range(len(NUMBERS))]
