"""Reads a batch's or a plan's files and runs the job in this process, for the Python API and for `--local`."""

import os
from collections.abc import Mapping
from typing import IO

from rich.progress import Progress

from orderpoint.ingest.catalogue.options import load_options
from orderpoint.ingest.catalogue.reader import read_catalogue
from orderpoint.ingest.options import load_plan_options
from orderpoint.ingest.plan.reader import read_plan_input
from orderpoint.messages.message import say
from orderpoint.messages.terminal import activity
from orderpoint.planning.batch import new_batch
from orderpoint.planning.plan import new_plan
from orderpoint.planning.runner import run_in_process
from orderpoint.planning.stages import FinishedJob, NewJob
from orderpoint.settings.environment import load_settings
from orderpoint.tables.refusals import too_large


def run_locally(
    kind: str, files: Mapping[str, IO[bytes]], parameters: list[tuple[str, str]], bar: Progress
) -> FinishedJob:
    """Return the finished job for these files and query parameters, as the service would. Raises InputError.

    `kind` is "batch" or "plan". The ORDERPOINT_* settings give the limits on size, and the number of threads.
    """
    settings, task = load_settings(), bar.add_task("Reading", total=None)

    def run(job: NewJob) -> FinishedJob:
        def report(stage: str, done: float) -> None:
            bar.update(task, description=activity(kind, job.rows, stage), total=1, completed=done)

        return run_in_process(job, settings.worker_processes, report)

    for file in files.values():
        if file.seek(0, os.SEEK_END) > settings.max_upload_bytes:
            raise too_large(say("limit_on_bytes", limit=settings.max_upload_bytes))
        file.seek(0)
    if kind == "plan":
        return run(new_plan(read_plan_input(files, load_plan_options(parameters), settings), parameters))
    [file] = files.values()
    with read_catalogue(file, load_options(parameters), settings) as catalogue:
        return run(new_batch(catalogue, parameters))
