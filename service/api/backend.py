"""The objects that the routes share, made once for each app."""

import threading

from flask import current_app

from orderpoint.planning.kinds import KINDS
from orderpoint.service.api.metrics import RequestMetrics
from orderpoint.settings.environment import Settings
from orderpoint.workers.broker import make_celery
from orderpoint.workers.store.connection import Connection
from orderpoint.workers.store.finish_watch import FinishWatch
from orderpoint.workers.store.health import Monitor
from orderpoint.workers.store.jobs import JobStore

THREADS = 256  # in each of the API's processes


class Backend:
    """The settings, the job store, the Celery app, the metrics, and the limits on concurrent work in one process."""

    def __init__(self, settings: Settings) -> None:
        connection = Connection(settings)
        self.settings, self.metrics = settings, RequestMetrics()
        self.store, self.monitor = JobStore(connection, settings, list(KINDS)), Monitor(connection)
        self.finish_watch, self.celery = FinishWatch(connection), make_celery(settings, for_worker=False)
        # Callers who wait for a job may hold only some of the threads. Further callers are answered without waiting.
        self.waiting_room = threading.BoundedSemaphore(THREADS * 3 // 4)
        # Reading a file takes memory and a core, so only two are read at once. Other uploads wait on disk.
        self.file_readers = threading.BoundedSemaphore(2)


def backend() -> Backend:
    """Return the `Backend` of the app that is serving the current request."""
    made: Backend = current_app.extensions["orderpoint"]
    return made
