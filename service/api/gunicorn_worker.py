"""gunicorn's threaded worker, with bounds on slow callers and an answer for those who wait at SIGTERM."""

import contextlib
import socket
from types import FrameType
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

from orderpoint.service.api.backend import Backend
from orderpoint.service.api.pace import PacedSocket

# A file far past the limit still gets its 413. An endless body is cut off.
_DISCARDED_BEYOND_LIMIT = 2**31


class Worker(ThreadWorker):  # type: ignore[misc]
    metrics_slot = 0

    def run(self) -> None:
        self._backend: Backend = self.wsgi.extensions["orderpoint"]
        self._backend.metrics.use_slot(self.metrics_slot)
        super().run()

    def handle(self, conn: Any) -> Any:
        """Serves one request in a thread, and returns whether the connection stays open."""
        if not isinstance(conn.sock, PacedSocket):
            conn.sock = PacedSocket.adopt(conn.sock)
        conn.sock.begin_request(self._backend.settings.transfer_timeout_seconds)
        stays_open = super().handle(conn)
        if not stays_open:
            self._hear_out(conn.sock)
        return stays_open

    def _hear_out(self, caller: PacedSocket) -> None:
        """Many clients read no answer until they have sent everything, and would see a broken pipe, not a refusal."""
        left = 2 * self._backend.settings.max_upload_bytes + _DISCARDED_BEYOND_LIMIT
        with contextlib.suppress(OSError):
            caller.shutdown(socket.SHUT_WR)
            while left > 0 and (block := caller.recv(65536)):
                left -= len(block)
        # Otherwise gunicorn would wait for this caller again, and in the loop that serves all the others.
        with contextlib.suppress(OSError):
            caller.shutdown(socket.SHUT_RD)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        # Put off, since a signal handler must take no lock.
        self.method_queue.defer(self._backend.finish_watch.release_all)
