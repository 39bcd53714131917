"""The connection to Redis, the names of its keys, and the scripts that change them atomically.

Under PREFIX:

    job:<id>                        hash: the fields of a Job
    data:<id>                       hash: its input and what its stages have stored; for an unfinished part,
                                    attempts:<part>, holder:<part> and checkpoint:<part>
    index:<owner>:<kind>:<status>   sorted set of job ids, by creation
    idempotency:<owner>:<digest>    hash: a job's id and its request's fingerprint
    waiting:<queue>                 sorted set of <id>:<part>, by the time it began to wait
    turns:<queue>                   sorted set of the owners of waiting parts, by their last turn
    turns:<queue>:<owner>           sorted set of that owner's jobs, likewise
    ready:<id>                      sorted set of that job's waiting parts
    leases                          sorted set of <id>:<part>, by the end of the lease
    backlog                         hash: the bytes that each unfinished job may still write
    expiring                        index entries to remove, by time
    workers, counters               for readiness and metrics
    celery:*                        the broker's own
    ended                           not a key but a channel, on which the id of each job that ends is published
"""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from orderpoint.settings.environment import Settings

PREFIX = "orderpoint:v1:"
BROKER_PREFIX = PREFIX + "celery:"
QUEUES = ("singles", "batches")  # for jobs of one item, which go first, and for batches and plans


def job_key(job_id: str) -> str:
    """Return the key of the hash that holds a job's fields."""
    return f"{PREFIX}job:{job_id}"


def data_key(job_id: str) -> str:
    """Return the key of the hash that holds a job's input and what its stages have stored."""
    return f"{PREFIX}data:{job_id}"


class Connection:
    """A Redis client, `redis`, with the Lua scripts in scripts/ registered on it."""

    def __init__(self, settings: Settings) -> None:
        timeout = settings.redis_timeout_seconds
        # There are no retries, so that a caller waits for only one timeout when Redis cannot be reached.
        self.redis: Any = redis.Redis.from_url(
            settings.redis_url,
            socket_timeout=timeout,
            socket_connect_timeout=timeout,
            retry=Retry(NoBackoff(), 0),
            max_connections=10_000,
            protocol=2,
        )
        sources = {
            path.name: path.read_text()
            for path in (files(__package__) / "scripts").iterdir()
            if path.name.endswith(".lua") and not path.name.startswith(".")
        }
        common = sources.pop("common.lua")
        self._scripts = {name: self.redis.register_script(common + source) for name, source in sources.items()}

    def run(self, script: str, *arguments: str | bytes | int) -> Any:
        """Run a script, named without its .lua, and return its reply. PREFIX is added as its first argument."""
        return self.write(lambda: self._scripts[f"{script}.lua"](args=[PREFIX, *arguments]))

    def write(self, command: Callable[[], Any]) -> Any:
        """Return the result of a function that writes to Redis. After a failover, reconnect and call it again."""
        try:
            return command()
        except redis.ReadOnlyError:
            # After a failover the old connections lead to a replica, and the address to the new primary.
            self.redis.connection_pool.disconnect(inuse_connections=False)
            return command()
