"""A finished job's results and failed rows: in pages, whole, or one in detail."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import orjson
from flask import Blueprint, Response, request

from orderpoint.exports.catalog import LAYOUTS
from orderpoint.exports.job_rows import FAILED_ROWS, JobRows, Selection
from orderpoint.exports.query import ResultsQuery, RowsQuery, excel_dialect, load_rows_query, selection_of
from orderpoint.exports.rows import Failures, Results, row_document
from orderpoint.planning.kinds import KINDS
from orderpoint.service.api.backend import backend
from orderpoint.service.api.downloads import download
from orderpoint.service.api.job_document import job_document
from orderpoint.service.api.problems import ProblemError
from orderpoint.service.api.queueing import own_job
from orderpoint.service.api.responses import json_response
from orderpoint.tables.writers.columns import Dialect
from orderpoint.tables.writers.formats import FORMATS
from orderpoint.tables.writers.xlsx import WORKSHEET_ROWS, write_workbook
from orderpoint.workers.store.job import Job
from orderpoint.workers.store.results import job_rows

routes = Blueprint("rows", __name__, url_prefix="/v1/jobs/<job_id>")
MEDIA_TYPES = {"json": "application/json", "ndjson": "application/x-ndjson"}
MEDIA_TYPES |= {name: form.media_type for name, form in FORMATS.items()}
# By Accept, the first format with a media type wins.
_BY_MEDIA_TYPE = {media_type: name for name, media_type in reversed(MEDIA_TYPES.items())}
_ACCEPTED = [MEDIA_TYPES[name] for name in ("json", "csv", *MEDIA_TYPES)]
_RESULTS_QUERY, _ERRORS_QUERY = ResultsQuery(), RowsQuery()
LEFT_OUT = "Orderpoint-Rows-Left-Out"
_NOT_STORED = {"Cache-Control": "no-store"}

Query = dict[str, Any]


@routes.get("/results")
def get_results(job_id: str) -> Response:
    job, query = own_job(job_id), load_rows_query(_RESULTS_QUERY, request.args)
    rows = _rows_of(job)
    selection = selection_of(query, rows.fields)
    if "layout" in query:
        return _laid_out(job, rows, selection, query)
    results = Results(rows, rows.fields.chosen(query["chosen"]) if "chosen" in query else None)
    if (form := _format(query)) != "json":
        return _whole(job, rows, results, selection, form, query, job.rows_total)

    def page() -> dict[str, Any]:
        start = min(int(query.get("cursor", 1)) - 1, job.rows_total)
        end = start + query["limit"]
        order, total = rows.order(selection, first=end)
        items = list(results.documents(rows.take(order[start:], results.document_names)))
        cursor = str(end + 1) if end < total else None
        return {"items": items, "next_cursor": cursor, "total": total, "fields_offered": list(rows.fields.offered)}

    return _page(page, job.rows_total if selection.filters or selection.sort else min(query["limit"], job.rows_total))


@routes.get("/errors")
def get_errors(job_id: str) -> Response:
    job, query = own_job(job_id), load_rows_query(_ERRORS_QUERY, request.args)
    rows = _rows_of(job)
    failures = Failures(rows)
    if (form := _format(query)) != "json":
        return _whole(job, rows, failures, FAILED_ROWS, form, query, job.rows_failed)

    def page() -> dict[str, Any]:
        order, total = rows.order(FAILED_ROWS)
        order, limit = order.filter(order >= min(int(query.get("cursor", 1)), job.rows_total + 1)), query["limit"]
        items = list(failures.documents(rows.take(order[:limit], failures.document_names)))
        return {"items": items, "next_cursor": str(order[limit]) if len(order) > limit else None, "total": total}

    return _page(page, min(query["limit"], job.rows_failed))


@routes.get("/results/<int:row>")
def get_row(job_id: str, row: int) -> Response:
    job = own_job(job_id)
    rows = _rows_of(job)
    if not 1 <= row <= job.rows_total:
        raise ProblemError(404, "row_not_found", f"The job's rows are numbered from 1 to {job.rows_total:,}.")
    document = row_document(rows, row)
    if job.kind in KINDS and (details := KINDS[job.kind].row_details):
        document |= details(partial(backend().store.data, job.id), *rows.locate(row))
    return json_response(document, headers=_NOT_STORED)


def _rows_of(job: Job) -> JobRows:
    if not job.has_rows:
        raise ProblemError(409, "not_a_batch", "Only a batch or a plan has rows. This job's answer is in its result.")
    if not job.finished:
        raise ProblemError(409, "job_unfinished", "The job has not finished. Wait for it, or cancel it.")
    return job_rows(backend().store, job, KINDS[job.kind].added_columns if job.kind in KINDS else ())


def _format(query: Query) -> str:
    return query.get("format") or _BY_MEDIA_TYPE[request.accept_mimetypes.best_match(_ACCEPTED) or MEDIA_TYPES["json"]]


def _page(make: Callable[[], dict[str, Any]], rows_read: int) -> Response:
    def body() -> Iterator[bytes]:
        yield orjson.dumps(make(), option=orjson.OPT_APPEND_NEWLINE)

    return Response(download(body(), rows_read), content_type=MEDIA_TYPES["json"], headers=_NOT_STORED)


def _whole(
    job: Job, rows: JobRows, view: Results | Failures, selection: Selection, form: str, query: Query, most: int
) -> Response:
    if form == "ndjson":
        frames = rows.frames(selection, view.document_names)
        body: Iterator[bytes] = (
            b"".join(orjson.dumps(row) + b"\n" for row in view.documents(frame)) for frame in frames
        )
        return _attachment(download(body, most), f"{view.title}-{job.id[:8]}", form)
    if form == "xlsx" and (count := _beyond_a_worksheet(rows, selection, most)):
        detail = f"A worksheet holds {WORKSHEET_ROWS:,} rows, and there are {count:,}. Get {request.path}?format=csv."
        raise ProblemError(422, "too_many_rows_for_xlsx", detail)
    dialect = Dialect(query["escape"], rows.guide.errors_delimiter if isinstance(view, Failures) else ",")
    body = FORMATS[form].write(
        view.sheet(selection), excel_dialect(query, rows.guide) if form == "excel_csv" else dialect
    )
    return _attachment(download(body, most), f"{view.title}-{job.id[:8]}", form)


def _laid_out(job: Job, rows: JobRows, selection: Selection, query: Query) -> Response:
    layout, headers = LAYOUTS[query["layout"]], {}
    form = query.get("format") or (asked if (asked := _format(query)) in layout.formats else layout.formats[0])
    if count := _beyond_a_worksheet(rows, selection, job.rows_total):
        detail = f"A layout holds {WORKSHEET_ROWS:,} rows, and there are {count:,}. Take them in parts, with search."
        raise ProblemError(422, "too_many_rows_for_layout", detail)

    def body() -> Iterator[bytes]:
        sheets, front, left_out = layout.set_out(rows, selection, job_document(job))
        if left_out is not None:
            headers[LEFT_OUT] = str(left_out)
        yield from (
            write_workbook(sheets, front)
            if form == "xlsx"
            else FORMATS[form].write(sheets[0], Dialect(query["escape"]))
        )

    response = _attachment(download(body(), job.rows_total), f"{query['layout']}-{job.id[:8]}", form)
    response.headers.update(headers)
    return response


def _beyond_a_worksheet(rows: JobRows, selection: Selection, most: int) -> int | None:
    """How many rows are selected, if that is too many."""
    count = rows.order(replace(selection, sort=None), first=1)[1] if most > WORKSHEET_ROWS else most
    return count if count > WORKSHEET_ROWS else None


def _attachment(body: Iterable[bytes], name: str, form: str) -> Response:
    extension = FORMATS[form].extension if form in FORMATS else form
    headers = _NOT_STORED | {"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    return Response(body, mimetype=MEDIA_TYPES[form], headers=headers)
