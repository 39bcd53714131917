"""Parts of jobs, as workers claim, pause and complete them.

A method that queues parts returns the messages for its caller to send: for each part, the name of its queue.
"""

from typing import Any, NamedTuple

import orjson

from orderpoint.messages.wording import with_wording
from orderpoint.planning.stages import PartResult
from orderpoint.settings.environment import Settings
from orderpoint.workers.store.connection import BROKER_PREFIX, PREFIX, Connection, data_key

# How long a message may be on its way into or out of its queue, and a worker may stay silent.
_GRACE_MS, _ALIVE_MS = 1500, 6000


def decoded(messages: list[bytes]) -> list[str]:
    """Return a script's reply of messages as the names of their queues."""
    return [queue.decode() for queue in messages]


class Claim(NamedTuple):
    """A part that a turn has leased."""

    holder: str
    job_id: str
    kind: str
    stage: str
    request_id: str
    part: int  # counted through the whole job
    number: int  # counted within the stage
    attempt: int  # from 1. Going on after a pause is not a new attempt
    was_paused: bool


class PartStore:
    """The workers' side of the store."""

    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection, self.lease_seconds = connection, settings.lease_seconds

    def claim(self, holder: str) -> Claim | None:
        """Lease the part whose turn it is, or return None if none is waiting."""
        claimed = self._connection.run("claim", holder, 1000 * self.lease_seconds)
        return claimed and Claim(holder, **orjson.loads(claimed))

    def read(self, job_id: str, *names: str) -> list[bytes | None]:
        """Return what a job has stored under each of these names, or None."""
        return list(self._connection.redis.hmget(data_key(job_id), names))

    def checkpoint(self, claim: Claim) -> bytes | None:
        """Return what the part saved when it was last paused, if it was."""
        return self.read(claim.job_id, f"checkpoint:{claim.part}")[0] if claim.was_paused else None

    def standing(self, claim: Claim) -> str:
        """Return whether a running part should go on.

        The answer is "unwanted" if another turn has finished the part, or its job has ended. Otherwise it is
        "others_wait" if another job is waiting for a worker, and "alone" if none is.
        """
        return str(self._connection.run("standing", claim.job_id, claim.part).decode())

    def renew(self, claim: Claim) -> None:
        """Extend the part's lease to `lease_seconds` from now."""
        self._connection.run("lease", claim.holder, 1000 * self.lease_seconds)

    def release(self, holder: str) -> None:
        """End the holder's lease now, so that the next sweep queues its part again."""
        self._connection.run("lease", holder, 0)

    def pause(self, claim: Claim, checkpoint: bytes) -> list[str]:
        """Save a checkpoint and queue the part again. Return its message, or none if the holder has lost the part."""
        return decoded(self._connection.run("pause", claim.job_id, claim.part, claim.holder, checkpoint))

    def complete(self, claim: Claim, result: PartResult) -> list[str] | None:
        """Record a part's result. Return the next stage's messages if that starts now, or None for an unwanted part."""
        changes = {"fields": _job_fields(result, claim.part), "removed": [slot.name for slot in result.removed]}
        outcome = orjson.dumps(changes | {"solved": result.solved, "failed": result.failed})
        stored = [value for entry in result.stored for value in entry]
        messages = self._connection.run("complete", claim.job_id, claim.part, outcome, *stored)
        return None if messages is None else decoded(messages)

    def sweep(self, worker: str) -> list[str]:
        """Record that this worker is alive, and return the messages for parts whose lease ended or message was lost."""
        return decoded(self._connection.run("sweep", worker, BROKER_PREFIX, _GRACE_MS, _ALIVE_MS))

    def sign_off(self, worker: str) -> None:
        """Remove a worker that is stopping from the list of live workers."""
        self._connection.redis.zrem(f"{PREFIX}workers", worker)


def _job_fields(result: PartResult, part: int) -> dict[str, str]:
    """Return what a part's result adds to its job's hash, as `Job.from_hash` and the scripts read it."""
    documents: dict[str, Any] = {f"summary:{name}": value for name, value in result.summary.items()}
    documents |= {f"parts:{stage}": count for stage, count in result.part_counts.items()}
    # The number is padded, so that warnings sort in the order of the parts.
    optional = {"result": result.answer, "error": result.error, f"warnings:{part:09}": result.warnings}
    documents |= {name: with_wording(value) for name, value in optional.items() if value}
    fields = {name: orjson.dumps(value).decode() for name, value in documents.items()}
    return fields | ({"back_to": result.back_to} if result.back_to else {})
