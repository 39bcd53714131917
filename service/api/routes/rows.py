"""A finished batch's results and failed rows, in pages or whole."""

from collections.abc import Iterator
from itertools import chain, islice

import orjson
import polars as pl
from flask import Blueprint, Response, request

from orderpoint.schemas.layouts.rows import failed_documents, failed_table, result_documents, result_table
from orderpoint.schemas.problems import ProblemError
from orderpoint.schemas.queries import RowsQuery, load_query
from orderpoint.schemas.tables.writers.delimited import write_csv
from orderpoint.schemas.tables.writers.xlsx import WORKSHEET_ROWS, write_xlsx
from orderpoint.service.api.backend import backend
from orderpoint.service.api.queueing import own_job
from orderpoint.service.api.responses import json_response
from orderpoint.workers.store.results import BatchRows

routes = Blueprint("rows", __name__, url_prefix="/v1/jobs/<job_id>")
MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "ndjson": "application/x-ndjson",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_FORMATS = {media_type: name for name, media_type in MEDIA_TYPES.items()}
_QUERY = RowsQuery()


@routes.get("/results")
def get_results(job_id: str) -> Response:
    return _rows(job_id, failed_only=False)


@routes.get("/errors")
def get_errors(job_id: str) -> Response:
    return _rows(job_id, failed_only=True)


def _rows(job_id: str, *, failed_only: bool) -> Response:
    job, query = own_job(job_id), load_query(_QUERY, request.args)
    if not job.has_rows:
        raise ProblemError(409, "not_a_batch", "Only a batch has rows. This job's answer is in its result.")
    if not job.finished:
        raise ProblemError(409, "job_unfinished", "The batch has not finished. Wait for it, or cancel it.")
    form = query.get("format") or _FORMATS[request.accept_mimetypes.best_match(_FORMATS) or MEDIA_TYPES["json"]]
    batch = BatchRows(backend().store, job)
    which, title = ("failed", "errors") if failed_only else ("results", "policies")
    documents, table = (failed_documents, failed_table) if failed_only else (result_documents, result_table)
    headers = {"Cache-Control": "no-store"}

    if form == "json":
        frames = batch.frames(which, int(query.get("cursor", 1)))
        limit = query["limit"]
        items = list(islice(chain.from_iterable(documents(f[: limit + 1], batch.guide) for f in frames), limit + 1))
        cursor = str(items.pop()["row"]) if len(items) > limit else None
        return json_response({"items": items, "next_cursor": cursor}, headers=headers)

    whole: Iterator[pl.DataFrame] = (
        batch.frames(which) if job.rows_failed or not failed_only else iter([batch.no_failures()])
    )
    tables = (table(frame, batch.guide) for frame in whole)
    body: Iterator[bytes]
    if form == "ndjson":
        body = (b"".join(orjson.dumps(row) + b"\n" for row in documents(frame, batch.guide)) for frame in whole)
    elif form == "csv":
        body = write_csv(
            tables, escaped=query["escape"], delimiter=batch.guide.errors_delimiter if failed_only else ","
        )
    elif (count := job.rows_failed if failed_only else job.rows_total) > WORKSHEET_ROWS:
        detail = f"A worksheet holds {WORKSHEET_ROWS:,} rows, and there are {count:,}. Get {request.path}?format=csv."
        raise ProblemError(422, "too_many_rows_for_xlsx", detail)
    else:
        body = write_xlsx(tables, title)
    headers["Content-Disposition"] = f'attachment; filename="{title}-{job.id[:8]}.{form}"'
    # The first block comes before the status line, so that an early failure is still a problem document.
    return Response(chain([next(body)], body), mimetype=MEDIA_TYPES[form], headers=headers)
