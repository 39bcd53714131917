"""A job, as the API shows it."""

from datetime import UTC, datetime, timedelta
from typing import Any

from orderpoint.schemas.policy import COSTS
from orderpoint.workers.kinds.chunk import CURRENT_TOTALS
from orderpoint.workers.store.job import Job

_EPOCH = datetime.fromtimestamp(0, UTC)


def job_document(job: Job) -> dict[str, Any]:
    path = f"/v1/jobs/{job.id}"
    links = {"self": path} | ({} if job.finished else {"cancel": f"{path}/cancel"})
    document: dict[str, Any] = {"id": job.id, "kind": job.kind, "name": job.name, "status": job.status}
    for name in ("created_at", "started_at", "finished_at", "expires_at"):
        document[name] = _moment(getattr(job, name))
    document |= {"stage": None if job.finished else job.stage, "progress": job.progress}
    document |= {"result": job.result, "error": job.error, "links": links}
    if job.has_rows:
        links |= {"results": f"{path}/results", "errors": f"{path}/errors"}
        document |= {
            "rows_total": job.rows_total,
            "rows_solved": job.rows_solved,
            "rows_failed": job.rows_failed,
        }
        document |= (
            {"parameters": None} | job.shown | {"summary": _summary(job.sums) | job.summary if job.finished else None}
        )
    return document


def _moment(milliseconds: int | None) -> str | None:
    if milliseconds is None:
        return None
    return (_EPOCH + timedelta(milliseconds=milliseconds)).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _summary(sums: dict[str, float]) -> dict[str, Any]:
    compared = int(sums.get("rows_compared", 0))
    summary: dict[str, Any] = {name: sums.get(name, 0.0) for name in COSTS}
    summary |= {name: sums[name] if compared else None for name in CURRENT_TOTALS} | {"rows_compared": compared}
    for group in ("warnings", "errors"):
        summary[group] = {name.partition(".")[2]: int(n) for name, n in sums.items() if name.startswith(f"{group}.")}
    return summary
