"""How long small jobs wait while large ones hold every worker process."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks import catalogues
from benchmarks.report import show, timed
from orderpoint.workers.store.connection import PREFIX
from tests.items import EXAMPLE_1
from tests.running import Service, eventually

SMALL = (Path(__file__).parents[1] / "examples/catalogue.csv").read_bytes()
OTHER_KEY = {"Authorization": "Bearer planner-secret"}
TRIES = 5


def slow_rows(count: int) -> bytes:
    """Vast negative binomials with a cost for the time out of stock, which is the slowest kind of row."""
    weekly = np.random.default_rng(13).uniform(1e3, 1e5, count).round()
    fixed = {"distribution": "negative_binomial", "lead_time_days": 14, "order_cost": 50, "holding_cost": 2}
    fixed |= {"cost_model": "classic", "stockout_cost_per_year": 1e5, "target_fill_rate": 0.95}
    return pl.DataFrame({"weekly_demand": weekly, "weekly_demand_std": weekly / 2, **fixed}).write_csv().encode()


def longest_wait(service: Service, upload: bytes, measure: Callable[[dict], float]) -> float:
    seconds = []
    for attempt in range(TRIES):
        job = service.submit(upload)
        eventually(lambda job=job: service.get(job["links"]["self"]).json()["started_at"])
        time.sleep(0.1 + 0.13 * attempt)
        assert not service.get(job["links"]["self"]).json()["finished_at"]
        seconds.append(measure(job))
        service.call("DELETE", job["links"]["self"])
    return max(seconds)


def run() -> None:
    def single_item(job: dict) -> float:
        seconds, response = timed(lambda: service.post("/v1/policies", json=EXAMPLE_1, headers=OTHER_KEY, wait=30), 1)
        assert response.status_code == 200
        return seconds

    def small_batch(job: dict) -> float:
        seconds, response = timed(lambda: service.post("/v1/batches", data=SMALL, wait=30), 1)
        assert response.json()["rows_solved"] == 14
        return seconds

    def cancel(job: dict) -> float:
        def stopped() -> int:
            return sum(event["job_id"] == job["id"] for event in service.events("part no longer wanted"))

        eventually(lambda: service.redis.zcard(f"{PREFIX}leases") == 2, what="both processes to be busy")
        return timed(lambda: (service.post(job["links"]["cancel"]), eventually(lambda: stopped() == 2)), 1)[0]

    slow, million = slow_rows(16_000), catalogues.normal_per_unit(1_000_000).write_csv().encode()
    with Service(key="night-secret", api_keys="night:night-secret,planner:planner-secret", api_processes=2) as service:
        show("another key's single item, behind slow rows", longest_wait(service, slow, single_item), "s", most=3)
        show("both processes free, after a cancel", longest_wait(service, slow, cancel), "s", most=3)
        show("14 rows, behind slow rows", longest_wait(service, slow, small_batch), "s", most=3)
        show("14 rows, behind a million", longest_wait(service, million, small_batch), "s", most=3)
