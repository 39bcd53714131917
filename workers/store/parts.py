"""Parts of jobs, as workers claim and complete them. A part is a batch's chunk, or the whole of another job."""

from typing import NamedTuple

from orderpoint.schemas.settings import Settings
from orderpoint.workers.store.connection import BROKER_PREFIX, PREFIX, Connection, data_key

# How long a message may take from the store to its queue, and a worker may stay silent.
_GRACE_MS, _ALIVE_MS = 4000, 6000


class Claim(NamedTuple):
    kind: str
    request_id: str
    attempt: int
    input: bytes
    guide: bytes


class PartStore:
    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection, self.lease_seconds = connection, settings.lease_seconds

    def claim(self, job_id: str, part: int) -> Claim | None:
        claimed = self._connection.run("claim", job_id, part, 1000 * self.lease_seconds)
        if claimed is None:
            return None
        # Not through the script, which would copy a chunk twice more.
        stored, guide = self._connection.redis.hmget(data_key(job_id), f"input:{part}", "plan")
        return stored and Claim(claimed[0].decode(), claimed[1].decode(), claimed[2], stored, guide)

    def renew(self, job_id: str, part: int) -> None:
        self._connection.run("lease", f"{job_id}:{part}", 1000 * self.lease_seconds)

    def release(self, job_id: str, part: int) -> None:
        """End the lease now, so that the next sweep queues the part again."""
        self._connection.run("lease", f"{job_id}:{part}", 0)

    def complete(self, job_id: str, part: int, solved: int, failed: int, outcome: dict[str, bytes]) -> bool:
        """`outcome` is a `result` or an `error`; for a chunk, its `results`, `failed` and `tally`."""
        flat = [value for pair in outcome.items() for value in pair]
        return bool(self._connection.run("complete", job_id, part, solved, failed, *flat))

    def sweep(self, worker: str) -> list[tuple[str, str, int]]:
        """The queue, job and part of each message to send again."""
        again = self._connection.run("sweep", worker, BROKER_PREFIX, _GRACE_MS, _ALIVE_MS)
        return [(queue.decode(), job_id.decode(), part) for queue, job_id, part in again]

    def sign_off(self, worker: str) -> None:
        self._connection.redis.zrem(f"{PREFIX}workers", worker)
