"""The routes that list, show, cancel and delete the caller's jobs."""

from flask import Blueprint, Response, g, request

from orderpoint.planning.kinds import KINDS
from orderpoint.schemas.queries import STATUSES, jobs_query, load_query
from orderpoint.service.api.backend import backend
from orderpoint.service.api.job_document import job_document
from orderpoint.service.api.problems import ProblemError
from orderpoint.service.api.queueing import after_waiting, own_job
from orderpoint.service.api.responses import json_response

routes = Blueprint("jobs", __name__, url_prefix="/v1/jobs")
_QUERY = jobs_query(KINDS)()


@routes.get("")
def list_jobs() -> Response:
    """Return a page of the caller's jobs, newest first."""
    query = load_query(_QUERY, request.args)
    kinds = [query["kind"]] if "kind" in query else list(KINDS)
    statuses = [query["status"]] if "status" in query else STATUSES
    before = int(query["cursor"]) if "cursor" in query else None
    jobs, position = backend().store.page(g.owner, kinds, statuses, query["limit"], before)
    page = {"items": [job_document(job) for job in jobs], "next_cursor": position and str(position)}
    return json_response(page | {"kinds": list(KINDS)}, headers={"Cache-Control": "no-store"})


@routes.get("/<job_id>")
def get_job(job_id: str) -> Response:
    """Return a job, after any wait that the caller asks for, or a 304 if its ETag is unchanged."""
    job, headers = after_waiting(own_job(job_id))
    headers |= {"Cache-Control": "private, no-cache"} | ({} if job.finished else {"Retry-After": "1"})
    response = json_response(job_document(job), headers=headers)
    response.add_etag()
    if request.if_none_match.contains_weak(response.get_etag()[0] or ""):
        response.status_code = 304
    return response


@routes.post("/<job_id>/cancel")
def cancel_job(job_id: str) -> Response:
    """Stop a job and keep the rows that it has solved."""
    backend().store.cancel(own_job(job_id))
    job = own_job(job_id)
    if job.status != "cancelled":
        raise ProblemError(409, "job_finished", f"The job has {job.status} already, so there is nothing to cancel.")
    return json_response(job_document(job))


@routes.delete("/<job_id>")
def delete_job(job_id: str) -> Response:
    """Stop a job and remove it."""
    backend().store.delete(own_job(job_id))
    response = Response(status=204)
    del response.headers["Content-Type"]
    return response
