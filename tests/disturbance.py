"""A batch that is slow enough to disturb, and ways to look at its state in Redis."""

import contextlib
import re

import psutil

from benchmarks.catalogues import manufacturer
from orderpoint.workers.store.connection import PREFIX
from tests.running import eventually

ROWS, CHUNKS = 12_000, 24
SETTINGS = {"chunk_rows": 8 * ROWS // CHUNKS}  # the first chunks get an eighth of this
CATALOGUE = manufacturer(ROWS).write_csv()
DEFAULTS = {"distribution": "gamma", "target_fill_rate": 0.95, "cost_model": "exact"}


def start_batch(service):
    return service.submit(CATALOGUE, **DEFAULTS)


def outcome(service, job, seconds=60):
    """All that a user can see of a finished batch, and that must not depend on what befell it."""
    job = service.finished(job, seconds)
    rows = service.get(job["links"]["results"], params={"format": "csv"}).text.splitlines()
    return job["status"], job["rows_solved"], job["rows_failed"], job["summary"], rows


@contextlib.contextmanager
def caught_mid_chunk(service, job, pool):
    """Holds the pool's processes still, at a moment when some rows are done and each has a chunk in hand."""
    eventually(lambda: service.get(job["links"]["self"]).json()["rows_solved"], what="the first chunk")

    def hold():
        for process in pool:
            process.suspend()
        if service.redis.zcard(f"{PREFIX}leases") == len(pool):
            return True
        return release()

    def release():
        for process in pool:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.resume()

    eventually(hold, what="chunks in flight")
    try:
        yield
    finally:
        release()


def traces(client):
    """The keys that belong to jobs. The rest are a few of fixed size."""
    names = {key.decode().removeprefix(PREFIX) for key in client.scan_iter()}
    return {name for name in names if not re.fullmatch(r"workers|counters", name)}
