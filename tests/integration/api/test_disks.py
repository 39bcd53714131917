"""Full and cleaned disks: two small ones that only the service under test can see."""

import contextlib
import gzip
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from benchmarks.catalogues import manufacturer
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.running import Service, eventually

CATALOGUE = manufacturer(200).write_csv()
PARAMETERS = {"target_cycle_service_level": 0.9}
# Too long for a socket, which therefore goes to the temporary folder.
DATA_DIR = "data/" + "x" * 100


def on_small_disks(*folders):
    """The start of a command. The mounts are in a namespace of its own, and go when it ends."""
    mounts = " && ".join(f"mkdir -p {name} && mount -t tmpfs -o size=4m tmpfs {name}" for name in folders)
    return [
        "unshare",
        "--mount",
        *(["--map-root-user"] if os.geteuid() else []),
        "sh",
        "-c",
        f'{mounts} && exec "$@"',
        "-",
    ]


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    trial = [*on_small_disks("trial"), "true"]
    if not shutil.which("unshare") or subprocess.run(trial, cwd=tmp_path_factory.mktemp("mount")).returncode:
        pytest.skip("skipped, because this user may not mount a small disk")
    running = Service("serve", "--data-dir", DATA_DIR, worker_processes=1)
    running.command[:0] = [*on_small_disks("temp", "data"), "sh", "-c", 'mkdir "$TMPDIR" && exec "$@"', "-"]
    running.environment["TMPDIR"] = str(running.folder / "temp/mine")
    with running:
        yield running


def disk(serve, name):
    return Path(f"/proc/{serve.process.pid}/cwd", name)


@contextlib.contextmanager
def filled(folder):
    with pytest.raises(OSError, match="No space"):
        (folder / "filler").write_bytes(bytes(5 << 20))
    try:
        yield
    finally:
        (folder / "filler").unlink()


def upload(serve, body=CATALOGUE):
    return serve.post("/v1/batches", data=body, params=PARAMETERS)


def test_a_full_temporary_folder_refuses_only_uploads(serve):
    with filled(disk(serve, "temp")):
        for process in serve.family("gunicorn")[1:]:
            process.kill()  # a new process must be able to start, and to count
        assert eventually(lambda: serve.post("/v1/policies", json=EXAMPLE_2).ok)
        assert serve.metrics()['http_requests_total{method="POST",route="/v1/policies",status="200"}'] == 1
        form = serve.post("/v1/batches", files={"file": CATALOGUE}, params=PARAMETERS)
        for refused in (upload(serve), upload(serve, CATALOGUE[:300]), form):
            assert (refused.status_code, refused.json()["code"]) == (503, "temporary_folder_full")
            assert "Retry-After" in refused.headers
    assert upload(serve).status_code == 202


def test_no_room_to_unpack_or_to_write_a_file_is_named_too(serve):
    job = serve.finished(upload(serve).json())
    with filled(disk(serve, "temp")):
        for query in ("format=xlsx", "format=parquet", "layout=report"):
            assert serve.get(f"{job['links']['results']}?{query}").json()["code"] == "temporary_folder_full"
        assert serve.get(f"{job['links']['results']}?format=csv").text.count(",ok,") == 200
    packed = gzip.compress(b"sku,date,quantity\n" + b"A,2026-01-05,1\n" * 400_000)
    for route in ("/v1/batches", "/v1/plans"):
        assert serve.post(route, data=packed).json()["code"] == "temporary_folder_full"


def test_a_cleaner_of_the_temporary_folder_breaks_nothing(serve):
    series = 'http_requests_total{method="GET",route="/healthz",status="200"}'
    serve.get("/healthz")
    before = serve.metrics()[series]
    shutil.rmtree(disk(serve, "temp/mine"))
    serve.get("/healthz")
    assert serve.metrics()[series] == before + 1
    eventually(lambda: list(disk(serve, "temp").glob("mine/*/redis.sock")), what="a new socket")
    job = eventually(lambda: upload(serve).json().get("links") and upload(serve).json())
    assert serve.finished(job)["rows_solved"] == 200


def test_a_full_data_disk_is_named_and_work_goes_on_when_it_has_room(serve):
    accepted = []

    def refusal():
        response = upload(serve)
        if response.ok:
            accepted.append(response.json())
        return not response.ok and response.json()

    with filled(disk(serve, "data")):
        refused = eventually(refusal, what="a refusal")
        assert (refused["status"], refused["code"]) == (503, "data_disk_full")
        for response in (serve.get("/readyz"), serve.post("/v1/policies", json=EXAMPLE_1)):
            assert "The disk on which Redis keeps the jobs is full" in response.json()["detail"]
        assert serve.get("/metrics").ok
    assert eventually(lambda: serve.post("/v1/policies", json=EXAMPLE_1, wait=5).status_code == 200)
    assert all(serve.finished(job)["rows_solved"] == 200 for job in accepted)
