"""Saves this release's data directory as a fixture, when it is run as a module. Old fixtures stay for good."""

import json
import shutil
import tempfile
from datetime import date, timedelta
from importlib.metadata import version
from pathlib import Path

from tests.disturbance import caught_mid_chunk
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.running import Service, eventually

FOLDER = Path(__file__).with_name("stored")
SETTINGS = {"key": "secret", "api_keys": "erp:secret", "job_ttl_seconds": 10**9, "chunk_rows": 8}
_DEFAULTS = {"keep": "Supplier", "name": "Nächtlich", "target_fill_rate": 0.95, "distribution": "gamma"}
_CATALOGUE = "SKU;Supplier;Weekly demand;Weekly demand std;Lead time (days);Order cost;Unit cost;Holding rate;"
_CATALOGUE += "Current order quantity;Current reorder point\n"
_CATALOGUE += "".join(f"{n:03};=Acme;{n},5;9;14;{'free' if n % 5 == 0 else 40};1.250,75;25;30;4\n" for n in range(12))


# Two items over 60 weeks, by the week.
_HISTORY = "sku,date,quantity\n" + "".join(
    f"{sku},{date(2025, 1, 6) + timedelta(weeks=week)},{week * step % 7}\n"
    for week in range(60)
    for sku, step in (("A", 3), ("007", 5))
)
_TERMS = {"order_cost": 20, "unit_cost": 4, "holding_rate": 0.25, "lead_time_days": 14, "catalogue_fill_rate": 0.9}


def send_plan(service):
    return service.post("/v1/plans", data=_HISTORY, params=_TERMS).json()


def answers(service, job):
    """What a user can read of a job once it has ended."""
    job = service.finished(job)
    rows = {which: service.rows(job, which) for which in ("results", "errors") if which in job["links"]}
    if job.get("parameters") is not None:
        rows["one row"] = service.get(f"{job['links']['results']}/2").json()
    return {"job": job} | rows


def send_item(service):
    return service.post("/v1/policies", json=EXAMPLE_1, headers={"Idempotency-Key": "stored"}).json()


def main():
    with Service(worker_processes=1, **SETTINGS) as service, tempfile.TemporaryDirectory() as folder:
        pool = service.family("celery")[1:]
        jobs = [send_item(service), service.post("/v1/comparisons", json={"item": EXAMPLE_2}).json()]
        jobs += [service.finished(service.submit(_CATALOGUE, **_DEFAULTS)), service.submit(_CATALOGUE, **_DEFAULTS)]
        with caught_mid_chunk(service, jobs[-1], pool):
            service.post(jobs[-1]["links"]["cancel"])
        jobs += [send_plan(service), service.submit(_CATALOGUE, catalogue_fill_rate=0.99, **_DEFAULTS)]
        finished = [answers(service, job) for job in jobs]
        service.redis.bgrewriteaof()  # so that the fixture has both a snapshot and a log
        eventually(lambda: not service.redis.info("persistence")["aof_rewrite_in_progress"])

        unfinished = [service.submit(_CATALOGUE, **_DEFAULTS)]
        with caught_mid_chunk(service, unfinished[0], pool):
            unfinished.append(service.post("/v1/policies", json=EXAMPLE_1).json())
            unfinished.append(service.post("/v1/comparisons", json={"item": EXAMPLE_2}).json())
            unfinished.append(send_plan(service))
            store = "orderpoint-data/store/appendonlydir"
            shutil.copytree(service.folder / store, Path(folder, store))
        expected = {"finished": finished, "unfinished": [answers(service, job) for job in unfinished]}
        Path(folder, "expected.json").write_text(json.dumps(expected))
        shutil.make_archive(str(FOLDER / version("orderpoint")), "zip", folder)


if __name__ == "__main__":
    main()
