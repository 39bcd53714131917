"""Single items over HTTP, against a bare Flask echo under the same gunicorn."""

import selectors
import sys
import time
from pathlib import Path
from statistics import median

import requests

from benchmarks.raw_client import RawClient
from benchmarks.report import show
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.running import Running, Service, eventually, free_port


def requests_a_second(port: int, seconds: float = 3) -> float:
    with selectors.DefaultSelector() as selector:
        for connection in [RawClient(port, "/v1/policies", EXAMPLE_2) for _ in range(16)]:
            selector.register(connection.socket, selectors.EVENT_READ, connection)
            connection.send()
        done, started = 0, time.perf_counter()
        while selector.get_map():
            for key, _ in selector.select():
                assert key.data.receive() == 200
                done += 1
                if time.perf_counter() - started < seconds:
                    key.data.send()
                else:
                    selector.unregister(key.fileobj)
                    key.data.socket.close()
        return done / (time.perf_counter() - started)


def median_latency(port: int) -> float:
    connection = RawClient(port, "/v1/policies", EXAMPLE_1, "Prefer: wait=10")
    statuses, seconds = zip(*(connection.time_one() for _ in range(400)), strict=True)
    assert set(statuses) == {200}
    return median(seconds)


def run() -> None:
    port = free_port()
    gunicorn = [sys.executable, "-m", "gunicorn", "--config", "python:orderpoint.service.api.gunicorn_config"]
    gunicorn += ["--no-control-socket", "--bind", f"127.0.0.1:{port}", "--pythonpath", str(Path(__file__).parents[1])]
    gunicorn += ["--worker-class", "gthread"]  # ours is part of what is measured
    with Service(api_processes=2) as service, Running([*gunicorn, "benchmarks.echo:app"], api_processes=2):
        eventually(lambda: requests.post(f"http://127.0.0.1:{port}/v1/policies", json={}, timeout=30).ok)
        rates = [(requests_a_second(port), requests_a_second(service.port)) for _ in range(5)]
        latencies = [(median_latency(port), median_latency(service.port)) for _ in range(5)]
    show("echo, 16 connections", median(echo for echo, _ in rates), "req/s")
    show("closed form", median(ours for _, ours in rates), "req/s")
    show("  as a share of the echo", median(ours / echo for echo, ours in rates), least=1 / 3)
    show("echo, median latency", 1000 * median(echo for echo, _ in latencies), "ms")
    show("queued item with Prefer: wait", 1000 * median(ours for _, ours in latencies), "ms")
    show("  against the echo", median(ours / echo for echo, ours in latencies), "x", most=25)
