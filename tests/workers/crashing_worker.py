"""The real worker, but for a fault: the second chunk of any batch kills its process, and a comparison raises."""

import os
import signal

from orderpoint.workers import runner
from orderpoint.workers.main import app  # noqa: F401

_work_out = runner.work_out


def _work_out_or_crash(claim, part):
    if part == 1:
        os.kill(os.getpid(), signal.SIGKILL)
    if claim.kind == "comparison":
        raise ZeroDivisionError
    return _work_out(claim, part)


runner.work_out = _work_out_or_crash
