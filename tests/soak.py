"""`make soak`: kills and freezes every process of `orderpoint serve`, and compares each job with an undisturbed run.

The seed settles which jobs run, which faults befall them and at what progress. The machine settles the exact moments.
"""

import argparse
import contextlib
import datetime
import random
import sys
import threading
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import psutil
import requests

from benchmarks.catalogues import manufacturer
from tests.running import Service, eventually, is_alive

SETTINGS = {
    "api_processes": 2,
    "worker_processes": 2,
    "lease_seconds": 1,
    "redis_timeout_seconds": 1,
    "chunk_rows": 200,
}
# A fault costs a part at most one of its four attempts. With more, a job might rightly end in worker_crashed.
FAULTS_A_JOB = 3
# Some freezes outlast a lease and Redis's timeout, and some do not.
FREEZE_SECONDS = (0.2, 2.5)
# The next fault comes by then whatever the progress, so that some fall on a service that is still recovering.
LONGEST_GAP_SECONDS = 1.0
JOB_SECONDS = 120
# How often each is picked.
VICTIMS = {"pool process": 7, "worker": 3, "redis": 4, "api process": 3, "api": 2, "supervisor": 1}


class JobRequest(NamedTuple):
    name: str
    route: str
    body: str
    parameters: dict


class Disturbance(NamedTuple):
    progress: float  # below 0 is the upload, and 1 the download
    victim: str
    which: int
    freeze_seconds: float  # 0 for a kill


def sales(items, weeks, seed):
    chance, start = random.Random(seed), datetime.date(2024, 1, 1)
    lines = ["sku,date,quantity"]
    for item in range(items):
        size, often = chance.lognormvariate(2, 1), chance.uniform(0.2, 1)
        for week in range(weeks):
            if chance.random() < often:
                lines.append(
                    f"P{item},{start + datetime.timedelta(weeks=week)},{1 + int(chance.expovariate(1 / size))}"
                )
    return "\n".join(lines)


def all_work(seed):
    catalogue = manufacturer(1200).write_csv()
    item_parameters = {
        "lead_time_days": 14,
        "order_cost": 40,
        "unit_cost": 12,
        "holding_rate": 0.25,
        "target_fill_rate": 0.95,
    }
    return [
        JobRequest(
            "batch",
            "/v1/batches",
            catalogue,
            {"distribution": "gamma", "target_fill_rate": 0.95, "cost_model": "exact"},
        ),
        JobRequest("batch with a catalogue target", "/v1/batches", catalogue, {"catalogue_fill_rate": 0.95}),
        JobRequest("plan", "/v1/plans", sales(150, 70, seed), item_parameters),
    ]


