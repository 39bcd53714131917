"""gunicorn's threaded worker, changed to drop stalled callers, and to answer waiting callers at SIGTERM."""

import contextlib
import socket
from types import FrameType
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

from orderpoint.service.api.backend import Backend
from orderpoint.service.api.pace import PacedSocket

# The further bytes that are read and discarded, so that a file far over the limit still gets its 413.
_DISCARDED_BEYOND_LIMIT = 2**31


class Worker(ThreadWorker):  # type: ignore[misc]
    """One process of the API. `metrics_slot` is its slot in the request counts that the processes share."""

    metrics_slot = 0

    def run(self) -> None:
        self._backend: Backend = self.wsgi.extensions["orderpoint"]
        self._backend.metrics.use_slot(self.metrics_slot)
        super().run()

    def handle(self, conn: Any) -> Any:
        """Serve one request in a thread, and return whether the connection stays open."""
        if not isinstance(conn.sock, PacedSocket):
            conn.sock = PacedSocket.adopt(conn.sock)
        conn.sock.begin_request(self._backend.settings.transfer_timeout_seconds)
        stays_open = super().handle(conn)
        if not stays_open:
            self._drain(conn.sock)
        return stays_open

    def _drain(self, caller: PacedSocket) -> None:
        """Read and discard the rest of a request before its connection is closed.

        Many clients read no answer until they have sent everything. They would see a broken pipe, and not the refusal.
        """
        left = 2 * self._backend.settings.max_upload_bytes + _DISCARDED_BEYOND_LIMIT
        with contextlib.suppress(OSError):
            caller.shutdown(socket.SHUT_WR)
            while left > 0 and (block := caller.recv(65536)):
                left -= len(block)
        # Otherwise gunicorn would wait for this caller again, in the main loop, which holds up all other callers.
        with contextlib.suppress(OSError):
            caller.shutdown(socket.SHUT_RD)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Begin to stop, and end the wait of every caller who is waiting for a job."""
        super().handle_exit(sig, frame)
        # This is deferred, because a signal handler must not take a lock.
        self.method_queue.defer(self._backend.finish_watch.release_all)
