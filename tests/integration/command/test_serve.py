import json
import signal
import stat
from pathlib import Path

import pytest

from orderpoint.workers.store.permissions import LEAST_RULES
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.running import (
    ORDERPOINT,
    RedisServer,
    Service,
    environment,
    eventually,
    free_port,
    is_alive,
    run_command,
    run_program,
)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_a_signal_stops_everything_cleanly_and_jobs_survive(number, tmp_path):
    # The path is too long for a socket, and has characters that a URL would not take.
    with Service("serve", "--data-dir", str(tmp_path / ("my data #1 " + "x" * 100))) as serve:
        job = serve.finished(serve.post("/v1/policies", json=EXAMPLE_1).json())
        everyone = serve.process.children(recursive=True)
        serve.process.send_signal(number)
        assert serve.process.wait(30) == 0
        assert not any(map(is_alive, everyone))
        assert {json.loads(line)["level"] for line in serve.log.splitlines()} <= {"info", "warning"}
        assert serve.start().get(job["links"]["self"]).json() == job


def test_an_api_that_dies_is_started_again():
    with Service() as serve:
        for process in serve.family("gunicorn"):
            process.kill()
        assert eventually(lambda: serve.post("/v1/policies", json=EXAMPLE_2).ok)
        assert serve.events("restarting a process that died")[0]["process"] == "api"


def test_the_embedded_server_is_private(service):
    assert stat.S_IMODE((service.folder / "orderpoint-data/store").stat().st_mode) == 0o700
    assert service.family("valkey")[0].net_connections("inet") == []


def test_a_port_or_directory_in_use_is_said_plainly(service, tmp_path):
    port = run_command("serve", "--port", service.port, cwd=tmp_path)
    directory = run_command("serve", "--port", free_port(), cwd=service.folder)
    assert (port.returncode, directory.returncode) == (1, 1)
    assert port.stderr.startswith(f"Error: Port {service.port} on 127.0.0.1 is already in use.")
    assert "orderpoint-data is in use by another orderpoint" in directory.stderr


@pytest.mark.parametrize(
    ("arguments", "settings", "named"),
    [
        (["serve", "--host", "0.0.0.0"], {}, "ORDERPOINT_API_KEYS"),
        (["serve"], {"max_rows": "-5"}, "ORDERPOINT_MAX_ROWS"),
        (["worker"], {}, "ORDERPOINT_REDIS_URL"),
    ],
)
def test_a_start_that_cannot_work_names_the_setting(tmp_path, arguments, settings, named):
    finished = run_command(*arguments, cwd=tmp_path, **settings)
    assert (finished.returncode, finished.stderr.count("\n")) == (1, 1)
    assert named in finished.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_child_that_can_never_start_ends_its_supervisor(tmp_path):
    (tmp_path / "gunicorn.py").write_text("raise SystemExit('a broken installation')")
    broken = environment(redis_url=f"unix://{tmp_path}/none")
    broken["PYTHONPATH"] = f"{tmp_path}:{broken.get('PYTHONPATH', '')}"
    finished = run_program([*ORDERPOINT, "api", "--port", "0"], env=broken, timeout=60)
    assert (finished.returncode, finished.stderr.count("a broken installation")) == (1, 5)
    assert "Error: The api process failed 5 times as it started" in finished.stderr


def test_a_missing_permission_stops_the_start_and_the_manual_has_them_all():
    with RedisServer() as server:
        server.client.execute_command("ACL", "SETUSER", "app", "on", ">pw", *LEAST_RULES.split(), "-info")
        finished = run_command("worker", redis_url=server.url.replace("//", "//app:pw@"))
    assert (finished.returncode, "may not run info on" in finished.stderr) == (1, True)
    assert LEAST_RULES in (Path(__file__).parents[3] / "docs/operations.md").read_text()
