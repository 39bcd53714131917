"""The worker: `celery --app orderpoint.workers.main worker` loads this module."""

import contextlib
import logging
import os
import socket
import warnings
from functools import partial
from typing import Any

import redis
from celery import bootsteps, signals
from celery.exceptions import SecurityWarning

from orderpoint.settings.environment import load_settings
from orderpoint.workers.broker import TASK, make_celery, publish
from orderpoint.workers.logs import set_up_logs
from orderpoint.workers.runner import Runner
from orderpoint.workers.store.connection import Connection
from orderpoint.workers.store.health import Monitor
from orderpoint.workers.store.parts import PartStore

_log = logging.getLogger(__name__)
# Celery warns root about pickle, which is off, and would do so outside our log format.
warnings.simplefilter("ignore", SecurityWarning)
_settings = load_settings()
_connection = Connection(_settings)
_parts = PartStore(_connection, _settings)
app = make_celery(_settings, for_worker=True)
_runner = Runner(_parts, partial(publish, app))


@app.task(name=TASK, bind=True)
def run_part(task: Any, *_: object) -> None:
    """Run the part of a job whose turn is next.

    Messages that were queued in format 1 have arguments that name a part. They are ignored, and that part waits for its
    turn like any other.
    """
    _runner.take_turn(task.request.id)


@signals.setup_logging.connect
def _use_our_logs(**_: Any) -> None:
    set_up_logs(_settings)


@signals.task_failure.connect
def _release_at_once(task_id: str, **_: Any) -> None:
    """Release a part after an exception or the death of a pool process, without waiting for its lease to end."""
    with contextlib.suppress(redis.RedisError):
        _parts.release(task_id)


class Sweeper(bootsteps.StartStopStep):
    """Sweeps once a second while the worker is consuming.

    A sweep records that this worker is alive, and sends a new message for each part that the store says needs one.
    """

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None
    _last_error: str | None = None

    @property
    def _worker(self) -> str:
        return f"{socket.gethostname()}:{os.getpid()}"

    def start(self, parent: Any) -> None:
        with contextlib.suppress(redis.RedisError):
            if (policy := Monitor(_connection).health().eviction_policy) != "noeviction":
                _log.warning(
                    "Redis may drop jobs: set maxmemory-policy to noeviction",
                    extra={"facts": {"policy": policy}},
                )
        self._sweep()
        self._timer = parent.timer.call_repeatedly(1, self._sweep)

    def stop(self, parent: Any) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
            with contextlib.suppress(redis.RedisError):
                _parts.sign_off(self._worker)

    shutdown = stop

    def _sweep(self) -> None:
        try:
            again = _parts.sweep(self._worker)
        except redis.RedisError as error:
            if str(error) != self._last_error:  # log each error once, and not every second
                _log.error("the sweep failed", extra={"facts": {"cause": str(error)}})
            self._last_error = str(error)
            return
        self._last_error = None
        if again:
            _log.warning("parts queued again", extra={"facts": {"count": len(again)}})
            publish(app, again)


app.steps["consumer"].add(Sweeper)
