"""What the routes that queue work share: idempotency, the message to Celery, and `Prefer: wait`."""

import hashlib
import re
from typing import Any

from flask import Response, after_this_request, g, request

from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.planning.stages import NewJob
from orderpoint.service.api.backend import backend
from orderpoint.service.api.job_document import job_document
from orderpoint.service.api.problems import ProblemError, as_problem
from orderpoint.service.api.responses import json_response, problem_response, store_full
from orderpoint.workers.broker import publish
from orderpoint.workers.logs import request_id
from orderpoint.workers.store.job import Job
from orderpoint.workers.store.jobs import JobGoneError, Submission

MAX_WAIT_SECONDS, MAX_KEY_LENGTH = 30, 255
_WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]{1,20})', re.IGNORECASE)


def submission(name: str | None, *content: bytes) -> Submission:
    """Return who sent the current request, and what identifies it if it is sent again.

    `name` is the job's name. Two requests to one path count as the same if their `content` is the same.
    """
    key = request.headers.get("Idempotency-Key") or None
    if key and len(key) > MAX_KEY_LENGTH:
        message = f"Must be at most {MAX_KEY_LENGTH} characters long."
        raise InvalidInputError([Fault("Idempotency-Key", "too_long", message)])
    fingerprint = hashlib.sha256(b"\n".join([request.path.encode(), *content])).hexdigest()
    return Submission(g.owner, request_id.get() or "", key, fingerprint, name)


def own_job(job_id: str) -> Job:
    """Return the caller's job with this id. Raise JobGoneError if there is none, or if it is someone else's."""
    job = backend().store.get(g.owner, job_id)
    if job is None:
        raise JobGoneError
    return job


def after_waiting(job: Job) -> tuple[Job, dict[str, str]]:
    """Wait for the job to finish, for as long as the request's `Prefer: wait` asks.

    Return the job as it then is, and the Preference-Applied header. There is no header if no wait was asked for, or if
    too many callers are already waiting.
    """
    after_this_request(_vary_by_preference)
    preference = _WAIT.search(request.headers.get("Prefer", ""))
    if not preference:
        return job, {}
    seconds, room = min(int(preference[1]), MAX_WAIT_SECONDS), backend().waiting_room
    if not job.finished:
        if not room.acquire(blocking=False):
            return job, {}
        try:
            job = backend().finish_watch.wait(job.id, lambda: own_job(job.id), seconds)
        finally:
            room.release()
    return job, {"Preference-Applied": f"wait={seconds}"}


def queue(new: NewJob, sent: Submission) -> Job:
    """Store a new job, tell the workers, and return it. Raise a 503 problem if Redis has no room for it."""
    monitor, size = backend().monitor, new.input_bytes + new.output_bytes
    if not (monitor.has_room_for_single() if new.rows is None else monitor.has_room_for(size)):
        raise store_full()
    job, messages = backend().store.create(new, sent)
    publish(backend().celery, messages)
    return job


def _vary_by_preference(response: Any) -> Any:
    response.vary.add("Prefer")
    return response


def accepted(job: Job) -> Response:
    """Return the response to a request that queued a job: its outcome if it ends within the wait, or else a 202."""
    g.job_id = job.id
    job, headers = after_waiting(job)
    location = f"/v1/jobs/{job.id}"
    if not (headers and job.finished):  # there are headers only if a wait was granted
        return json_response(job_document(job), 202, headers | {"Location": location, "Retry-After": "1"})
    if job.has_rows or job.status == "succeeded":
        document = job_document(job) if job.has_rows else job.result
        return json_response(document, 200, headers | {"Location": location})
    if job.status == "failed":
        return problem_response(as_problem(job.error))
    raise ProblemError(409, "job_cancelled", "The job was cancelled before it ended.")
