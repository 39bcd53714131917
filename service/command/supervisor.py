"""Restarts child processes that die, and makes sure that none outlives this process."""

import contextlib
import logging
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from types import FrameType, TracebackType
from typing import Self

import click

_log = logging.getLogger("orderpoint")
_STOP_SECONDS = 8
# Give up on a child that fails this many times in a row, each time within this many seconds of its start.
_MOST_FAILED_STARTS, _STARTING_SECONDS = 5, 30
_FIRST_PAUSE_SECONDS = 0.2  # it doubles with each of those failures
# A child that was killed from outside has not failed to start.
_KILLED = (-signal.SIGKILL, -signal.SIGTERM)


@dataclass
class Child:
    """A process with a group of its own, so that its own children can be ended with it."""

    name: str
    command: list[str]
    environment: dict[str, str] | None = None
    descriptors: tuple[int, ...] = ()  # the open files that it inherits
    stdout: int | None = None
    prepare: Callable[[], None] | None = None  # before each start
    explain_failure: Callable[[], str] | None = None
    _failed_starts: int = field(default=0, init=False)
    _process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _watchdog: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _started_at: float = field(default=0.0, init=False)
    _due_at: float = field(default=0.0, init=False)

    def start(self) -> None:
        """Start the process, in a group that is killed if the supervisor dies."""
        if self.prepare:
            self.prepare()
        # The watchdog is a shell that reads a pipe from the supervisor. However the supervisor dies, the pipe closes,
        # and the shell kills its own group. It starts first and the child joins it, so the child is never unwatched.
        self._watchdog = subprocess.Popen(
            ["/bin/sh", "-c", "trap '' TERM INT HUP; read _; kill -s KILL 0"], stdin=subprocess.PIPE, process_group=0
        )
        # The child runs in /, because gunicorn and Celery would import modules from the working directory.
        self._process = subprocess.Popen(
            self.command,
            cwd="/",
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=self.stdout,
            pass_fds=self.descriptors,
            process_group=self._watchdog.pid,
        )
        self._started_at = time.monotonic()

    @property
    def exit_status(self) -> int | None:
        """The status with which the process ended, or None if it is running or has not been started."""
        return self._process.poll() if self._process else None

    def revive(self) -> None:
        """Restart the process if it has died, after a pause if it keeps failing. Call this regularly.

        Raise ClickException once it has failed to start too many times in a row.
        """
        now = time.monotonic()
        if (status := self.exit_status) is not None:
            self.kill()
            failed_to_start = status not in (0, *_KILLED) and now - self._started_at < _STARTING_SECONDS
            self._failed_starts = self._failed_starts + 1 if failed_to_start else 0
            if self._failed_starts == _MOST_FAILED_STARTS:
                raise click.ClickException(self._why_it_cannot_start(status))
            self._due_at = now + _FIRST_PAUSE_SECONDS * (2**self._failed_starts - 1)
            _log.warning("restarting a process that died", extra={"facts": {"process": self.name, "status": status}})
        if self._process is None and now >= self._due_at:
            self.start()

    def _why_it_cannot_start(self, status: int) -> str:
        if self.explain_failure:
            return self.explain_failure()
        cause = "The log above has the cause."
        if status == -signal.SIGILL:
            cause = "This processor may lack the AVX2 that polars needs. If so: pip install 'polars[rtcompat]'"
        return (
            f"The {self.name} process failed {_MOST_FAILED_STARTS} times as it started, with status {status}. {cause}"
        )

    def ask_to_stop(self) -> None:
        """Send SIGTERM to the process, without waiting for it to end."""
        if self._process:
            self._process.terminate()

    def kill(self, grace: float = 0) -> None:
        """Wait up to `grace` seconds for the process to end, and then kill its whole group."""
        if self._process and self._watchdog:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(grace)
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._watchdog.pid, signal.SIGKILL)
            self._process.wait()
            self._watchdog.communicate()
        self._process = self._watchdog = None


class Supervisor:
    """A context manager that runs children, and stops them on leaving. A signal to stop sets `stopping`."""

    def __init__(self) -> None:
        self._tiers: list[list[Child]] = []  # each holds the children that were started together
        self.stopping = threading.Event()

    def __enter__(self) -> Self:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # Under nohup, a hang-up is to be ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._on_signal)
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        for tier in reversed(self._tiers):
            deadline = time.monotonic() + _STOP_SECONDS
            for child in tier:
                child.ask_to_stop()
            for child in tier:
                child.kill(max(deadline - time.monotonic(), 0))

    def start(self, children: Iterable[Child]) -> None:
        """Start some children together. They will be stopped before any that were started earlier."""
        self._tiers.append(list(children))
        for child in self._tiers[-1]:
            child.start()

    def tend(self) -> bool:
        """Restart any child that has died, pause for a moment, and return False once it is time to stop."""
        for tier in self._tiers:
            for child in tier:
                child.revive()
        time.sleep(0.1)
        return not self.stopping.is_set()

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        self.stopping.set()
