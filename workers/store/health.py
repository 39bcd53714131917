"""The state of Redis and the workers, for readiness checks, for metrics, and for refusing jobs before Redis is full."""

import time
from dataclasses import dataclass

from orderpoint.workers.store.connection import PREFIX, QUEUES, Connection, job_key

# The shares of Redis's memory limit above which new jobs are refused. The rest lets accepted jobs finish.
_BATCH_SHARE, _SINGLE_SHARE = 0.85, 0.93
# The allocator rounds a large value up by as much as a quarter.
_ROUNDING = 1.25


@dataclass(frozen=True)
class Health:
    """The state of Redis and the workers at one moment. Memory is in bytes."""

    workers: int
    waiting: dict[str, int]  # parts, by queue
    oldest_wait_seconds: dict[str, float]  # by queue: the age of the job whose part has waited longest
    counters: dict[str, int]
    memory_used: int
    memory_limit: int  # 0 for none
    eviction_policy: str


class Monitor:
    """Reads that state from Redis. Every method raises RedisError if Redis cannot be reached."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._redis = connection, connection.redis
        self._room_seen_at = -1.0

    def health(self) -> Health:
        """Return the present state."""
        now = self._now()
        reading = self._redis.pipeline(transaction=False)
        reading.info("memory").zcount(f"{PREFIX}workers", now, "+inf").hgetall(f"{PREFIX}counters")
        for queue in QUEUES:
            reading.zcard(f"{PREFIX}waiting:{queue}").zrange(f"{PREFIX}waiting:{queue}", 0, 0)
        memory, workers, counters, *queues = reading.execute()
        ages = dict.fromkeys(QUEUES, 0.0)
        for queue, first in zip(QUEUES, queues[1::2], strict=True):
            created = first and self._redis.hget(job_key(first[0].decode().partition(":")[0]), "created_at")
            ages[queue] = max(now - int(created), 0) / 1000 if created else 0.0
        return Health(
            workers,
            dict(zip(QUEUES, queues[::2], strict=True)),
            ages,
            {name.decode(): int(count) for name, count in counters.items()},
            memory["used_memory"],
            memory.get("maxmemory", 0),
            memory.get("maxmemory_policy", "noeviction"),
        )

    def has_worker_on(self, host: str) -> bool:
        """Return whether a live worker runs on the host with this name."""
        live = self._redis.zrangebyscore(f"{PREFIX}workers", self._now(), "+inf")
        return any(worker.decode().rpartition(":")[0] == host for worker in live)

    def writable_with_workers(self) -> int:
        """Return the number of live workers. Raise RedisError if Redis does not accept a write."""
        return int(self._connection.run("probe"))

    def has_room_for(self, size: int) -> bool:
        """Return whether Redis has room for a job of `size` bytes, besides what accepted jobs will still write."""
        memory, backlog = self._redis.pipeline(transaction=False).info("memory").hvals(f"{PREFIX}backlog").execute()
        promised, limit = _ROUNDING * (size + sum(map(float, backlog))), memory.get("maxmemory", 0)
        return not limit or bool(memory["used_memory"] + promised < _BATCH_SHARE * limit)

    def has_room_for_single(self) -> bool:
        """Return whether Redis has room for a job of one item. For speed, a yes is reused for 0.2 seconds."""
        if time.monotonic() - self._room_seen_at > 0.2:
            memory = self._redis.info("memory")
            if memory["used_memory"] > _SINGLE_SHARE * memory.get("maxmemory", 0) > 0:
                return False
            self._room_seen_at = time.monotonic()
        return True

    def _now(self) -> int:
        """Return the time by Redis's clock, in milliseconds since 1970."""
        seconds, micros = self._redis.time()
        return int(seconds * 1000 + micros // 1000)
