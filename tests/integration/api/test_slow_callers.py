"""Callers who stall, trickle or send before they read, and those who wait while the service stops."""

import contextlib
import http.client
import json
import socket
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from benchmarks.catalogues import manufacturer
from orderpoint.service.api.downloads import LARGE_AT_ONCE
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.running import Service, eventually

ROWS, LIMIT = 20_000, 30_000_000
BATCHES = "/v1/batches?target_cycle_service_level=0.9"
KEY = "Host: localhost\r\nAuthorization: Bearer secret\r\n"


@pytest.fixture(scope="module")
def serve():
    settings = {"transfer_timeout_seconds": 2, "max_upload_bytes": LIMIT, "chunk_rows": 10_000, "worker_processes": 1}
    with Service(key="secret", api_keys="erp:secret", **settings) as running:
        yield running


def caller(serve, start):
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.settimeout(30)
    connection.connect(("127.0.0.1", serve.port))
    connection.sendall(start.encode())
    return connection


def answer(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return response


def callers_held(serve):
    return [c for c in serve.family("gunicorn")[1].net_connections("tcp") if c.status == psutil.CONN_ESTABLISHED]


def test_stalled_uploads_are_answered_and_closed(serve):
    form = 'Content-Type: multipart/form-data; boundary=b\r\n\r\n--b\r\nContent-Disposition: form-data; name="file"'
    starts = [
        f"POST {BATCHES} HTTP/1.1\r\n{KEY}Content-Length: 9000\r\n\r\nsku",
        f"POST {BATCHES} HTTP/1.1\r\n{KEY}Transfer-Encoding: chunked\r\n\r\n3\r\nsku\r\n",
        f"POST {BATCHES} HTTP/1.1\r\n{KEY}Content-Length: 9000\r\n{form}",
    ]
    with contextlib.ExitStack() as cleanup:
        uploads = [cleanup.enter_context(caller(serve, start)) for start in starts * 10]
        item = cleanup.enter_context(caller(serve, f"POST /v1/policies HTTP/1.1\r\n{KEY}Content-Length: 90\r\n\r\n{{"))
        head = cleanup.enter_context(caller(serve, "GET /healthz HTTP/1.1\r\nHo"))
        assert {json.load(answer(upload))["code"] for upload in uploads} == {"upload_stalled"}
        assert answer(item).status == 400
        assert {connection.recv(1) for connection in (*uploads, head)} == {b""}
        assert serve.post("/v1/policies", json=EXAMPLE_2).ok


@pytest.mark.parametrize(("step", "status"), [(1, 408), (4000, 202)], ids=["a trickle", "a slow line"])
def test_an_upload_must_keep_a_least_rate(serve, step, status):
    body = manufacturer(20).write_csv().encode().ljust(64_000, b"\n")
    with caller(serve, f"POST {BATCHES} HTTP/1.1\r\n{KEY}Content-Length: {len(body)}\r\n\r\n") as connection:
        for start in range(0, 16 * step, step):
            time.sleep(0.2)
            with contextlib.suppress(ConnectionError):
                connection.sendall(body[start : start + step])
        connection.settimeout(1.5 if step == 1 else 30)  # less than the timeout: the trickle was given up on already
        assert answer(connection).status == status


def test_stalled_downloads_take_turns_and_are_cut_off(serve):
    job = serve.finished(serve.submit(manufacturer(ROWS).write_csv(), target_cycle_service_level=0.9))
    request = f"GET {job['links']['results']}?format=ndjson HTTP/1.1\r\n{KEY}\r\n"
    with contextlib.ExitStack() as cleanup:
        stalled = [answer(cleanup.enter_context(caller(serve, request))) for _ in range(LARGE_AT_ONCE)]
        with caller(serve, request) as connection:
            assert answer(connection).status == 200
            assert len(callers_held(serve)) <= LARGE_AT_ONCE  # it began only when another had gone
        eventually(lambda: not callers_held(serve), what="the stalled downloads to be closed")
        for response in stalled:
            with pytest.raises((ConnectionResetError, http.client.IncompleteRead)):
                response.read()
    assert serve.get(job["links"]["results"], params={"format": "csv"}).text.count("\n") == ROWS + 1


@pytest.mark.parametrize(
    ("path", "key", "size", "status"),
    [
        ("/v1/batches?order_cots=5", "secret", LIMIT, 422),
        (BATCHES, "secret", LIMIT + 1, 413),
        (BATCHES, "wrong", LIMIT, 401),
        ("/v1/policies", "secret", LIMIT, 413),
        ("/v1/batch", "secret", LIMIT, 404),
        ("/v1/batches?name=" + "x" * 9000, "secret", LIMIT, 414),
    ],
    ids=["parameter", "size", "key", "item", "route", "address"],
)
def test_a_client_that_sends_everything_first_sees_the_refusal(serve, path, key, size, status):
    request = urllib.request.Request(serve.url + path, b"a" * size, {"Authorization": f"Bearer {key}"})
    with pytest.raises(urllib.error.HTTPError) as refused:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30)
    assert json.load(refused.value)["status"] == status


def test_sigterm_gives_a_waiting_caller_its_job(serve):
    """Last, because it stops the service."""
    worker = serve.family("celery")
    for process in worker:
        process.suspend()
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(serve.post, "/v1/policies", json=EXAMPLE_1, wait=30)
        try:
            [job] = eventually(lambda: serve.get("/v1/jobs", params={"kind": "policy"}).json()["items"])
            serve.process.terminate()
            response = waiting.result()
        finally:
            for process in worker:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.resume()
    assert (response.status_code, response.json()["id"]) == (202, job["id"])
