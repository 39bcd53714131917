"""The commands and health checks of docker-compose.yml, run as processes on loopback."""

import re
import sys
from pathlib import Path

import yaml

from tests.items import EXAMPLE_1
from tests.running import ORDERPOINT, RedisServer, Running, Service, eventually, run_program

FILE = Path(__file__).parents[2] / "docker-compose.yml"


def test_the_file_has_the_right_form():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE]
    checked = run_program(check)
    assert checked.returncode == 0, checked.stdout


def test_its_commands_make_a_working_service():
    text = re.sub(r"\$\{\w+:-(.*?)\}", r"\1", FILE.read_text())
    text = re.sub(r"\$\{ORDERPOINT_API_KEYS:\?.*?\}", "erp:secret", text)
    api, worker, redis = (yaml.safe_load(text)["services"][name] for name in ("api", "worker", "redis"))

    def settings(service):
        here = {name.removeprefix("ORDERPOINT_"): value for name, value in service["environment"].items()}
        return here | {"REDIS_URL": here["REDIS_URL"].replace("redis:6379", f"127.0.0.1:{server.port}")}

    def healthy(service, running):
        _, program, *arguments = (part.replace("8000", str(served.port)) for part in service["healthcheck"]["test"])
        command = [Path(sys.executable).with_name(program), *arguments]
        return run_program(command, env=running.environment).returncode == 0

    with RedisServer(*redis["command"][1:]) as server:
        assert server.client.config_get("appendonly", "appendfsync", "maxmemory-policy") == {
            "appendonly": "yes",
            "appendfsync": "always",
            "maxmemory-policy": "noeviction",
        }
        served = Service("api", key="secret", **settings(api))
        served.command[1:] = [
            {"0.0.0.0": "127.0.0.1", "8000": str(served.port)}.get(part, part) for part in api["command"]
        ]
        with served:
            assert healthy(api, served)
            assert not healthy(worker, served)
            with Running([*ORDERPOINT, *worker["command"]], **settings(worker)) as working:
                assert served.post("/v1/policies", json=EXAMPLE_1, wait=30).json()["order_quantity"] == 44
                assert eventually(lambda: healthy(worker, working))
