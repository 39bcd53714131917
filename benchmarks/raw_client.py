"""An HTTP client light enough to leave the cores to the server."""

import json
import re
import socket
import time


class RawClient:
    def __init__(self, port: int, path: str, body: object = None, header: str = "Accept: */*") -> None:
        self.socket = socket.create_connection(("127.0.0.1", port))
        content = json.dumps(body) if body else ""
        head = f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{header}\r\n"
        self._request = (
            f"{head}Content-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n{content}".encode()
        )

    def send(self) -> None:
        self.socket.sendall(self._request)

    def receive(self) -> int:
        """The status."""
        received = b""
        while more := self.socket.recv(65536):
            received += more
            head, ended, body = received.partition(b"\r\n\r\n")
            length = re.search(rb"Content-Length: (\d+)", head)
            if ended and length and len(body) >= int(length[1]):
                return int(head[9:12])
        raise ConnectionError("the server closed the connection")

    def time_one(self) -> tuple[int, float]:
        started = time.perf_counter()
        self.send()
        return self.receive(), time.perf_counter() - started
