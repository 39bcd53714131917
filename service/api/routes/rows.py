"""The routes that give a finished job's result tables, in pages or whole, and one row in detail."""

from collections.abc import Iterator
from functools import partial

from flask import Blueprint, Response, request

from orderpoint.exports.job_rows import JobRows
from orderpoint.exports.query import load_rows_query
from orderpoint.exports.result_tables import ERRORS, RESULTS, TableRequest, query_schema, table_names
from orderpoint.exports.rows import row_document
from orderpoint.planning.kinds import KINDS, find_kind
from orderpoint.planning.stages import FinishedJob
from orderpoint.service.api.backend import backend
from orderpoint.service.api.downloads import download
from orderpoint.service.api.job_document import job_document
from orderpoint.service.api.problems import ProblemError
from orderpoint.service.api.queueing import own_job
from orderpoint.service.api.responses import json_body, json_response
from orderpoint.tables.writers.formats import FORMATS
from orderpoint.workers.store.job import Job

routes = Blueprint("rows", __name__, url_prefix="/v1/jobs/<job_id>")
MEDIA_TYPES = {"json": "application/json", "ndjson": "application/x-ndjson"}
MEDIA_TYPES |= {name: form.media_type for name, form in FORMATS.items()}
# The further result tables that some kinds of job make, by name.
STAGE_TABLES = {name: table for kind in KINDS.values() for name, table in kind.tables.items()}
LEFT_OUT = "Orderpoint-Rows-Left-Out"
# Where two formats have one media type, Accept means the first.
_BY_MEDIA_TYPE = {media_type: name for name, media_type in reversed(MEDIA_TYPES.items())}
_ACCEPTED = [MEDIA_TYPES[name] for name in ("json", "csv", *MEDIA_TYPES)]
_NOT_STORED = {"Cache-Control": "no-store"}


def get_table(table: str, job_id: str) -> Response:
    """Return a page of the named table as JSON, or all of it as a file in another format."""
    stored, query = own_job(job_id), load_rows_query(query_schema(table), request.args)
    job = _finished(stored)
    if table not in table_names(job):
        raise ProblemError(404, "not_found", f"A {job.kind.name} has no table of {table}.")
    wanted = TableRequest(job, table, query)
    accepted = _BY_MEDIA_TYPE[request.accept_mimetypes.best_match(_ACCEPTED) or MEDIA_TYPES["json"]]
    if wanted.layout and accepted not in wanted.layout.formats:
        accepted = wanted.layout.formats[0]
    file_format = query.get("format", accepted)
    if file_format == "json":
        body = download(_page(wanted), wanted.rows_read_for_page)
        return Response(body, content_type=MEDIA_TYPES["json"], headers=_NOT_STORED)

    wanted.check_size(file_format, f"{request.path}?format=csv")
    body = download(wanted.blocks(file_format), wanted.most_rows)
    extension = FORMATS[file_format].extension if file_format in FORMATS else file_format
    name = f"{query.get('layout', wanted.view.title)}-{stored.id[:8]}.{extension}"
    headers = _NOT_STORED | {"Content-Disposition": f'attachment; filename="{name}"'}
    if wanted.rows_left_out is not None:
        headers[LEFT_OUT] = str(wanted.rows_left_out)
    return Response(body, mimetype=MEDIA_TYPES[file_format], headers=headers)


for _table in (RESULTS, ERRORS, *STAGE_TABLES):
    routes.add_url_rule(f"/{_table}", f"get_{_table}", partial(get_table, _table))


@routes.get("/results/<int:row>")
def get_row(job_id: str, row: int) -> Response:
    """Return one result row, numbered from 1, with the item that it was solved from."""
    job = _finished(own_job(job_id))
    rows = JobRows.of(job)
    if not 1 <= row <= rows.guide.rows:
        raise ProblemError(404, "row_not_found", f"The job's rows are numbered from 1 to {rows.guide.rows:,}.")
    details = job.kind.row_details(job.data, *rows.locate(row)) if job.kind.row_details else {}
    return json_response(row_document(rows, row) | details, headers=_NOT_STORED)


def _finished(job: Job) -> FinishedJob:
    if not job.has_rows:
        raise ProblemError(409, "not_a_batch", "Only a batch or a plan has rows. This job's answer is in its result.")
    if not job.finished:
        raise ProblemError(409, "job_unfinished", "The job has not finished. Wait for it, or cancel it.")
    return FinishedJob(find_kind(job.kind), backend().store.data(job.id), job_document(job))


def _page(wanted: TableRequest) -> Iterator[bytes]:
    """Yield the page as JSON. As a generator, it does no work until `download` has given it its turn."""
    yield json_body(wanted.page())
