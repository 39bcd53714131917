"""Cancel, delete, expiry, a cut upload, and work that can never succeed."""

import socket
import sys
from pathlib import Path

import pytest

from orderpoint.workers.runner import MAX_ATTEMPTS
from tests.disturbance import CATALOGUE, CHUNKS, ROWS, SETTINGS, caught_mid_chunk, start_batch, traces
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.problems import problem_of
from tests.running import RedisServer, Running, Service, eventually


@pytest.fixture(scope="module")
def serve():
    with Service(job_ttl_seconds=4, worker_processes=1, **SETTINGS) as running:
        yield running


def leaves_nothing(serve):
    return eventually(lambda: not traces(serve.redis), what="Redis to be empty")


def test_cancel_keeps_the_finished_rows_and_expiry_leaves_nothing(serve):
    job = start_batch(serve)
    with caught_mid_chunk(serve, job, serve.family("celery")[1:]):
        cancelled = serve.post(job["links"]["cancel"]).json()
    done = cancelled["rows_solved"]
    assert (cancelled["status"], cancelled["summary"]["errors"]) == ("cancelled", {"cancelled": ROWS - done})
    assert [row["status"] for row in serve.rows(job)] == ["ok"] * done + ["error"] * (ROWS - done)
    assert leaves_nothing(serve)
    problem_of(serve.get(job["links"]["self"]), 404, "job_not_found")
    assert [event["job_id"] for event in serve.events("part no longer wanted")].count(job["id"]) == 1
    assert sum(event["solved"] for event in serve.events("part done") if event["job_id"] == job["id"]) == done


def test_delete_with_a_chunk_in_flight_leaves_nothing(serve):
    job = start_batch(serve)
    with caught_mid_chunk(serve, job, serve.family("celery")[1:]):
        assert serve.call("DELETE", job["links"]["self"]).status_code == 204
    eventually(lambda: job["id"] in [event["job_id"] for event in serve.events("part no longer wanted")])
    assert not [name for name in traces(serve.redis) if not name.startswith("celery:")]
    assert leaves_nothing(serve)


def test_a_single_item_waits_for_one_chunk_and_its_key_expires_with_it(serve):
    job = start_batch(serve)
    with caught_mid_chunk(serve, job, serve.family("celery")[1:]):
        item = serve.post("/v1/policies", json=EXAMPLE_1, headers={"Idempotency-Key": "brief"}).json()
        earlier = len(serve.events("part done"))
    serve.finished(job)
    assert item["id"] in [event["job_id"] for event in serve.events("part done")[earlier : earlier + 2]]
    assert leaves_nothing(serve)


@pytest.mark.parametrize("framing", ["length", "chunked", "multipart"])
def test_an_upload_cut_off_half_way_leaves_nothing(serve, framing):
    half = CATALOGUE[: CATALOGUE.index("\n", 100_000) + 1]
    rest = {
        "length": f"Content-Length: 200000\r\n\r\n{half}",
        "chunked": f"Transfer-Encoding: chunked\r\n\r\n{len(half):x}\r\n{half}\r\n",
        "multipart": "Content-Length: 200000\r\nContent-Type: multipart/form-data; boundary=b\r\n\r\n"
        f'--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n{half}',
    }[framing]
    with socket.create_connection(("127.0.0.1", serve.port)) as connection:
        connection.sendall(f"POST /v1/batches?target_fill_rate=0.9 HTTP/1.1\r\nHost: localhost\r\n{rest}".encode())
        connection.shutdown(socket.SHUT_WR)
        assert connection.recv(4096).startswith(b"HTTP/1.1 400")
    assert traces(serve.redis) == set()


def test_work_that_always_crashes_fails_alone_after_a_few_attempts():
    command = [sys.executable, "-m", "celery", "--quiet", "--workdir", str(Path(__file__).parents[3])]
    command += ["--app", "tests.integration.workers.crashing_worker", "worker", "--without-gossip", "--without-mingle"]
    with (
        RedisServer() as server,
        Service("api", redis_url=server.url, **SETTINGS) as api,
        # With so long a lease, only the release after each crash can bring a part back.
        Running(command, redis_url=server.url, worker_processes=2, lease_seconds=3600),
    ):
        comparison = api.post("/v1/comparisons", json={"item": EXAMPLE_2}).json()
        job, size = api.finished(start_batch(api)), ROWS // CHUNKS
        assert (job["status"], job["summary"]["errors"]) == ("succeeded", {"worker_crashed": size})
        assert [row["row"] for row in api.rows(job, "errors")] == list(range(size + 1, 2 * size + 1))
        assert api.finished(comparison)["error"]["code"] == "worker_crashed"
        assert api.metrics()["retries_total"] == 2 * MAX_ATTEMPTS
