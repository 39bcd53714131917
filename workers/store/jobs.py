"""Jobs, as the API makes, reads and stops them. All their state is in the store, and none is in Celery."""

import hashlib
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import orjson

from orderpoint.messages.wording import with_wording
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import GUIDE, REQUEST
from orderpoint.planning.stages import NewJob
from orderpoint.settings.environment import Settings
from orderpoint.workers.store.connection import PREFIX, Connection, data_key, job_key
from orderpoint.workers.store.job import Job
from orderpoint.workers.store.parts import decoded

# A job's data is uploaded before the job is made. It expires this long after the last upload if the job never is.
_UPLOAD_SECONDS = 60


class KeyReusedError(Exception):
    """The idempotency key belongs to another request."""


class TooManyJobsError(Exception):
    """The owner has reached the limit of unfinished jobs."""


class JobGoneError(Exception):
    """The job does not exist: it may have been deleted, or have expired, while it was being read."""


class UploadLostError(Exception):
    """Redis lost some of a job's data before the job was made."""


_NOT_CREATED = {b"key_reused": KeyReusedError, b"too_many": TooManyJobsError, b"incomplete": UploadLostError}


@dataclass(frozen=True)
class Submission:
    """Who sent a request, and what tells it from other requests."""

    owner: str
    request_id: str
    idempotency_key: str | None
    fingerprint: str  # a hash of the request, which shows whether an idempotency key came with the same one before
    name: str | None  # that the caller gave the job

    @property
    def stored_key(self) -> str | None:
        """The Redis key under which the idempotency key is recorded, if the request has one."""
        if self.idempotency_key is None:
            return None
        return f"{PREFIX}idempotency:{self.owner}:{hashlib.sha256(self.idempotency_key.encode()).hexdigest()}"


class JobStore:
    """The API's side of the store. Unfinished jobs of all the `kinds` count towards an owner's limit."""

    def __init__(self, connection: Connection, settings: Settings, kinds: Sequence[str]) -> None:
        self._connection, self._redis, self._settings, self._kinds = connection, connection.redis, settings, kinds

    def create(self, new: NewJob, submission: Submission) -> tuple[Job, list[str]]:
        """Store a job. Return it, with the messages to send for it: none, if this request had made it already."""
        job_id, part_counts, entries = uuid.uuid4().hex, new.part_counts, dict(new.small_inputs)
        # One item's request goes with the script, which saves a trip to Redis.
        request, uploaded = entries.pop(REQUEST.name, b""), 0
        for name, value in chain(entries.items(), new.chunks):
            self._connection.write(partial(self._upload, data_key(job_id), name, value))
            uploaded += 1
        fields = {
            "id": job_id,
            "kind": new.kind.name,
            "queue": "singles" if new.kind.urgent else "batches",
            "stages": " ".join(part_counts),
            **{f"parts:{stage}": count for stage, count in part_counts.items()},
            "rows_total": new.rows,
            "description": new.description and orjson.dumps(with_wording(new.description)).decode(),
            "owner": submission.owner,
            "request_id": submission.request_id,
            "name": submission.name,
            "idempotency_key": submission.stored_key,
            "ttl_ms": 1000 * self._settings.job_ttl_seconds,
        }
        conditions = {
            "kinds": self._kinds,
            "most_unfinished": self._settings.max_unfinished_jobs,
            "fingerprint": submission.fingerprint,
            "uploaded": uploaded,
            "reserved": new.output_bytes,
        }
        given = {name: str(value) for name, value in fields.items() if value is not None}
        outcome, flat, messages = self._connection.run("create", orjson.dumps(given), orjson.dumps(conditions), request)
        if outcome in _NOT_CREATED:
            raise _NOT_CREATED[outcome]
        return Job.from_hash(dict(zip(flat[::2], flat[1::2], strict=True))), decoded(messages)

    def earlier(self, submission: Submission) -> Job | None:
        """Return the job that this request has made already, if any. Raises KeyReusedError."""
        if submission.stored_key is None:
            return None
        job_id, fingerprint = self._redis.hmget(submission.stored_key, "id", "fingerprint")
        if job_id and fingerprint.decode() != submission.fingerprint:
            raise KeyReusedError
        return self.get(submission.owner, job_id.decode()) if job_id else None

    def get(self, owner: str, job_id: str) -> Job | None:
        """Return a job, or None if there is none with this id or it has another owner."""
        stored = self._redis.hgetall(job_key(job_id))
        return Job.from_hash(stored) if stored.get(b"owner") == owner.encode() else None

    def page(
        self, owner: str, kinds: Sequence[str], statuses: Sequence[str], limit: int, before: int | None
    ) -> tuple[list[Job], int | None]:
        """Return up to `limit` of an owner's jobs, newest first, and the `before` of the next page if there is one.

        `before` is a time of creation, in microseconds since 1970.
        """
        reading = self._redis.pipeline(transaction=False)  # a full Redis 7.0 refuses a transaction, even of reads
        for index in (f"{PREFIX}index:{owner}:{kind}:{status}" for kind in kinds for status in statuses):
            reading.zrevrangebyscore(index, "+inf" if before is None else f"({before}", "-inf", 0, limit + 1, True)
        entries = sorted(
            ((position, job_id) for found in reading.execute() for job_id, position in found), reverse=True
        )
        entries = list(dict.fromkeys(entries))  # a job that changed state meanwhile is in two indexes
        for _, job_id in entries[:limit]:
            reading.hgetall(job_key(job_id.decode()))
        jobs = [Job.from_hash(stored) for stored in reading.execute() if stored]
        next_position = int(entries[limit - 1][0]) if len(entries) > limit else None
        return [job for job in jobs if job.status in statuses], next_position

    def cancel(self, job: Job) -> None:
        """End a job if it is unfinished. The rows that it has solved are kept."""
        self._connection.run("stop", job.id, "cancel")

    def delete(self, job: Job) -> None:
        """Cancel a job if it is unfinished, and remove it with all its data."""
        self._connection.run("stop", job.id, "delete")

    def data(self, job_id: str) -> JobData:
        """Return a job's data. Reading it raises JobGoneError once the job has been deleted or has expired."""

        def read(*names: str) -> list[bytes | None]:
            found = list(self._redis.hmget(data_key(job_id), names))
            if not any(found) and not any(self._redis.hmget(data_key(job_id), GUIDE.names)):
                raise JobGoneError
            return found

        return JobData(read)

    def _upload(self, key: str, name: str, value: bytes) -> None:
        # Not through a script, which would copy the value twice more.
        self._redis.pipeline().hset(key, name, value).expire(key, _UPLOAD_SECONDS).execute()
