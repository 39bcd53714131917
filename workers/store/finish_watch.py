"""Wakes the callers who wait for a job to end. One subscription serves a whole process."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable

import redis

from orderpoint.workers.store.connection import PREFIX, Connection
from orderpoint.workers.store.job import Job

# Redis does not repeat an announcement that was missed, so waiting callers also poll the job.
_LOOK_AGAIN_SECONDS = 1


class FinishWatch:
    """Lets threads wait for jobs to finish, by listening to the channel on which the scripts announce that."""

    def __init__(self, connection: Connection) -> None:
        self._redis = connection.redis
        self._lock = threading.Lock()
        self._waiting: dict[str, set[threading.Event]] = defaultdict(set)
        self._listener: threading.Thread | None = None
        self._released = False

    def release_all(self) -> None:
        """End every wait at once, and any later wait too. Call this when the process is stopping."""
        self._released = True
        self._wake(None)

    def wait(self, job_id: str, read: Callable[[], Job], seconds: float) -> Job:
        """Return the job once it has finished, or as it is after this many seconds. `read` fetches the job."""
        deadline, woken = time.monotonic() + seconds, threading.Event()
        with self._lock:
            self._waiting[job_id].add(woken)
            if self._listener is None:  # started on first use, because a thread would not survive gunicorn's fork
                self._listener = threading.Thread(target=self._listen, daemon=True)
                self._listener.start()
        try:
            while not (job := read()).finished and (left := deadline - time.monotonic()) > 0 and not self._released:
                woken.wait(min(left, _LOOK_AGAIN_SECONDS))
                woken.clear()
            return job
        finally:
            with self._lock:
                self._waiting[job_id].discard(woken)
                if not self._waiting[job_id]:
                    del self._waiting[job_id]

    def _listen(self) -> None:
        while True:
            try:
                with self._redis.pubsub() as subscription:
                    subscription.subscribe(f"{PREFIX}ended")
                    while True:
                        if message := subscription.get_message(timeout=30):
                            self._wake(message["data"].decode() if message["type"] == "message" else None)
                        else:
                            subscription.ping()  # keeps an idle connection from being dropped unseen
            except (redis.RedisError, OSError):
                time.sleep(0.5)

    def _wake(self, job_id: str | None) -> None:
        """Wake the callers who wait for this job, or all callers if there is no id.

        All are woken when the subscription begins, because a job may have finished before then.
        """
        with self._lock:
            for events in self._waiting.values() if job_id is None else [self._waiting.get(job_id, set())]:
                for event in events:
                    event.set()
