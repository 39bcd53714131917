"""A plan whose worker is killed in every stage ends as an undisturbed one does."""

import sys
from pathlib import Path

from benchmarks.histories import weeks_across
from orderpoint.planning.plan import PLAN
from tests.disturbance import outcome
from tests.running import RedisServer, Running, Service

HISTORY = weeks_across(12, 20).drop("target_fill_rate").write_csv()
# With a catalogue target, a plan passes through all the stages that there are.
PARAMETERS = {"catalogue_fill_rate": 0.9, "distribution": "gamma"}


def test_a_process_is_killed_in_every_stage(tmp_path):
    command = [sys.executable, "-m", "celery", "--quiet", "--workdir", str(Path(__file__).parents[2])]
    command += ["--app", "tests.integration.workers.dying_worker", "worker", "--without-gossip", "--without-mingle"]
    with RedisServer() as server, Service("api", redis_url=server.url, chunk_rows=6) as api:
        worker = Running(command, redis_url=server.url, worker_processes=1)
        worker.environment["DEATHS"] = str(tmp_path)

        def plan():
            job = api.finished(api.post("/v1/plans", data=HISTORY, params=PARAMETERS).json(), 180)
            return *outcome(api, job), job["warnings"], api.get(job["links"]["results"] + "/8").json()

        with worker:
            disturbed = plan()
            assert {mark.name for mark in tmp_path.iterdir()} == {stage.name for stage in PLAN.stages}
            assert api.metrics()["retries_total"] == len(PLAN.stages)
            undisturbed = plan()
        assert (disturbed, undisturbed[:3]) == (undisturbed, ("succeeded", 12, 0))
