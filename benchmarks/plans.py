"""Plans, from the start of the history's upload to the end of the CSV download."""

import time
from dataclasses import dataclass

import numpy as np
import polars as pl

from benchmarks import catalogues, peer
from benchmarks.batches import Peaks
from benchmarks.report import show
from tests.running import Service

_FIRST_MONDAY = np.datetime64("2024-01-01")


def items_file(count: int) -> pl.DataFrame:
    rng = np.random.default_rng(1)
    return pl.DataFrame(
        {
            "sku": "SKU-" + pl.int_range(count, eager=True).cast(pl.String).str.zfill(7),
            "unit_cost": rng.lognormal(2.5, 1, count).round(2) + 0.1,
            "order_cost": rng.integers(5, 60, count),
            "lead_time_days": rng.integers(3, 43, count),
        }
    ).with_columns(holding_rate=0.25, target_fill_rate=0.95)


def order_lines(items: pl.DataFrame, count: int, weeks: int = 104) -> pl.DataFrame:
    """In order of date. A few items have most of the lines, orders come in lumps, and one in a hundred is a return."""
    rng, days = np.random.default_rng(2), np.arange(7 * weeks)
    popularity, size = rng.lognormal(0, 1, len(items)), rng.lognormal(1, 0.8, len(items))
    season = 1 + 0.3 * np.sin(2 * np.pi * days / 365)
    item = rng.choice(len(items), count, p=popularity / popularity.sum())
    item[: len(items)] = np.arange(len(items))
    quantity = rng.geometric(1 / (1 + size[item])) * np.where(rng.random(count) < 0.01, -1, 1)
    day = _FIRST_MONDAY + rng.choice(days, count, p=season / season.sum())
    return pl.DataFrame({"date": day, "sku": items["sku"].gather(item), "quantity": quantity}).sort("date")


def weeks_across(count: int, weeks: int) -> pl.DataFrame:
    items = items_file(count)
    lines = order_lines(items, count * weeks // 2, weeks).with_columns(pl.col("date").dt.truncate("1w"))
    demand = lines.with_columns(pl.col("quantity").abs()).pivot("date", index="sku", aggregate_function="sum")
    return items.join(demand.fill_null(0), on="sku", maintain_order="left")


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
