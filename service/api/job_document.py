"""Converts a stored job to the JSON that the API shows."""

from datetime import UTC, datetime, timedelta
from typing import Any

from orderpoint.exports.result_tables import ERRORS, RESULTS
from orderpoint.planning.kinds import find_kind
from orderpoint.planning.summary import summary_document
from orderpoint.service.api.problems import as_problem
from orderpoint.workers.store.job import Job

_EPOCH = datetime.fromtimestamp(0, UTC)


def job_document(job: Job) -> dict[str, Any]:
    """Return a stored job as the document of `GET /v1/jobs/{id}`."""
    path = f"/v1/jobs/{job.id}"
    links = {"self": path} | ({} if job.finished else {"cancel": f"{path}/cancel"})
    document: dict[str, Any] = {"id": job.id, "kind": job.kind, "name": job.name, "status": job.status}
    for name in ("created_at", "started_at", "finished_at", "expires_at"):
        document[name] = _iso_time(getattr(job, name))
    document |= {"stage": None if job.finished else job.stage, "progress": job.progress}
    document |= {"result": job.result, "error": job.error and as_problem(job.error), "links": links}
    if job.has_rows:
        links |= {table: f"{path}/{table}" for table in (RESULTS, ERRORS, *find_kind(job.kind).tables)}
        if can_be_rerun(job):
            links["rerun"] = f"{path}/rerun"
        document |= {
            "rows_total": job.rows_total,
            "rows_solved": job.rows_solved,
            "rows_failed": job.rows_failed,
        }
        summary = summary_document(job.sums) | job.summary if job.finished else None
        document |= {"parameters": None} | job.description | {"summary": summary}
        if job.later_warnings:
            document["warnings"] = [*document.get("warnings", ()), *job.later_warnings]
    return document


def can_be_rerun(job: Job) -> bool:
    """Return whether a job can run again. One from version 0.1.0 cannot: its parameters and input were not kept."""
    return find_kind(job.kind).rerun is not None and job.status == "succeeded" and "parameters" in job.description


def _iso_time(milliseconds: int | None) -> str | None:
    if milliseconds is None:
        return None
    return (_EPOCH + timedelta(milliseconds=milliseconds)).isoformat(timespec="milliseconds").replace("+00:00", "Z")
