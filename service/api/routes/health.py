"""The routes that monitoring calls. Only /metrics needs an API key, so it has a blueprint of its own."""

from flask import Blueprint, Response

from orderpoint.service.api.backend import backend
from orderpoint.service.api.metrics import exposition
from orderpoint.service.api.problems import ProblemError
from orderpoint.service.api.responses import json_response

routes = Blueprint("health", __name__)
guarded_routes = Blueprint("metrics", __name__)


@routes.get("/healthz")
def liveness() -> Response:
    """Answer as long as the API is running."""
    return json_response({"status": "ok"})


@routes.get("/readyz")
def readiness() -> Response:
    """Answer with the number of workers, or with a 503 unless Redis takes writes and a worker is running."""
    workers = backend().monitor.writable_with_workers()
    if not workers:
        raise ProblemError(503, "no_workers", "Redis answers, but no worker is running.")
    return json_response({"status": "ok", "workers": workers})


@guarded_routes.get("/metrics")
def metrics() -> Response:
    """Return the metrics in Prometheus's text format."""
    text = exposition(backend().metrics, backend().monitor)
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")
