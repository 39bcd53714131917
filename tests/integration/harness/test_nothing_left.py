"""However pytest ends, what its tests started ends too."""

import contextlib
import sys
from pathlib import Path

import psutil
import pytest

from tests.running import Running, eventually, is_alive

ROOT = Path(__file__).parents[3]
# It freezes what it has started, as the tests of stalled workers do, and hangs. Then only pytest's end can help.
HANGING_TEST = """
import faulthandler, json, time
from pathlib import Path
import psutil
from tests.running import Running, Service, eventually

def test_that_hangs():
    with {started} as running:
        eventually(running.process.children)
        for process in [running.process, *running.process.children(recursive=True)]:
            process.suspend()
        pids = [process.pid for process in psutil.Process().children(recursive=True)]
        print(json.dumps({{"message": "hanging", "pids": pids, "folder": str(running.folder)}}), flush=True)
        eventually(Path("seen").exists)
        faulthandler.dump_traceback_later(0.1, exit=True)  # what faulthandler_exit_on_timeout does, without the wait
        time.sleep(60)
"""
SHELL_WITH_A_CHILD = "Running(['sh', '-c', 'sleep 60 & wait'])"


@pytest.mark.parametrize(
    ("started", "ending"),
    [("Service(worker_processes=1)", "timeout"), (SHELL_WITH_A_CHILD, "kill")],
    ids=["a service and a timeout", "a shell and kill -9"],
)
def test_a_hanging_test_leaves_no_process_or_folder(started, ending):
    child = Running([sys.executable, "-m", "pytest", "-qq", "--capture=no", "test_hanging.py"])
    child.environment |= {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    (child.folder / "test_hanging.py").write_text(HANGING_TEST.format(started=started))
    with child:
        [hanging] = eventually(lambda: child.events("hanging"), 120, "the test to hang")
        processes = list(map(psutil.Process, hanging["pids"]))
        try:
            if ending == "timeout":
                (child.folder / "seen").touch()
            else:
                child.process.kill()
            assert child.process.wait(30) != 0
            eventually(lambda: not any(map(is_alive, processes)), 10, "its processes to go")
            assert not Path(hanging["folder"]).exists()
        finally:
            for process in processes:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
