"""The real worker, but its process is killed once in each stage: after the first part's work, before it is recorded."""

import os
import signal
from dataclasses import replace
from pathlib import Path

from orderpoint.planning import catalogue_sample as sample
from orderpoint.planning.kinds import KINDS
from orderpoint.workers.main import app  # noqa: F401


def dying(stage):
    def work(part):
        outcome, mark = stage.run(part), Path(os.environ["DEATHS"]) / stage.name
        if not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return outcome

    return replace(stage, run=work)


sample.SAMPLE_ROWS = 8  # so that a small catalogue needs the stages of a large one
for name, kind in KINDS.items():
    KINDS[name] = replace(kind, stages=tuple(map(dying, kind.stages)))
