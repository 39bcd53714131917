"""Runs one part in a pool process: claim it, hold its lease, and record the outcome."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable
from functools import partial

import redis

from orderpoint.engine.solve import solve
from orderpoint.schemas.problems import problem
from orderpoint.workers.kinds import find_stage
from orderpoint.workers.kinds.kind import Part, fail_the_job
from orderpoint.workers.logs import request_id
from orderpoint.workers.store.outcome import Outcome
from orderpoint.workers.store.parts import Claim, Message, PartStore

MAX_ATTEMPTS = 4
_log = logging.getLogger(__name__)


class Runner:
    def __init__(self, parts: PartStore, publish: Callable[[list[Message]], None]) -> None:
        self._parts, self._publish = parts, publish
        self._held: tuple[str, int] | None = None
        self._renewer: threading.Thread | None = None

    def run(self, job_id: str, part: int) -> None:
        try:
            self._run(job_id, part)
        except redis.RedisError as error:
            facts = {"job_id": job_id, "part": part, "cause": str(error)}
            _log.warning("Redis is away; the sweep will queue this part again", extra={"facts": facts})
        finally:
            self._held = None

    def _run(self, job_id: str, part: int) -> None:
        request_id.set(None)
        claim = self._parts.claim(job_id, part)
        if claim is None:
            return
        request_id.set(claim.request_id)
        self._held, started = (job_id, part), time.perf_counter()
        if self._renewer is None:
            self._renewer = threading.Thread(target=self._keep_renewing, daemon=True)
            self._renewer.start()

        outcome = self._work(claim)
        messages = self._record(claim, outcome)
        self._publish(messages or [])
        facts = {"job_id": job_id, "kind": claim.kind, "stage": claim.stage, "part": part, "attempt": claim.attempt}
        facts |= {
            "solved": outcome.solved,
            "failed": outcome.failed,
            "ms": round(1000 * (time.perf_counter() - started), 1),
        }
        if claim.attempt > MAX_ATTEMPTS:
            _log.error("part given up", extra={"facts": facts})
        else:
            _log.info("part no longer wanted" if messages is None else "part done", extra={"facts": facts})

    def _work(self, claim: Claim) -> Outcome:
        stage = find_stage(claim.kind, claim.stage)
        if stage is None:
            detail = f"This worker knows no stage {claim.stage} in a job of kind {claim.kind}. Upgrade every worker."
            return Outcome(error=problem(500, "internal_error", detail))
        part = Part(claim.number, partial(self._parts.read, claim.job_id), solve)
        try:
            if claim.attempt > 2 * MAX_ATTEMPTS:  # giving up has failed as well
                return fail_the_job(part)
            return stage.give_up(part) if claim.attempt > MAX_ATTEMPTS else stage.work(part)
        except Exception:
            # A job's data can be deleted under a part that is reading it.
            if self._parts.is_wanted(claim):
                raise
            return Outcome()

    def _record(self, claim: Claim, outcome: Outcome) -> list[Message] | None:
        # Waiting out a restart of Redis saves the work, and one of the part's attempts.
        deadline = time.monotonic() + self._parts.lease_seconds
        while time.monotonic() < deadline:
            try:
                return self._parts.complete(claim, outcome)
            except (redis.ConnectionError, redis.TimeoutError):
                time.sleep(0.2)
        return self._parts.complete(claim, outcome)

    def _keep_renewing(self) -> None:
        while True:
            time.sleep(self._parts.lease_seconds / 4)
            if held := self._held:
                with contextlib.suppress(redis.RedisError):
                    self._parts.renew(*held)
