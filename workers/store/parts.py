"""Parts of jobs, as workers claim, pause and complete them.

Whatever makes parts wait returns the messages to send: for each part, the name of its queue.
"""

from typing import NamedTuple

import orjson

from orderpoint.planning.stages import PartResult
from orderpoint.settings.environment import Settings
from orderpoint.workers.store.connection import BROKER_PREFIX, PREFIX, Connection, data_key
from orderpoint.workers.store.stage_results import job_fields

# How long a message may be on its way into or out of its queue, and a worker may stay silent.
_GRACE_MS, _ALIVE_MS = 1500, 6000


def decoded(messages: list[bytes]) -> list[str]:
    return [queue.decode() for queue in messages]


class Claim(NamedTuple):
    holder: str
    job_id: str
    kind: str
    stage: str
    request_id: str
    part: int  # counted through the whole job
    number: int  # counted within the stage
    attempt: int
    was_paused: bool


class PartStore:
    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection, self.lease_seconds = connection, settings.lease_seconds

    def claim(self, holder: str) -> Claim | None:
        """The part whose turn it is, if any waits."""
        claimed = self._connection.run("claim", holder, 1000 * self.lease_seconds)
        return claimed and Claim(holder, **orjson.loads(claimed))

    def read(self, job_id: str, *names: str) -> list[bytes | None]:
        return list(self._connection.redis.hmget(data_key(job_id), names))

    def checkpoint(self, claim: Claim) -> bytes | None:
        return self.read(claim.job_id, f"checkpoint:{claim.part}")[0] if claim.was_paused else None

    def standing(self, claim: Claim) -> str:
        """`unwanted` once the part is finished or its job has stopped; else `others_wait` or `alone`."""
        return str(self._connection.run("standing", claim.job_id, claim.part).decode())

    def renew(self, claim: Claim) -> None:
        self._connection.run("lease", claim.holder, 1000 * self.lease_seconds)

    def release(self, holder: str) -> None:
        """End the holder's lease now, so that the next sweep queues its part again."""
        self._connection.run("lease", holder, 0)

    def pause(self, claim: Claim, checkpoint: bytes) -> list[str]:
        """No messages if the part has gone to another holder meanwhile."""
        return decoded(self._connection.run("pause", claim.job_id, claim.part, claim.holder, checkpoint))

    def complete(self, claim: Claim, result: PartResult) -> list[str] | None:
        """The messages for the next stage, if this started it. None if the part was no longer wanted."""
        changes = {"fields": job_fields(result, claim.part), "removed": [slot.name for slot in result.removed]}
        summary = orjson.dumps(changes | {"solved": result.solved, "failed": result.failed})
        stored = [value for entry in result.stored for value in entry]
        messages = self._connection.run("complete", claim.job_id, claim.part, summary, *stored)
        return None if messages is None else decoded(messages)

    def sweep(self, worker: str) -> list[str]:
        """The messages to send again."""
        return decoded(self._connection.run("sweep", worker, BROKER_PREFIX, _GRACE_MS, _ALIVE_MS))

    def sign_off(self, worker: str) -> None:
        self._connection.redis.zrem(f"{PREFIX}workers", worker)
