"""A socket that drops a caller who stalls, whether in sending the request or in reading the response."""

import errno
import socket
import struct
import time
from typing import Any, Self

# In bytes a second, which is 64 kbit/s. With no minimum rate, a byte now and then could hold a thread for ever.
LEAST_RATE = 8000
_TICK_SECONDS = 1


class StalledError(ConnectionResetError):
    """The caller is too slow. As a ConnectionResetError, gunicorn treats it as a caller who has disconnected."""

    def __init__(self) -> None:
        super().__init__(errno.ECONNRESET, "the caller has stalled")


class _WaitAllowance:
    """The seconds that a caller may still keep us waiting. Each LEAST_RATE bytes that move earn one second back."""

    def __init__(self, seconds: float) -> None:
        self._most = self.left = seconds

    def count(self, waiting_since: float, moved: int) -> None:
        """Record one call to the socket, which began at this monotonic time and moved this many bytes."""
        # Any time beyond one tick was spent waiting for a core, which is not the caller's fault.
        waited = min(time.monotonic() - waiting_since, _TICK_SECONDS)
        self.left = min(self.left - waited + moved / LEAST_RATE, self._most)


class PacedSocket(socket.socket):
    """A socket whose `recv` and `sendall` raise StalledError once the caller has been too slow for too long.

    It stays a blocking socket, which the kernel wakes once a second. Python's own timeouts would cost more system calls
    for each request.
    """

    @classmethod
    def adopt(cls, plain: socket.socket) -> Self:
        """Return a paced socket that takes over the connection of a plain one, which can no longer be used."""
        paced = cls(plain.family, plain.type, plain.proto, plain.detach())
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            paced.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", _TICK_SECONDS, 0))
        return paced

    def begin_request(self, patience_seconds: float) -> None:
        """Allow the caller to stall for this many seconds in sending a request, and as many in reading the answer."""
        self._receiving, self._sending = _WaitAllowance(patience_seconds), _WaitAllowance(patience_seconds)

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if self.gettimeout() is not None:  # gunicorn has set its own timeout
            return super().recv(size, flags)
        while self._receiving.left > 0:
            started = time.monotonic()
            try:
                data = super().recv(size, flags)
            except BlockingIOError:
                self._receiving.count(started, 0)
            else:
                self._receiving.count(started, len(data))
                return data
        raise StalledError

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        if self.gettimeout() is not None:
            return super().sendall(data, flags)
        rest = memoryview(data)
        while rest:
            if self._sending.left <= 0:
                self._abandon()
                raise StalledError
            started = time.monotonic()
            try:
                sent = self.send(rest, flags)
            except BlockingIOError:
                sent = 0
            self._sending.count(started, sent)
            rest = rest[sent:]
        return None

    def _abandon(self) -> None:
        """Make closing reset the connection. That frees the kernel's buffers, and cannot look like a file's end."""
        self.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        self._receiving.left = 0
