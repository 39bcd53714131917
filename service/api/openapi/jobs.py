"""Describes the routes for jobs, and those for monitoring the service."""

from orderpoint.planning.kinds import KINDS
from orderpoint.schemas.documents.jobs import Job, JobPage, Status
from orderpoint.schemas.queries import jobs_query
from orderpoint.service.api.openapi.common import (
    ID,
    KEY,
    PREFER,
    TEXT,
    Json,
    accepted,
    json_answer,
    operation,
    parameter,
)
from orderpoint.service.api.routes.reruns import PARAMETERS


def job_paths() -> Json:
    page = {"200": json_answer("Newest first.", JobPage)}
    job = {"200": json_answer("The job, with an ETag.", Job), "304": {"description": "Unchanged."}}
    if_none_match = parameter("If-None-Match", "header", "An ETag from before.")
    cancelled = {"200": json_answer("The cancelled job.", Job)}
    removed = {"204": {"description": "Removed."}}
    return {
        "/v1/jobs": {
            "get": operation(
                "listJobs", "Your jobs", page, (422, 503), parameters=[{"in": "query", "schema": jobs_query(KINDS)}]
            )
        },
        "/v1/jobs/{id}": {
            "get": operation("getJob", "A job in any state", job, (404, 503), parameters=[ID, PREFER, if_none_match]),
            "delete": operation("deleteJob", "Stop a job and remove it", removed, (404, 503), parameters=[ID]),
        },
        "/v1/jobs/{id}/rerun": {
            "post": operation(
                "rerunJob",
                "A new job on the same input, with another catalogue target",
                {"200": json_answer("The new job, if it ended within the wait.", Job)} | accepted(),
                (404, 409, 422, 429, 503),
                description="It replaces an earlier catalogue target, or else a default target or stockout cost.",
                parameters=[ID, PREFER, KEY, *(parameter(name, "query", about) for name, about in PARAMETERS.items())],
            )
        },
        "/v1/jobs/{id}/cancel": {
            "post": operation(
                "cancelJob", "Stop a job, keeping finished rows", cancelled, (404, 409, 503), parameters=[ID]
            )
        },
    }


def monitoring_paths() -> Json:
    fine = {"200": json_answer("It is.", Status)}
    metrics = {"200": {"description": "Prometheus's text format.", "content": {"text/plain": {"schema": TEXT}}}}
    probes = {
        "/healthz": operation("getLiveness", "Whether the API is up", fine, (), security=[]),
        "/readyz": operation("getReadiness", "Whether Redis and a worker are up", fine, (503,), security=[]),
    }
    for probe in probes.values():
        del probe["responses"]["401"]
    operations = probes | {"/metrics": operation("getMetrics", "Metrics", metrics, ())}
    return {path: {"get": get} for path, get in operations.items()}
