"""The routes for one item: its policy, and the comparison of methods."""

from flask import Blueprint, Response, request
from werkzeug.exceptions import ClientDisconnected

from orderpoint.engine.policies.cases import classify
from orderpoint.engine.policies.solve import solve
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.planning.single_item import COMPARISON, POLICY
from orderpoint.planning.slots import REQUEST
from orderpoint.planning.stages import Kind, NewJob
from orderpoint.schemas.comparison import load_comparison
from orderpoint.schemas.item import Item, load_item
from orderpoint.schemas.policy import policy_document
from orderpoint.service.api.backend import backend
from orderpoint.service.api.body import MAX_BODY_BYTES, parse_body
from orderpoint.service.api.problems import ProblemError
from orderpoint.service.api.queueing import accepted, queue, submission
from orderpoint.service.api.responses import json_response

routes = Blueprint("policies", __name__)
# curl's default content type is among these, since a caller who forgets the header still means JSON.
_JSON_TYPES = ("application/json", "application/x-www-form-urlencoded", "")


@routes.post("/v1/policies")
def create_policy() -> Response:
    """Return an item's policy at once, unless it needs the pattern search, which is queued as a job."""
    item = load_item(_json_body())
    cases = classify(item.columns)
    if cases[0][0].method == "pattern_search":
        return _queue(POLICY, item, item.given)
    return json_response(policy_document(item, solve(item.columns, cases)))


@routes.post("/v1/comparisons")
def create_comparison() -> Response:
    """Queue the job that compares the solution methods on one item."""
    item, search = load_comparison(_json_body())
    return _queue(COMPARISON, item, {"item": item.given, "search": vars(search)})


def _queue(kind: Kind, item: Item, checked_request: object) -> Response:
    """Queue a job that stores the request for a worker, unless its Idempotency-Key already has a job."""
    name, stored = REQUEST.holding(checked_request)
    sent, store = submission(item.given.get("sku"), stored), backend().store
    if earlier := store.earlier(sent):
        return accepted(earlier)
    return accepted(queue(NewJob(kind, [(name, stored)]), sent))


def _json_body() -> object:
    environ = request.environ
    media_type = environ.get("CONTENT_TYPE", "").partition(";")[0].strip().lower()
    if media_type not in _JSON_TYPES and not media_type.endswith("+json"):
        raise ProblemError(415, "unsupported_media_type", "Send JSON, as application/json. Files go to /v1/batches.")
    if environ.get("QUERY_STRING"):
        message = "This route takes no query parameters. Put the field in the body."
        if faults := [Fault(name, "unknown_field", message) for name in request.args]:
            raise InvalidInputError(faults)
    try:
        too_long = (request.content_length or 0) > MAX_BODY_BYTES
        body = b"" if too_long else request.stream.read(MAX_BODY_BYTES + 1)
    except OSError:
        raise ClientDisconnected from None
    if too_long or len(body) > MAX_BODY_BYTES:
        raise ProblemError(413, "too_large", "The body is over 64 KiB. Catalogues go to /v1/batches.")
    return parse_body(body)
