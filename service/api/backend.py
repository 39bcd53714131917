"""What the routes work with, made once for each app."""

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

THREADS = 256


class Backend:
    def __init__(self, settings: Settings) -> None:
        connection = Connection(settings)
        self.settings, self.metrics = settings, RequestMetrics()
        self.store, self.monitor = JobStore(connection, settings, list(KINDS)), Monitor(connection)
        self.finish_watch, self.celery = FinishWatch(connection), make_celery(settings, for_worker=False)
        # Waiting callers may hold only some of the threads. The rest of them are answered at once.
        self.waiting_room = threading.BoundedSemaphore(THREADS * 3 // 4)
        # Reading a file takes memory and a core, so others wait their turn on disk.
        self.file_readers = threading.BoundedSemaphore(2)


def backend() -> Backend:
    made: Backend = current_app.extensions["orderpoint"]
    return made
