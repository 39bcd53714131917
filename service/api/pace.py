"""A socket that gives up on a caller who stalls, whether in sending or in reading."""

import errno
import socket
import struct
import time
from typing import Any, Self

# Bytes a second: a line of 64 kbit/s. Without a least rate, a byte now and then would hold a thread for good.
LEAST_RATE = 8000
_TICK_SECONDS = 1


class StalledError(ConnectionResetError):
    """Of this class so that gunicorn takes it for a caller who went away."""

    def __init__(self) -> None:
        super().__init__(errno.ECONNRESET, "the caller has stalled")


class _Patience:
    """Seconds that waiting uses up, and that bytes earn back at the least rate."""

    def __init__(self, seconds: float) -> None:
        self._most = self.left = seconds

    def count(self, waiting_since: float, moved: int) -> None:
        # Time beyond a tick was spent waiting for a core, which is not the caller's doing.
        waited = min(time.monotonic() - waiting_since, _TICK_SECONDS)
        self.left = min(self.left - waited + moved / LEAST_RATE, self._most)


class PacedSocket(socket.socket):
    """It stays a blocking socket, which the kernel wakes each tick. Python's timeouts cost more calls a request."""

    @classmethod
    def adopt(cls, plain: socket.socket) -> Self:
        paced = cls(plain.family, plain.type, plain.proto, plain.detach())
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            paced.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", _TICK_SECONDS, 0))
        return paced

    def begin_request(self, patience_seconds: float) -> None:
        self._receiving, self._sending = _Patience(patience_seconds), _Patience(patience_seconds)

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if self.gettimeout() is not None:  # gunicorn has set a bound of its own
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
        """Closing will now reset the connection: that frees the kernel's buffers, and cannot pass for a file's end."""
        self.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        self._receiving.left = 0
