"""Redis is down, frozen, full, failed over, or behind a password, an ACL and TLS."""

import shutil
import subprocess

import numpy as np
import pytest
import redis

from benchmarks.catalogues import normal_per_unit
from orderpoint.settings.environment import Settings
from orderpoint.workers.broker import make_celery
from orderpoint.workers.store.connection import BROKER_PREFIX, Connection
from orderpoint.workers.store.permissions import LEAST_RULES, missing_permissions
from tests.conftest import need
from tests.files import as_csv
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.problems import problem_of
from tests.running import RedisServer, Service, eventually, worker


@pytest.fixture(scope="module")
def pair():
    with RedisServer() as server, Service(redis_url=server.url, redis_timeout_seconds=1) as service:
        yield server, service


@pytest.mark.parametrize("trouble", ["down", "frozen"])
def test_closed_forms_go_on_and_the_rest_recovers(pair, trouble):
    server, service = pair
    assert service.post("/v1/policies", json=EXAMPLE_1, wait=30).status_code == 200
    stop, resume = (server.kill, server.start) if trouble == "down" else (server.process.suspend, server.process.resume)
    stop()
    try:
        assert service.post("/v1/policies", json=EXAMPLE_2).json()["order_quantity"] == 97
        assert (service.get("/healthz").status_code, service.metrics()["redis_up"]) == (200, 0)
        for response in (
            service.post("/v1/policies", json=EXAMPLE_1),
            service.post("/v1/batches", data=as_csv()),
            service.get("/v1/jobs"),
            service.get("/readyz"),
        ):
            problem_of(response, 503, "store_unavailable")
            assert response.headers["Retry-After"].isdigit()
    finally:
        resume()
    assert service.post("/v1/policies", json=EXAMPLE_1, wait=30).json()["order_quantity"] == 44
    assert eventually(lambda: service.get("/readyz").ok)


def test_near_its_limit_new_batches_are_refused_and_accepted_ones_finish():
    catalogue, jobs = normal_per_unit(20_000).write_csv(), []
    with RedisServer("--maxmemory", "16mb") as server, Service("api", redis_url=server.url) as api:
        while (response := api.post("/v1/batches", data=catalogue)).status_code == 202 and len(jobs) < 30:
            jobs.append(response.json())
        problem_of(response, 503, "store_full")
        with worker(server.url):
            assert [api.finished(job)["rows_solved"] for job in jobs] == [20_000] * len(jobs) != []
        assert not server.client.info("errorstats").get("errorstat_OOM")
        for job in jobs:
            api.call("DELETE", job["links"]["self"])
        assert api.post("/v1/batches", data=catalogue).status_code == 202


def test_failing_rows_with_long_kept_cells_stay_within_what_was_admitted():
    rng = np.random.default_rng(13)
    rows = [[rng.bytes(200).hex(), rng.bytes(200).hex(), 1] for _ in range(2000)]
    catalogue, jobs = as_csv(rows, ["Notes", "order_cost", "annual_demand"]), []
    query = {
        "keep": "Notes",
        "holding_cost": 1,
        "lead_time_days": 7,
        "distribution": "poisson",
        "target_fill_rate": 0.9,
    }
    with RedisServer("--maxmemory", "12mb") as server, Service("api", redis_url=server.url) as api:
        while (response := api.post("/v1/batches", data=catalogue, params=query)).status_code == 202:
            jobs.append(response.json())
        problem_of(response, 503, "store_full")

        # Something else now fills Redis, before any worker has started.
        server.client.config_set("maxmemory", 1)
        server.client.delete(f"{BROKER_PREFIX}batches")
        with worker(server.url) as working:
            assert [api.finished(job)["rows_failed"] for job in jobs] == [2000] * len(jobs) != []
            assert api.get("/readyz").ok
            assert not working.events("restarting a process that died")
        assert server.client.info("memory")["used_memory"] < 12 * 2**20
        listed = api.get("/v1/jobs").json()["items"]
        assert [api.call("DELETE", job["links"]["self"]).status_code for job in listed] == [204] * len(jobs)


def test_after_a_failover_the_service_finds_the_new_primary(tmp_path):
    def listening(name):
        return RedisServer("--unixsocket", str(tmp_path / name))

    # The link stands for the name that an operator points at the primary.
    address = tmp_path / "primary"
    address.symlink_to("old")
    with listening("old") as old, listening("new") as new, Service(redis_url=f"unix://{address}") as service:
        assert service.post("/v1/policies", json=EXAMPLE_1, wait=30).status_code == 200
        old.client.replicaof("127.0.0.1", new.port)
        problem_of(service.get("/readyz"), 503, "store_unavailable")
        address.unlink()
        address.symlink_to("new")
        assert service.post("/v1/policies", json=EXAMPLE_1, wait=30).json()["order_quantity"] == 44
        assert eventually(lambda: service.get("/readyz").ok)


def test_the_least_permissions_are_enough_and_a_missing_one_is_named():
    with RedisServer() as server:
        server.client.execute_command("ACL SETUSER stock on >pa/ss@word", *LEAST_RULES.split())
        url = f"redis://127.0.0.1:{server.port}/2?username=stock&password=pa%2Fss%40word"
        with Service(redis_url=url) as service:
            assert service.post("/v1/policies", json=EXAMPLE_1, wait=30).json()["order_quantity"] == 44
            job = service.finished(service.submit(as_csv()))
            assert (len(service.rows(job)), len(service.get("/v1/jobs").json()["items"])) == (4, 2)
            assert (service.metrics()["redis_up"], service.call("DELETE", job["links"]["self"]).status_code) == (1, 204)
            assert server.client.acl_log() == []

            server.client.execute_command("ACL SETUSER stock -info resetchannels")
            problem_of(service.post("/v1/batches", data=as_csv()), 503, "store_forbidden")
            server.client.execute_command("ACL SETUSER stock +info -zcount -zrange")
            unfinished = service.submit(as_csv())
            assert service.call("DELETE", unfinished["links"]["self"]).status_code == 204
            problem_of(service.get(unfinished["links"]["self"]), 404, "job_not_found")
            assert eventually(lambda: service.events("the sweep failed"))
        server.client.execute_command("ACL SETUSER stock -info +zcount +zrange")
        assert "may not run info, publish, subscribe " in missing_permissions(Connection(Settings(redis_url=url)))


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("tls")
    need(shutil.which("redis-server") and shutil.which("openssl"), "redis-server or openssl")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    options = ["--port", "0", "--tls-port", "{port}", "--tls-auth-clients", "no", "--requirepass", "pa/ss@word"]
    options += ["--tls-cert-file", str(certificate), "--tls-key-file", str(key)]
    url = f"rediss://:pa%2Fss%40word@127.0.0.1:{{port}}/3?ssl_ca_certs={certificate}"
    with RedisServer(*options, url=url) as server:
        yield server


def test_the_broker_checks_the_certificate(guarded):
    def connect(url):
        with make_celery(Settings(redis_url=url), for_worker=False).connection_for_write() as connection:
            return connection.channel().client.ping()

    assert connect(guarded.url)
    with pytest.raises(redis.ConnectionError, match="certificate verify failed"):
        connect(guarded.url.partition("?")[0])


def test_a_password_and_tls(guarded):
    server = guarded
    with Service(redis_url=server.url, log_level="debug") as service:
        assert service.post("/v1/policies", json=EXAMPLE_1, wait=30).json()["order_quantity"] == 44
        assert list(server.client.info("keyspace")) == ["db3"]
        assert not service.events("parts queued again")
        assert "word" not in service.log
