"""Plans, from the start of the history's upload to the end of the CSV download."""

import time
from dataclasses import dataclass

from benchmarks import catalogues, peer
from benchmarks.batches import Peaks
from benchmarks.histories import items_file, order_lines, weeks_across
from benchmarks.report import show
from tests.running import Service


@dataclass
class Trip:
    seconds: float
    reading_seconds: float
    redis_bytes: int


def round_trip(service: Service, files: dict[str, bytes]) -> Trip:
    before, started = service.redis.info("memory")["used_memory"], time.perf_counter()
    response = service.post("/v1/plans", files=files)
    assert response.status_code == 202, response.text
    accepted = time.perf_counter()
    job = service.finished(response.json(), 900)
    output = service.get(job["links"]["results"], params={"format": "csv"}).content
    seconds = time.perf_counter() - started
    assert job["rows_failed"] == 0 and output.count(b"\n") == job["rows_total"] + 1 and job["summary"]["replay"]
    held = service.redis.info("memory")["used_memory"] - before
    service.call("DELETE", job["links"]["self"])
    return Trip(seconds, accepted - started, held)


def median_trip(service: Service, files: dict[str, bytes]) -> Trip:
    return sorted((round_trip(service, files) for _ in range(3)), key=lambda trip: trip.seconds)[1]


def two_files(count: int) -> dict[str, bytes]:
    items = items_file(count)
    return {"history": order_lines(items, 50 * count).write_csv().encode(), "items": items.write_csv().encode()}


def run() -> None:
    upload, tenth = two_files(100_000), two_files(10_000)
    with Service(api_processes=2) as service:
        peaks = Peaks(service)
        small = median_trip(service, tenth)
        worker_after_small = peaks.peak["worker"]
        large = median_trip(service, upload)
        peak = dict(peaks.peak)
        wide = median_trip(service, {"history": weeks_across(3000, 150).write_csv().encode()})
        peer_rate, _ = peer.normal_answers(catalogues.normal_per_unit(2000))

    size = sum(map(len, upload.values()))
    show("100,000 items from 5 million lines over two years", large.seconds, "s")
    show("  of which the upload and its reading", large.reading_seconds, "s")
    show("  items a second against a stockpyl loop", 100_000 / large.seconds / peer_rate, "x", least=5)
    show("  time against a tenth of the items and lines", large.seconds / small.seconds, "x", most=12)
    show("3,000 items over 150 weeks across", wide.seconds, "s")
    show("  items a second against a stockpyl loop", 3000 / wide.seconds / peer_rate, "x", least=1)
    show("upload", size / 2**20, "MiB")
    show("API process, peak above idle, against the upload", (peak["api"] - peaks.idle["api"]) / size, "x")
    show("worker process, peak", peak["worker"] / 2**20, "MiB")
    show("  against its peak for a tenth of the file", peak["worker"] / worker_after_small, "x", most=1.2)
    show("Redis, for a finished row", large.redis_bytes / 100_000, "bytes")
