"""JSON responses, and the problem document for every way in which a request can fail."""

import logging
from typing import Any

import orjson
import redis
from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed
from werkzeug.http import parse_list_header

from orderpoint.messages.errors import InputError
from orderpoint.messages.wording import with_wording
from orderpoint.service.api.disks import disk_problem
from orderpoint.service.api.problems import ProblemError, as_problem, problem
from orderpoint.workers.store.jobs import JobGoneError, KeyReusedError, TooManyJobsError, UploadLostError
from orderpoint.workers.store.permissions import LEAST_RULES, is_forbidden

_log = logging.getLogger(__name__)
_CODES = {400: "bad_request", 404: "not_found", 405: "method_not_allowed", 413: "too_large"}
_DETAILS = {400: "The request is malformed or was cut off.", 404: "There is no such route. See /docs."}
_RETRY_SECONDS = {
    "store_full": 30,
    "data_disk_full": 30,
    "temporary_folder_full": 30,
    "store_forbidden": 30,
    "too_many_jobs": 5,
    "too_many_downloads": 5,
    "store_unavailable": 2,
    "no_workers": 2,
    "job_unfinished": 1,
}


def json_body(document: object) -> bytes:
    """Return a document as JSON. If the request has `Prefer: wording`, each message comes with its code and parts."""
    if "wording" in parse_list_header(request.environ.get("HTTP_PREFER", "")):
        document = with_wording(document)
    return orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE)


def json_response(document: object, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """Return a document as a JSON response."""
    return Response(json_body(document), status, headers, content_type="application/json")


def problem_response(document: dict[str, Any]) -> Response:
    """Return a problem document as a response, with its status and any Retry-After or WWW-Authenticate header."""
    response = json_response(document, document["status"])
    response.content_type = "application/problem+json"
    if document["code"] in _RETRY_SECONDS:
        response.headers["Retry-After"] = str(_RETRY_SECONDS[document["code"]])
    if document["status"] == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def store_full() -> ProblemError:
    """Return the error for a job that Redis has no room for."""
    detail = "Redis is too near its memory limit to take this job. Try later, delete old jobs, or send fewer rows."
    return ProblemError(503, "store_full", detail)


def handle_errors(app: Flask) -> None:
    """Make the app answer every exception with a problem document."""

    @app.errorhandler(Exception)
    def answer(error: Exception) -> Response:
        response = problem_response(_document(error))
        if isinstance(error, MethodNotAllowed):
            response.headers["Allow"] = ", ".join(sorted(error.valid_methods or ()))
        return response


def _document(error: Exception) -> dict[str, Any]:
    """Return the problem document for any exception, and log those that the operator must know about."""
    if document := disk_problem(error):
        return document
    match error:
        case ProblemError():
            return error.document
        case InputError():
            return as_problem(error.document)
        case JobGoneError():
            return problem(404, "job_not_found", "There is no such job. It may have expired or been deleted.")
        case KeyReusedError():
            return problem(422, "idempotency_key_reused", "This Idempotency-Key was used for another request.")
        case TooManyJobsError():
            return problem(429, "too_many_jobs", "You have too many unfinished jobs. Let some finish, or cancel them.")
        case redis.OutOfMemoryError():
            return store_full().document
        case redis.ReadOnlyError():
            return problem(503, "store_unavailable", "Redis is a replica, and takes no writes. Try again shortly.")
        case redis.RedisError() if is_forbidden(error):
            _log.error("Redis refused a command", extra={"facts": {"cause": str(error), "needs": LEAST_RULES}})
            return problem(503, "store_forbidden", "The service's Redis user lacks a permission. Its log says which.")
        case redis.RedisError() | UploadLostError():
            _log.warning("Redis is away", extra={"facts": {"cause": str(error)}})
            return problem(503, "store_unavailable", "Redis is not answering. Try again shortly.")
        case HTTPException(code=int(status)):
            return problem(status, _CODES.get(status, "bad_request"), _DETAILS.get(status, error.description or ""))
    _log.error("request failed", exc_info=error)
    return problem(500, "internal_error", "The service failed. Its log has the cause, under this X-Request-Id.")
