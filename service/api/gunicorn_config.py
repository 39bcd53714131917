"""gunicorn's settings and hooks."""

import gc
import socket
from itertools import count
from typing import Any

import orjson
from gunicorn import util

from orderpoint.service.api.backend import THREADS
from orderpoint.service.api.problems import problem
from orderpoint.settings.environment import load_settings
from orderpoint.workers.logs import set_up_logs

_settings = load_settings()

wsgi_app = "orderpoint.service.api.app:create_app()"
preload_app = True  # the fork is safe only as long as no module runs Polars while it is being imported
worker_class = "orderpoint.service.api.gunicorn_worker.Worker"
workers = _settings.api_processes
threads = THREADS
keepalive = 30
graceful_timeout = 3
limit_request_line = 8190
sendfile = False  # sendfile would bypass the time limits of PacedSocket


def on_starting(server: Any) -> None:
    """Set up logs and error responses in gunicorn's master process, before it forks."""
    set_up_logs(_settings)
    # This warning would quote the malformed line, which may hold a key.
    server.log.error_log.addFilter(lambda record: not str(record.msg).startswith("Invalid request"))
    util.write_error = _write_problem
    gc.freeze()


def pre_fork(server: Any, worker: Any) -> None:
    """Give a new worker the first slot of the shared request counts that no live worker has."""
    taken = {other.metrics_slot for other in server.WORKERS.values()}
    worker.metrics_slot = next(slot for slot in count() if slot not in taken)


def _write_problem(client: socket.socket, status: int, reason: str, message: str) -> None:
    """Answer a request that gunicorn cannot parse with a problem document, in place of gunicorn's HTML."""
    code = "internal_error" if status == 500 else "too_large" if status in (414, 431) else "bad_request"
    document = problem(status, code, f"The request is not valid HTTP: {reason}.")
    body = orjson.dumps(document)
    head = f"HTTP/1.1 {status} {document['title']}\r\nConnection: close\r\n"
    head += f"Content-Type: application/problem+json\r\nContent-Length: {len(body)}\r\n\r\n"
    util.write_nonblock(client, head.encode() + body)
