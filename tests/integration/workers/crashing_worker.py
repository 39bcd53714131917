"""The real worker, but for a fault: the second chunk of any batch kills its process, and a comparison raises."""

import os
import signal
from dataclasses import replace

from orderpoint.planning.kinds import KINDS
from orderpoint.workers.main import app  # noqa: F401


def crashing(stage, kind):
    def work(part):
        if part.number == 1:
            os.kill(os.getpid(), signal.SIGKILL)
        if kind == "comparison":
            raise ZeroDivisionError
        return stage.run(part)

    return replace(stage, run=work)


for name, kind in KINDS.items():
    KINDS[name] = replace(kind, stages=tuple(crashing(stage, name) for stage in kind.stages))
