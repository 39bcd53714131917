"""For 30 seconds of million-row batches, 50 clients poll and 8 send single items."""

import threading
import time
from collections import defaultdict

import numpy as np

from benchmarks import catalogues
from benchmarks.raw_client import RawClient
from benchmarks.report import show
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.running import Service

SECONDS = 30


def run() -> None:
    upload = catalogues.normal_per_unit(1_000_000).write_csv().encode()
    latencies: dict[str, list[float]] = defaultdict(list)
    failures = []

    def client(kind: str, pause: float, *request: object) -> None:
        try:
            connection = RawClient(service.port, *request)
            while time.monotonic() < end:
                status, seconds = connection.time_one()
                latencies[kind].append(seconds)
                if status != 200:
                    failures.append(status)
                time.sleep(pause * np.random.default_rng().uniform(0.5, 1.5))
        except OSError as error:
            failures.append(error)

    with Service(api_processes=2) as service:
        job = service.submit(upload)
        end = time.monotonic() + SECONDS
        clients = [("status poll", 0.25, job["links"]["self"])] * 50
        clients += [("closed form", 0.05, "/v1/policies", EXAMPLE_2)] * 4
        clients += [("queued item", 0.05, "/v1/policies", EXAMPLE_1, "Prefer: wait=30")] * 4
        threads = [threading.Thread(target=client, args=arguments) for arguments in clients]
        for thread in threads:
            thread.start()
        batches = 0
        while time.monotonic() < end:
            following = service.submit(upload)  # so that the workers are never idle
            batches += service.finished(job, 600)["rows_solved"] == 1_000_000
            job = following
        for thread in threads:
            thread.join()
        chunks = [event["ms"] for event in service.events("part done") if event["kind"] == "batch"]

    show("batches finished", batches)
    show("requests", sum(map(len, latencies.values())))
    show("failed requests", len(failures), most=0)
    for kind, milliseconds in {
        **{k: 1000 * np.array(v) for k, v in sorted(latencies.items())},
        "one chunk": chunks,
    }.items():
        for name, share in (("median", 0.5), ("99th percentile", 0.99)):
            show(f"{kind}, {name}", float(np.quantile(milliseconds, share)), "ms")
