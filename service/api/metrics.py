"""Prometheus metrics. Requests are counted across gunicorn's processes; the rest comes from Redis."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate

import redis
from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from orderpoint.service.api.request_counts import BUCKETS, RequestCounts, Series
from orderpoint.workers.store.health import Monitor

_BUCKET_LABELS = [*(str(float(bound)) for bound in BUCKETS[:-1]), "+Inf"]
_COUNTERS = {
    "rows_solved": "Catalogue rows and queued items that workers have solved.",
    "rows_failed": "Catalogue rows and queued items that ended in an error.",
    "retries": "Parts of jobs that were started again.",
}


class RequestMetrics(Collector):
    """The number and duration of HTTP requests, over all of the API's processes."""

    def __init__(self) -> None:
        self._counts = RequestCounts()

    def use_slot(self, slot: int) -> None:
        """Make this process count in the given slot of the shared memory."""
        self._counts.use_slot(slot)

    def record(self, method: str, rule: str, status: int, seconds: float) -> None:
        """Count one request. `rule` is Flask's URL rule, and `seconds` is the time until the response started."""
        self._counts.add(f"{method} {status} {rule}", seconds)

    def collect(self) -> Iterator[Metric]:
        """Yield the counter of requests and the histogram of their durations."""
        by_status: Counter[tuple[str, str, str]] = Counter()
        by_route: dict[tuple[str, str], list[Series]] = defaultdict(list)
        for series in self._counts.of_all_processes():
            method, status, rule = series.name.split(" ", 2)
            by_status[method, route_of(rule), status] += sum(series.counts)
            by_route[method, route_of(rule)].append(series)
        requests = CounterMetricFamily("orderpoint_http_requests", "Requests.", labels=["method", "route", "status"])
        for labels, count in sorted(by_status.items()):
            requests.add_metric(labels, count)
        durations = HistogramMetricFamily(
            "orderpoint_http_request_duration_seconds", "Time until a response starts.", labels=["method", "route"]
        )
        for route, all_series in sorted(by_route.items()):
            counts = accumulate(map(sum, zip(*(series.counts for series in all_series), strict=True)))
            buckets = list(zip(_BUCKET_LABELS, counts, strict=True))
            durations.add_metric(route, buckets, sum(series.seconds for series in all_series))
        yield from (requests, durations)


def route_of(rule: str) -> str:
    """Return Flask's URL rule as the OpenAPI document writes it, such as /v1/jobs/{id} for /v1/jobs/<job_id>."""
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
    """Return all metrics in Prometheus's text format."""
    return generate_latest(requests) + generate_latest(_StoreCollector(monitor))
