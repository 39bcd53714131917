"""Prometheus metrics. Requests are counted across gunicorn's processes; the rest comes from Redis."""

import os
import re
from collections.abc import Iterator

import redis
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from orderpoint.workers.store.health import Monitor

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_COUNTERS = {
    "rows_solved": "Catalogue rows and queued items that workers have solved.",
    "rows_failed": "Catalogue rows and queued items that ended in an error.",
    "retries": "Parts of jobs that were started again.",
}


class RequestMetrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        labels = ["method", "route"]
        self._requests = Counter("orderpoint_http_requests", "Requests.", [*labels, "status"], registry=self.registry)
        self._seconds = Histogram(
            "orderpoint_http_request_duration_seconds",
            "Time until a response starts.",
            labels,
            buckets=_BUCKETS,
            registry=self.registry,
        )
        self._series: dict[tuple[str, str, int], tuple[Counter, Histogram]] = {}

    def record(self, method: str, rule: str, status: int, seconds: float) -> None:
        if (method, rule, status) not in self._series:
            route = route_of(rule)
            self._series[method, rule, status] = (
                self._requests.labels(method, route, status),
                self._seconds.labels(method, route),
            )
        count, latency = self._series[method, rule, status]
        count.inc()
        latency.observe(seconds)


def route_of(rule: str) -> str:
    """Flask's rule as the specification spells it."""
    return re.sub(r"<(?:[^>]*:)?(\w+)>", r"{\1}", rule).replace("{job_id}", "{id}")


class _StoreCollector(Collector):
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def collect(self) -> Iterator[Metric]:
        try:
            health = self._monitor.health()
        except redis.RedisError:
            health = None
        yield GaugeMetricFamily("orderpoint_redis_up", "Whether Redis answers.", health is not None)
        if health is None:
            return
        yield GaugeMetricFamily("orderpoint_workers", "Live workers, each with its pool of processes.", health.workers)
        yield GaugeMetricFamily("orderpoint_redis_memory_bytes", "Memory that Redis uses.", health.memory_used)
        yield GaugeMetricFamily("orderpoint_redis_memory_limit_bytes", "Its limit, or 0.", health.memory_limit)
        for name, meaning in _COUNTERS.items():
            yield CounterMetricFamily(f"orderpoint_{name}", meaning, health.counters.get(name, 0))
        depth = GaugeMetricFamily("orderpoint_queue_depth", "Single jobs or chunks that wait.", labels=["queue"])
        age = GaugeMetricFamily(
            "orderpoint_oldest_waiting_job_age_seconds", "Of the job next in line.", labels=["queue"]
        )
        for queue, waiting in health.waiting.items():
            depth.add_metric([queue], waiting)
            age.add_metric([queue], health.oldest_wait_seconds[queue])
        yield from (depth, age)


def exposition(requests: RequestMetrics, monitor: Monitor) -> bytes:
    registry = requests.registry
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        registry = CollectorRegistry()
        MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry) + generate_latest(_StoreCollector(monitor))
