"""Parts of jobs, as workers claim and complete them."""

from typing import Any, NamedTuple, TypeAlias

import orjson

from orderpoint.schemas.settings import Settings
from orderpoint.workers.store.connection import BROKER_PREFIX, PREFIX, Connection, data_key
from orderpoint.workers.store.outcome import Outcome

# How long a message may take from the store to its queue, and a worker may stay silent.
_GRACE_MS, _ALIVE_MS = 4000, 6000

Message: TypeAlias = tuple[str, str, int]  # a queue, a job and a part


def decoded(messages: list[Any]) -> list[Message]:
    return [(queue.decode(), job_id.decode(), part) for queue, job_id, part in messages]


class Claim(NamedTuple):
    job_id: str
    part: int  # counted through the whole job
    kind: str
    stage: str
    request_id: str
    number: int  # counted within the stage
    attempt: int


class PartStore:
    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection, self.lease_seconds = connection, settings.lease_seconds

    def claim(self, job_id: str, part: int) -> Claim | None:
        claimed = self._connection.run("claim", job_id, part, 1000 * self.lease_seconds)
        if claimed is None:
            return None
        kind, stage, request_id, number, attempt = claimed
        return Claim(job_id, part, kind.decode(), stage.decode(), request_id.decode(), number, attempt)

    def read(self, job_id: str, *names: str) -> list[bytes | None]:
        return list(self._connection.redis.hmget(data_key(job_id), names))

    def is_wanted(self, claim: Claim) -> bool:
        """Whether the part is still unfinished."""
        return bool(self._connection.redis.hexists(data_key(claim.job_id), f"attempts:{claim.part}"))

    def renew(self, job_id: str, part: int) -> None:
        self._connection.run("lease", f"{job_id}:{part}", 1000 * self.lease_seconds)

    def release(self, job_id: str, part: int) -> None:
        """End the lease now, so that the next sweep queues the part again."""
        self._connection.run("lease", f"{job_id}:{part}", 0)

    def complete(self, claim: Claim, outcome: Outcome) -> list[Message] | None:
        """The messages for the next stage, if this started it. None if the part was no longer wanted."""
        counted = {"solved": outcome.solved, "failed": outcome.failed}
        summary = orjson.dumps(counted | {"fields": outcome.job_fields(claim.part), "removed": outcome.removed})
        stored = [value for pair in outcome.stored.items() for value in pair]
        messages = self._connection.run("complete", claim.job_id, claim.part, summary, *stored)
        return None if messages is None else decoded(messages)

    def sweep(self, worker: str) -> list[Message]:
        """The messages to send again."""
        return decoded(self._connection.run("sweep", worker, BROKER_PREFIX, _GRACE_MS, _ALIVE_MS))

    def sign_off(self, worker: str) -> None:
        self._connection.redis.zrem(f"{PREFIX}workers", worker)
