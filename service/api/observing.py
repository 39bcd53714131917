"""Gives each request an id, logs it, and counts it in the metrics."""

import logging
import os
import re
import time

from flask import Flask, Response, g, request

from orderpoint.service.api.access import ANYONE
from orderpoint.service.api.metrics import RequestMetrics
from orderpoint.workers.logs import request_id

_log = logging.getLogger("orderpoint.requests")
_PLAIN_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)
_POLLED = ("jobs", "metrics")  # the blueprints whose routes callers poll


def observe(app: Flask, metrics: RequestMetrics) -> None:
    """Add the hooks that identify, log and count requests. A caller's X-Request-Id is kept if it is short and plain."""

    @app.before_request
    def start() -> None:
        environ = request.environ
        environ["orderpoint.started"] = time.perf_counter()
        sent = environ.get("HTTP_X_REQUEST_ID")
        request_id.set(sent if sent and _PLAIN_ID.fullmatch(sent) else os.urandom(8).hex())

    @app.after_request
    def finish(response: Response) -> Response:
        served = request._get_current_object()  # type: ignore[attr-defined]
        seconds = time.perf_counter() - served.environ["orderpoint.started"]
        status, rule = response.status_code, served.url_rule
        response.headers.add("X-Request-Id", request_id.get() or "")
        response.headers.add("X-Content-Type-Options", "nosniff")
        metrics.record(served.method if rule else "other", rule.rule if rule else "unmatched", status, seconds)
        # Health checks and successful polls are so frequent that they are logged only at the debug level.
        routine = served.blueprint == "health" or (
            served.blueprint in _POLLED and served.method == "GET" and status < 400
        )
        level = logging.DEBUG if routine else logging.INFO
        if _log.isEnabledFor(level):
            facts = {
                "method": served.method,
                "path": served.path,
                "status": status,
                "ms": round(1000 * seconds, 1),
            }
            facts |= {name: g.get(name) for name in ("owner", "job_id") if g.get(name, ANYONE) != ANYONE}
            _log.log(level, "request", extra={"facts": facts})
        return response
