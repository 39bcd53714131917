"""Runs the API, the workers, or both with an embedded server."""

import contextlib
import errno
import ipaddress
import logging
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import click
import redis
import requests

from orderpoint.service.command.embedded import EmbeddedServer
from orderpoint.service.command.supervisor import Child, Supervisor
from orderpoint.settings.environment import Settings, SettingsError, load_settings
from orderpoint.settings.machine import usable_cores
from orderpoint.workers.logs import set_up_logs
from orderpoint.workers.store.connection import Connection
from orderpoint.workers.store.health import Monitor
from orderpoint.workers.store.permissions import missing_permissions

_log = logging.getLogger("orderpoint")
# The engine needs no BLAS threads. By default, glibc keeps a heap for each of the API's many threads, and it
# returns every large array to the kernel only to ask for the memory again.
_TUNING = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "2",
    "MALLOC_MMAP_THRESHOLD_": str(2**23),
    "MALLOC_TRIM_THRESHOLD_": str(2**25),
}


def run(address: tuple[str, int] | None, *, workers: bool, data_dir: Path | None = None) -> None:
    """Run the service's processes until a signal says to stop.

    The API runs if there is an `address`, as a host and a port, and a worker runs if `workers` is true. With a
    `data_dir`, an embedded server keeps the jobs there, unless the settings name a Redis.
    """
    settings = _settings(needs_redis=data_dir is None)
    set_up_logs(settings)
    os.umask(0o077)
    if settings.redis_url:
        _check_permissions(settings)

    with contextlib.ExitStack() as cleanup:
        listener = cleanup.enter_context(_listen(*address, settings)) if address else None
        embedded = EmbeddedServer(data_dir, settings, cleanup) if data_dir and not settings.redis_url else None
        supervisor = cleanup.enter_context(Supervisor())
        environment = _TUNING | dict(os.environ)
        if embedded:
            embedded.start(supervisor)
            environment["ORDERPOINT_REDIS_URL"] = embedded.url
        children = [_api(listener, environment)] if listener else []
        supervisor.start(children + ([_worker(environment)] if workers else []))

        url = listener and _url_of(listener)
        announced = False
        while supervisor.tend():
            if embedded:
                embedded.tend()
            if not announced and (not url or _responds(url + ("/readyz" if embedded else "/healthz"))):
                _log.info(f"Orderpoint is ready at {url}" if url else "The worker is starting")
                announced = True
        _log.info("Stopping")


def check_worker() -> None:
    """Raise ClickException unless a worker on this host has reported to Redis recently."""
    try:
        live = Monitor(Connection(_settings(needs_redis=True))).has_worker_on(socket.gethostname())
    except redis.RedisError as error:
        raise click.ClickException(f"Redis is not answering: {error}") from None
    if not live:
        raise click.ClickException("No worker on this host is live.")


def _check_permissions(settings: Settings) -> None:
    # If Redis cannot be reached, start anyway: the processes wait for it, as they do in any later outage.
    with contextlib.suppress(redis.RedisError):
        if missing := missing_permissions(Connection(settings)):
            raise click.ClickException(missing)


def _settings(*, needs_redis: bool) -> Settings:
    try:
        settings = load_settings()
    except SettingsError as error:
        raise click.ClickException(str(error)) from None
    if needs_redis and not settings.redis_url:
        raise click.ClickException("Set ORDERPOINT_REDIS_URL, or run `orderpoint serve`, which has its own server.")
    return settings


def _api(listener: socket.socket, environment: dict[str, str]) -> Child:
    command = [
        sys.executable,
        "-P",
        "-m",
        "gunicorn",
        "--config",
        "python:orderpoint.service.api.gunicorn_config",
    ]
    command += ["--bind", f"fd://{listener.fileno()}", "--no-control-socket", "--log-level", "warning"]
    tuning = {"POLARS_MAX_THREADS": str(min(usable_cores(), 4))}
    return Child("api", command, tuning | environment, (listener.fileno(),))


def _worker(environment: dict[str, str]) -> Child:
    command = [sys.executable, "-P", "-m", "celery", "--quiet", "--app", "orderpoint.workers.main", "worker"]
    command += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    # Celery's own environment variables would override our settings.
    own = {name: value for name, value in environment.items() if not name.startswith("CELERY_")}
    # The worker logs to standard error. What Celery prints to standard output would break the log's format.
    return Child("worker", command, {"POLARS_MAX_THREADS": "1", "C_FORCE_ROOT": "1"} | own, stdout=subprocess.DEVNULL)


def _listen(host: str, port: int, settings: Settings) -> socket.socket:
    """Return a listening socket. The supervisor holds it, so callers wait through a restart of the API."""
    try:
        found = socket.getaddrinfo(host.strip("[]") or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    except (OSError, UnicodeError):
        raise click.ClickException(f"The host {host} is not known.") from None
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    if not (settings.api_keys or settings.allow_unauthenticated or ipaddress.ip_address(address[0]).is_loopback):
        raise click.ClickException(
            f"Without API keys, anyone who can reach {host} could use the service. "
            "Set ORDERPOINT_API_KEYS=name:secret, or ORDERPOINT_ALLOW_UNAUTHENTICATED=true."
        )
    # After a kill -9, the old processes take a moment to exit.
    for _ in range(15):
        try:
            return socket.create_server(address, family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise click.ClickException(
                    f"Cannot listen on {host}:{port}: {os.strerror(error.errno or 0)}."
                ) from None
            time.sleep(0.1)
    raise click.ClickException(f"Port {port} on {host} is already in use. Stop what uses it, or use --port.")


def _url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _responds(url: str) -> bool:
    with contextlib.suppress(requests.RequestException), requests.Session() as session:
        session.trust_env = False  # a proxy must not be used to reach our own API
        return session.get(url, timeout=2).ok
    return False
