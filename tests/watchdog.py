"""Ends what a test process started, and removes its temporary folders, however that process ends.

A timeout, a second Ctrl-C or kill -9 ends pytest without running any fixture's teardown, so this is a process of its
own. It leads a process group, which every command that the tests start joins before it runs. It reads the names of
folders from a pipe, and the end of that pipe tells it that the test process has gone.
"""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import cache

import psutil

_SECONDS_TO_END_THEM = 10


@cache
def _watchdog():
    # It must not hold pytest's output open, or whatever reads that would wait for it.
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([sys.executable, "-P", __file__], bufsize=0, process_group=0, **streams)


def watched():
    """The options of `subprocess.Popen` with which a command, and all that it starts, cannot outlive this process."""
    # Outside the terminal's own process group, a command that read from the terminal would be stopped.
    return {"process_group": _watchdog().pid, "stdin": subprocess.DEVNULL}


def remove_at_end(folder):
    _watchdog().stdin.write(os.fsencode(folder) + b"\0")


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _started_by_the_tests():
    """The other members of this process group, and their descendants, which may have groups of their own."""
    found = set()
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error, OSError):
            if process.pid != os.getpid() and os.getpgid(process.pid) == os.getpid():
                found |= {process, *process.children(recursive=True)}
    return found


def main():
    # The system hangs up on a group that loses its parent while one of its members is frozen.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    folders = sys.stdin.buffer.read().split(b"\0")[:-1]
    deadline, left = time.monotonic() + _SECONDS_TO_END_THEM, set()
    # It looks again each time, since a process may start another just before it is killed.
    while (left := set(filter(is_alive, left | _started_by_the_tests()))) and time.monotonic() < deadline:
        for process in left:
            with contextlib.suppress(psutil.Error):
                process.kill()
        time.sleep(0.02)
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()
