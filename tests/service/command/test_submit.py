import contextlib
import os
import pty
import subprocess
from pathlib import Path

import openpyxl
import pytest

from tests.disturbance import CATALOGUE, DEFAULTS, ROWS, SETTINGS, caught_mid_chunk
from tests.running import ORDERPOINT, Running, Service, environment, eventually, free_port, run_command
from tests.schemas.files import as_csv, rewritten

EXAMPLE = Path(__file__).parents[3] / "examples/catalogue.csv"


def test_it_is_quiet_under_cron(service, tmp_path):
    finished = run_command("submit", EXAMPLE, "-o", "policies.xlsx", cwd=tmp_path, url=service.url)
    assert (finished.returncode, finished.stdout, finished.stderr) == (0, "", "")
    _, *rows = openpyxl.load_workbook(tmp_path / "policies.xlsx").active.values
    assert (rows[0][2], [row[1] for row in rows]) == ("00417", ["ok"] * 14)


def test_a_terminal_gets_a_progress_bar(service, tmp_path):
    screen, terminal = pty.openpty()
    command, shown = [*ORDERPOINT, "submit", EXAMPLE, "-o", tmp_path / "out.csv"], b""
    with subprocess.Popen(command, stderr=terminal, env=environment(url=service.url) | {"TERM": "xterm"}):
        os.close(terminal)
        with os.fdopen(screen, "rb", buffering=0) as output, contextlib.suppress(OSError):
            while more := output.read(4096):
                shown += more
    assert b"Solving 14 rows" in shown
    assert b"14 rows solved, 0 failed." in shown


def test_bad_rows_have_their_own_exit_status(service, tmp_path):
    (tmp_path / "in.csv").write_text(as_csv(rewritten(order_cost=lambda cost: "free" if cost == 6 else cost)))
    finished = run_command("submit", "in.csv", "--errors", "bad.csv", cwd=tmp_path, url=service.url)
    assert (finished.returncode, len(finished.stdout.splitlines())) == (3, 5)
    assert "Row 2: order_cost: Must be a number." in finished.stderr
    assert len((tmp_path / "bad.csv").read_text().splitlines()) == 2


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["-o", "old.csv"], 1, "The headers found are: Part, Colour"),
        (["-o", "old.csv", "--url", "127.0.0.1:{free}", "--patience", "0"], 1, "does not answer"),
        (["-o", "in.csv"], 2, "would be overwritten"),
        (["-o", "missing/out.csv"], 2, "cannot be written"),
    ],
)
def test_a_failure_says_why_and_spoils_no_file(service, tmp_path, arguments, status, cause):
    files = {"in.csv": "Part,Colour\n1,red\n", "old.csv": "last night's"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    arguments = [argument.format(free=free_port()) for argument in arguments]
    finished = run_command("submit", "in.csv", *arguments, cwd=tmp_path, url=service.url)
    assert finished.returncode == status
    assert cause in finished.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_it_takes_a_key_and_rides_out_a_restart_with_one_job(tmp_path):
    (tmp_path / "in.csv").write_text(CATALOGUE)
    command = [*ORDERPOINT, "submit", tmp_path / "in.csv", "-o", tmp_path / "out.csv"]
    command += [f"--set={name}={value}" for name, value in DEFAULTS.items()]
    with Service(key="secret", api_keys="night:secret", worker_processes=1, lease_seconds=2, **SETTINGS) as serve:
        assert "ORDERPOINT_API_KEY" in run_command("submit", EXAMPLE, url=serve.url).stderr
        with Running(command, url=serve.url, api_key="secret") as submit:
            [job] = eventually(lambda: serve.get("/v1/jobs").json()["items"])
            with caught_mid_chunk(serve, job, serve.family("celery")[1:]):
                serve.kill()
            serve.start()
            assert (submit.process.wait(90), submit.log) == (0, "")
        assert len(serve.get("/v1/jobs").json()["items"]) == 1
    assert (tmp_path / "out.csv").read_text().count(",ok,") == ROWS