class Caller:
    """Sends one job and fetches its result, trying again as a careful client would."""

    def __init__(self, service, work):
        self._service, self._work, self._deadline = service, work, time.monotonic() + JOB_SECONDS
        self.progress, self.stage = -0.1, "upload"

    def outcome(self):
        """All that a user can see, and that must not depend on what befell the job."""
        _, route, body, parameters = self._work
        job = self._call(
            "POST", route, data=body, params=parameters, headers={"Idempotency-Key": uuid.uuid4().hex}
        ).json()
        while not job["finished_at"]:
            self.progress, self.stage = min(job["progress"], 0.999), job["stage"]
            time.sleep(0.03)
            job = self._call("GET", job["links"]["self"]).json()
        self.progress, self.stage = 1, "download"
        rows = self._call("GET", job["links"]["results"], params={"format": "csv"}).text
        seen = {
            name: job.get(name) for name in ("status", "rows_solved", "rows_failed", "summary", "history", "warnings")
        }
        return seen | {"rows": rows}

    def _call(self, method, path, **options):
        while time.monotonic() < self._deadline:
            with contextlib.suppress(requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                response = self._service.call(method, path, **options)
                if response.status_code != 503:
                    assert response.ok, f"{method} {path}: {response.text}"
                    return response
            time.sleep(0.05)
        raise TimeoutError(f"the {self._work.name} was still at {self.stage} after {JOB_SECONDS} s")


def draw_faults(chance):
    """They fall close together, around any point of the job."""
    start = chance.uniform(-0.2, 1)
    return [draw_fault(chance, min(start + chance.uniform(0, 0.2), 1)) for _ in range(FAULTS_A_JOB)]


def draw_fault(chance, progress):
    [victim] = chance.choices(list(VICTIMS), list(VICTIMS.values()))
    freeze = chance.uniform(*FREEZE_SECONDS) if chance.random() < 0.4 else 0
    return Disturbance(progress, victim, chance.randrange(2), freeze)


def processes_of(service, fault):
    """None while the victim is being started again."""
    with contextlib.suppress(psutil.Error):
        match fault.victim:
            case "pool process" | "api process":
                children = service.family("celery" if fault.victim == "pool process" else "gunicorn")[1:]
                return children and [children[fault.which % len(children)]]
            case "supervisor":
                return [service.process]
            case _:
                return service.family({"worker": "celery", "api": "gunicorn", "redis": "valkey"}[fault.victim])
    return None


def send_signal(processes, action):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            getattr(process, action)()


def inflict(service, fault, victims, thaws):
    if fault.freeze_seconds:
        send_signal(victims, "suspend")
        thaws.append(threading.Timer(fault.freeze_seconds, send_signal, (victims, "resume")))
        thaws[-1].start()
    elif fault.victim == "supervisor":
        orphans = service.process.children(recursive=True)
        service.kill()
        eventually(lambda: not any(map(is_alive, orphans)), what="the orphans to go")
        service.start()
    else:
        send_signal(victims, "kill")


def disturbed_outcome(service, work, faults, tally):
    """A fault counts only if it falls before the caller has the whole result."""
    caller, thaws = Caller(service, work), []
    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(caller.outcome)
        for number, fault in enumerate(sorted(faults)):
            latest = time.monotonic() + (LONGEST_GAP_SECONDS if number else JOB_SECONDS)
            while not outcome.done():
                due = caller.progress >= fault.progress or time.monotonic() > latest
                if due and (victims := processes_of(service, fault)) and not outcome.done():
                    tally.append(
                        (f"{'freeze' if fault.freeze_seconds else 'kill'} {fault.victim}", work.name, caller.stage)
                    )
                    inflict(service, fault, victims, thaws)
                    break
                time.sleep(0.01)
        try:
            return outcome.result()
        finally:
            for thaw in thaws:
                thaw.join()


def soak(service, seed, faults, seconds):
    """Returns whether all the faults were inflicted in time and did no harm."""
    started, chance, tally, harmed, jobs = time.monotonic(), random.Random(seed), [], 0, 0
    expected = [(work, Caller(service, work).outcome()) for work in all_work(seed)]
    for work, outcome in expected:
        assert (outcome["status"], outcome["rows_failed"]) == ("succeeded", 0), f"the undisturbed {work.name} failed"

    while len(tally) < faults and time.monotonic() - started < seconds:
        work, undisturbed = expected[jobs % len(expected)]
        drawn, before = draw_faults(chance), len(tally)
        outcome = disturbed_outcome(service, work, drawn[: faults - before], tally)
        differing = [name for name in undisturbed if outcome[name] != undisturbed[name]]
        jobs, harmed = jobs + 1, harmed + bool(differing)
        story = ", ".join(f"{what} at {stage}" for what, _, stage in tally[before:]) or "no fault"
        verdict = f"DIFFERS in {', '.join(differing)}" if differing else "same"
        print(f"{time.monotonic() - started:4.0f} s  {work.name}: {story}: {verdict}", flush=True)

    listed = eventually(
        lambda: service.get("/v1/jobs", params={"limit": 1000}).json().get("items"), what="the job list"
    )
    doubled = len(listed) - min(jobs + len(expected), 1000)
    for counts in (Counter(what for what, *_ in tally), Counter(f"{name}, {stage}" for _, name, stage in tally)):
        print("; ".join(f"{label}: {count}" for label, count in sorted(counts.items())))
    print(
        f"{len(tally)} of {faults} faults in {time.monotonic() - started:.0f} s, seed {seed}: "
        f"{harmed} of {jobs} jobs differed from an undisturbed run, and {doubled} were made twice"
    )
    return len(tally) == faults and not harmed and not doubled


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=15, help="No job is started after this long.")
    options = parser.parse_args()
    with Service(**SETTINGS) as service:
        return soak(service, options.seed, options.faults, 60 * options.minutes)


if __name__ == "__main__":
    sys.exit(not main())
