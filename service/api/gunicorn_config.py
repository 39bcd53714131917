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
preload_app = True  # safe while nothing uses polars as it is imported
worker_class = "orderpoint.service.api.gunicorn_worker.Worker"
workers = _settings.api_processes
threads = THREADS
keepalive = 30
graceful_timeout = 3
limit_request_line = 8190
sendfile = False  # it would get round the bounds of PacedSocket


def on_starting(server: Any) -> None:
    set_up_logs(_settings)
    # This warning would quote the malformed line, which may hold a key.
    server.log.error_log.addFilter(lambda record: not str(record.msg).startswith("Invalid request"))
    util.write_error = _write_problem
    gc.freeze()


def pre_fork(server: Any, worker: Any) -> None:
    taken = {other.metrics_slot for other in server.WORKERS.values()}
    worker.metrics_slot = next(slot for slot in count() if slot not in taken)


def _write_problem(client: socket.socket, status: int, reason: str, message: str) -> None:
    """In place of the HTML with which gunicorn answers what it cannot parse."""
    code = "internal_error" if status == 500 else "too_large" if status in (414, 431) else "bad_request"
    document = problem(status, code, f"The request is not valid HTTP: {reason}.")
    body = orjson.dumps(document)
    head = f"HTTP/1.1 {status} {document['title']}\r\nConnection: close\r\n"
    head += f"Content-Type: application/problem+json\r\nContent-Length: {len(body)}\r\n\r\n"
    util.write_nonblock(client, head.encode() + body)
