"""Jobs, as the API makes, reads and stops them. The store is the truth; Celery carries only ids."""

import hashlib
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import orjson

from orderpoint.schemas.settings import Settings
from orderpoint.workers.store.connection import PREFIX, Connection, data_key, job_key
from orderpoint.workers.store.job import Job

_STAGING_SECONDS = 60


class KeyReusedError(Exception):
    """The idempotency key belongs to another request."""


class TooManyJobsError(Exception):
    pass


class StagingLostError(Exception):
    """Redis lost some of a batch's chunks before the job was made."""


@dataclass(frozen=True)
class Submission:
    owner: str
    request_id: str
    idempotency_key: str | None
    fingerprint: str
    name: str | None

    @property
    def stored_key(self) -> str | None:
        if self.idempotency_key is None:
            return None
        return f"{PREFIX}idempotency:{self.owner}:{hashlib.sha256(self.idempotency_key.encode()).hexdigest()}"


class JobStore:
    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection, self._redis, self._settings = connection, connection.redis, settings

    def create(self, kind: str, submission: Submission, request: bytes) -> tuple[Job, bool]:
        """The job, and whether it is new."""
        return self._commit({"id": uuid.uuid4().hex, "kind": kind, "parts": 1}, submission, request)

    def create_batch(
        self,
        submission: Submission,
        guide: bytes,
        chunks: Iterable[bytes],
        rows: int,
        description: dict[str, Any],
    ) -> tuple[Job, bool]:
        job_id, parts = uuid.uuid4().hex, 0
        self._stage(job_id, "plan", guide)
        for chunk in chunks:
            self._stage(job_id, f"input:{parts}", chunk)
            parts += 1
        fields = {"id": job_id, "kind": "batch", "parts": parts, "rows_total": rows}
        return self._commit(fields | {"description": orjson.dumps(description).decode()}, submission, b"")

    def earlier(self, submission: Submission) -> Job | None:
        """The job that this request has made already, if any."""
        if submission.stored_key is None:
            return None
        job_id, fingerprint = self._redis.hmget(submission.stored_key, "id", "fingerprint")
        if job_id and fingerprint.decode() != submission.fingerprint:
            raise KeyReusedError
        return self.get(submission.owner, job_id.decode()) if job_id else None

    def get(self, owner: str, job_id: str) -> Job | None:
        stored = self._redis.hgetall(job_key(job_id))
        return Job.from_hash(stored) if stored.get(b"owner") == owner.encode() else None

    def page(
        self, owner: str, kinds: Sequence[str], statuses: Sequence[str], limit: int, before: int | None
    ) -> tuple[list[Job], int | None]:
        """The newest jobs before a position, and the position at which to go on."""
        reading = self._redis.pipeline()
        for index in (f"{PREFIX}index:{owner}:{kind}:{status}" for kind in kinds for status in statuses):
            reading.zrevrangebyscore(index, "+inf" if before is None else f"({before}", "-inf", 0, limit + 1, True)
        entries = sorted(
            ((position, job_id) for found in reading.execute() for job_id, position in found), reverse=True
        )
        for _, job_id in entries[:limit]:
            reading.hgetall(job_key(job_id.decode()))
        jobs = [Job.from_hash(stored) for stored in reading.execute() if stored]
        next_position = int(entries[limit - 1][0]) if len(entries) > limit else None
        return [job for job in jobs if job.status in statuses], next_position

    def cancel(self, job: Job) -> None:
        self._connection.run("stop", job.id, "cancel")

    def delete(self, job: Job) -> None:
        self._connection.run("stop", job.id, "delete")

    def data(self, job_id: str, *names: str) -> list[bytes | None]:
        return list(self._redis.hmget(data_key(job_id), names))

    def _stage(self, job_id: str, name: str, value: bytes) -> None:
        key = data_key(job_id)
        self._redis.pipeline().hset(key, name, value).expire(key, _STAGING_SECONDS).execute()

    def _commit(self, fields: dict[str, Any], submission: Submission, request: bytes) -> tuple[Job, bool]:
        fields |= {"owner": submission.owner, "request_id": submission.request_id, "name": submission.name}
        fields |= {"idempotency_key": submission.stored_key, "ttl_ms": 1000 * self._settings.job_ttl_seconds}
        given = orjson.dumps({name: str(value) for name, value in fields.items() if value is not None})
        outcome, flat = self._connection.run(
            "create", given, self._settings.max_unfinished_jobs, submission.fingerprint, request
        )
        refusals = {
            b"key_reused": KeyReusedError,
            b"too_many": TooManyJobsError,
            b"incomplete": StagingLostError,
        }
        if outcome in refusals:
            raise refusals[outcome]
        return Job.from_hash(dict(zip(flat[::2], flat[1::2], strict=True))), outcome == b"created"
