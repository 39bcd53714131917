"""The connection to Redis, the names of its keys, and the scripts that change them atomically.

Under PREFIX:

    job:<id>                        hash: the fields of a Job
    data:<id>                       hash: its input, what its stages have stored, and attempts:<part>
    index:<owner>:<kind>:<status>   sorted set of job ids, by creation
    idempotency:<owner>:<digest>    hash: a job's id and its request's fingerprint
    waiting:<queue>                 sorted set of <id>:<part>, by the time its message was sent
    leases                          sorted set of <id>:<part>, by the end of the lease
    reached                         for each queue, the sending time of the newest part claimed
    backlog                         hash: each unfinished batch's unsolved rows
    expiring                        index entries to remove, by time
    workers, counters               for readiness and metrics
    celery:*                        the broker's own
"""

from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from orderpoint.schemas.settings import Settings

PREFIX = "orderpoint:v1:"
BROKER_PREFIX = PREFIX + "celery:"
QUEUES = ("singles", "batches")


def job_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}"


def data_key(job_id: str) -> str:
    return f"{PREFIX}data:{job_id}"


class Connection:
    def __init__(self, settings: Settings) -> None:
        timeout = settings.redis_timeout_seconds
        # No retries, so that a Redis that is away costs a caller one timeout.
        self.redis: Any = redis.Redis.from_url(
            settings.redis_url,
            socket_timeout=timeout,
            socket_connect_timeout=timeout,
            retry=Retry(NoBackoff(), 0),
            max_connections=10_000,
            protocol=2,
        )
        sources = {path.name: path.read_text() for path in (files(__package__) / "scripts").iterdir()}
        common = sources.pop("common.lua")
        self._scripts = {name: self.redis.register_script(common + source) for name, source in sources.items()}

    def run(self, script: str, *arguments: str | bytes | int, client: Any = None) -> Any:
        return self._scripts[f"{script}.lua"](args=[PREFIX, *arguments], client=client)
