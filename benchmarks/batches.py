"""Catalogues, from the start of the CSV upload to the end of the CSV download."""

import io
import threading
import time
from dataclasses import dataclass
from functools import partial

import polars as pl
import psutil

from benchmarks import catalogues, peer
from benchmarks.report import show, timed
from tests.running import Service

THREE_FIELDS = "sku,order_quantity,reorder_point"
# With the number of rows that each finds.
QUERIES = {
    "a search": ({"search": "777"}, 3700),
    "a sort by cost": ({"sort": "-annual_cost"}, 1_000_000),
    "a sort by SKU": ({"sort": "-sku"}, 1_000_000),
}


@dataclass
class Trip:
    seconds: float
    solving_seconds: float
    redis_bytes: int
    output: bytes


class Peaks(threading.Thread):
    """The most memory that any one API process, and any one pool process, has had."""

    def __init__(self, service: Service) -> None:
        super().__init__(daemon=True)
        self._groups = {"api": service.family("gunicorn")[1:], "worker": service.family("celery")[1:]}
        self.idle = self._sizes()
        self.peak = dict(self.idle)
        self.start()

    def _sizes(self) -> dict[str, int]:
        return {name: max(process.memory_info().rss for process in group) for name, group in self._groups.items()}

    def run(self) -> None:
        try:
            while True:
                self.peak = {name: max(size, self.peak[name]) for name, size in self._sizes().items()}
                time.sleep(0.02)
        except psutil.Error:
            return


def round_trip(service: Service, upload: bytes, **query: str) -> Trip:
    before, started = service.redis.info("memory")["used_memory"], time.perf_counter()
    job = service.submit(upload)
    accepted = time.perf_counter()
    job = service.finished(job, 600)
    solved = time.perf_counter()
    download = service.get(job["links"]["results"], params={"format": "csv"} | query, stream=True)
    blocks = list(download.iter_content(1 << 22))
    seconds = time.perf_counter() - started
    output = b"".join(blocks)
    assert job["rows_failed"] == 0 and output.count(b"\n") == job["rows_total"] + 1
    held = service.redis.info("memory")["used_memory"] - before
    service.call("DELETE", job["links"]["self"])
    return Trip(seconds, solved - accepted, held, output)


def median_trip(service: Service, upload: bytes, **query: str) -> Trip:
    return sorted((round_trip(service, upload, **query) for _ in range(3)), key=lambda trip: trip.seconds)[1]


def first_pages(service: Service, upload: bytes) -> tuple[dict[str, float], int]:
    """The seconds for each of the QUERIES, and the most memory that they add to an API process."""
    job = service.finished(service.submit(upload), 600)
    peaks, seconds = Peaks(service), {}
    for name, (query, total) in QUERIES.items():
        seconds[name], page = timed(partial(service.get, job["links"]["results"], params=query))
        assert (page.json()["total"], len(page.json()["items"])) == (total, 1000)
    service.call("DELETE", job["links"]["self"])
    return seconds, peaks.peak["api"] - peaks.idle["api"]


def run() -> None:
    million = catalogues.normal_per_unit(1_000_000)
    upload, tenth = million.write_csv().encode(), million[:100_000].write_csv().encode()
    with Service(api_processes=2) as service:
        peaks = Peaks(service)
        small = median_trip(service, tenth)
        worker_after_small = peaks.peak["worker"]
        large = median_trip(service, upload)
        peak = dict(peaks.peak)
        narrow = median_trip(service, upload, fields=THREE_FIELDS)
        peer_rate, _ = peer.normal_answers(million[:2000])
        mixed = median_trip(service, catalogues.eight_cases(1_000_000).write_csv().encode())
    with Service(api_processes=2, worker_processes=1) as service:
        alone = median_trip(service, upload)
        page_seconds, page_bytes = first_pages(service, upload)
    results = pl.read_csv(large.output, infer_schema_length=None)
    floor, _ = timed(lambda: (pl.read_csv(upload), results.write_csv(io.BytesIO())))

    show("a million normal per-unit rows", large.seconds, "s")
    show("  rows a second against a stockpyl loop", 1e6 / large.seconds / peer_rate, "x", least=200)
    show("  time against polars reading the input and writing the output", large.seconds / floor, "x")
    show("  time a row against 100,000 rows", large.seconds / (10 * small.seconds), "x", most=1.2)
    show("  time with one worker process against two", alone.seconds / large.seconds, "x")
    show("  the same, for the solving alone", alone.solving_seconds / large.solving_seconds, "x")
    show("the same, with three fields in the download", narrow.seconds, "s")
    show("  rows a second against a stockpyl loop", 1e6 / narrow.seconds / peer_rate, "x", least=400)
    for name, seconds in page_seconds.items():
        show(f"first page of {name}, against the whole trip", seconds / large.seconds, "x", most=0.2)
    show("  memory that they add to an API process, against the upload", page_bytes / len(upload), "x", most=2)
    show("a million rows of all eight cases", mixed.seconds, "s")
    show("  rows a second against a stockpyl loop", 1e6 / mixed.seconds / peer_rate, "x")
    show("upload", len(upload) / 2**20, "MiB")
    show("API process, idle", peaks.idle["api"] / 2**20, "MiB")
    show("  peak above idle, against the upload", (peak["api"] - peaks.idle["api"]) / len(upload), "x", most=4)
    show("worker process, peak", peak["worker"] / 2**20, "MiB")
    show("  against its peak for 100,000 rows", peak["worker"] / worker_after_small, "x")
    show("Redis, for a finished row", large.redis_bytes / 1e6, "bytes", most=300)
