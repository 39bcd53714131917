import contextlib
import subprocess
import sys

import psutil

from tests.running import eventually, is_alive

KILLED_AS_ITS_CHILD_STARTS = """
import os, signal, subprocess
from orderpoint.service.command.supervisor import Child

class LastAct(subprocess.Popen):
    def __init__(self, command, **options):
        super().__init__(command, **options)
        if command[0] == "sleep":
            print(self.pid, flush=True)
            os.kill(os.getpid(), signal.SIGKILL)

subprocess.Popen = LastAct
Child("sleeper", ["sleep", "20"], stdout=subprocess.DEVNULL).start()
"""


def test_a_child_does_not_outlive_a_supervisor_that_is_killed_while_starting_it():
    with subprocess.Popen([sys.executable, "-c", KILLED_AS_ITS_CHILD_STARTS], stdout=subprocess.PIPE) as supervisor:
        pid = int(supervisor.stdout.readline())

    def is_gone():
        with contextlib.suppress(psutil.NoSuchProcess):
            return not is_alive(psutil.Process(pid))
        return True

    assert eventually(is_gone, 5, "the child to go")
