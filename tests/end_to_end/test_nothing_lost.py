"""Whatever is killed, a batch ends with every row once, equal to an undisturbed run."""

import pytest

from orderpoint.workers.store.connection import BROKER_PREFIX
from tests.disturbance import CHUNKS, ROWS, SETTINGS, caught_mid_chunk, outcome, start_batch
from tests.items import EXAMPLE_1
from tests.running import RedisServer, Service, eventually, is_alive, worker

QUEUE = f"{BROKER_PREFIX}batches"


@pytest.fixture(scope="module")
def serve():
    # Several tests wait for a lease to end. It is still long enough that a busy machine does not lose one by chance.
    with Service(lease_seconds=4, **SETTINGS) as running:
        yield running


@pytest.fixture(scope="module")
def undisturbed(serve):
    found = outcome(serve, start_batch(serve))
    assert found[:3] == ("succeeded", ROWS, 0)
    return found


def pool_of(running, size=2):
    def pool():
        children = running.family("celery")[1:]
        return len(children) == size and children

    return eventually(pool, what="the pool")


def test_a_pool_process_is_killed(serve, undisturbed):
    job, pool, retries = start_batch(serve), pool_of(serve), serve.metrics()["retries_total"]
    with caught_mid_chunk(serve, job, pool):
        pool[0].kill()
    assert outcome(serve, job) == undisturbed
    assert serve.metrics()["retries_total"] == retries + 1
    assert all(line.startswith("{") for line in serve.log.splitlines())


def test_a_whole_worker_is_killed(serve, undisturbed):
    job = start_batch(serve)
    with caught_mid_chunk(serve, job, pool_of(serve)):
        for process in serve.family("celery"):
            process.kill()
    assert outcome(serve, job) == undisturbed


def test_redis_is_killed(serve, undisturbed):
    job = start_batch(serve)
    with caught_mid_chunk(serve, job, pool_of(serve)):
        serve.family("valkey")[0].kill()
    assert outcome(serve, job) == undisturbed


def test_all_of_serve_is_killed(serve, undisturbed):
    job, everyone = start_batch(serve), serve.process.children(recursive=True)
    with caught_mid_chunk(serve, job, pool_of(serve)):
        item = serve.post("/v1/policies", json=EXAMPLE_1).json()
        serve.kill()
        eventually(lambda: not any(map(is_alive, everyone)), what="the orphans to go")
    serve.start()
    assert outcome(serve, job) == undisturbed
    assert serve.finished(item)["result"]["order_quantity"] == 44


def test_messages_are_lost(serve, undisturbed):
    job = start_batch(serve)
    with caught_mid_chunk(serve, job, pool_of(serve)):
        assert len(serve.redis.rpop(QUEUE, 3)) == 3
    assert outcome(serve, job) == undisturbed


def test_messages_are_delivered_twice(serve, undisturbed):
    job = start_batch(serve)
    with caught_mid_chunk(serve, job, pool_of(serve)):
        messages = serve.redis.lrange(QUEUE, 0, -1)
        serve.redis.rpush(QUEUE, *messages)
        solved = serve.metrics()["rows_solved_total"] - serve.get(job["links"]["self"]).json()["rows_solved"]
    assert outcome(serve, job) == undisturbed
    assert serve.metrics()["rows_solved_total"] == solved + ROWS


def test_an_operators_redis_is_killed_and_a_stalled_chunk_runs_twice(undisturbed):
    with (
        RedisServer("--appendonly", "yes") as server,
        Service("api", redis_url=server.url, **SETTINGS) as api,
        worker(server.url, lease_seconds=2) as stalled,
    ):
        job = start_batch(api)
        with caught_mid_chunk(api, job, pool_of(stalled, 1)), worker(server.url) as second:
            eventually(lambda: second.events("part done"), what="the second worker")
            server.kill()
            server.start()
            assert outcome(api, job) == undisturbed
        eventually(lambda: stalled.events("part no longer wanted"), what="the stalled chunk")
        assert outcome(api, job) == undisturbed
        assert 0 < len(stalled.events("part done")) < CHUNKS
