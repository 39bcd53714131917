"""Runs one part in a pool process: claim it, hold its lease, and record the outcome."""

import contextlib
import logging
import threading
import time

import redis

from orderpoint.workers.kinds.outcomes import Outcome, give_up, work_out
from orderpoint.workers.logs import request_id
from orderpoint.workers.store.parts import PartStore

MAX_ATTEMPTS = 4
_log = logging.getLogger(__name__)


class Runner:
    def __init__(self, parts: PartStore) -> None:
        self._parts = parts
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

        given_up = claim.attempt > MAX_ATTEMPTS
        outcome = give_up(claim, part) if given_up else work_out(claim, part)
        recorded = self._record(job_id, part, outcome)
        facts = {"job_id": job_id, "kind": claim.kind, "part": part, "attempt": claim.attempt}
        facts |= {
            "solved": outcome.solved,
            "failed": outcome.failed,
            "ms": round(1000 * (time.perf_counter() - started), 1),
        }
        if given_up:
            _log.error("part given up", extra={"facts": facts})
        else:
            _log.info("part done" if recorded else "part no longer wanted", extra={"facts": facts})

    def _record(self, job_id: str, part: int, outcome: Outcome) -> bool:
        # Waiting out a restart of Redis saves the work, and one of the part's attempts.
        deadline = time.monotonic() + self._parts.lease_seconds
        while time.monotonic() < deadline:
            try:
                return self._parts.complete(job_id, part, *outcome)
            except (redis.ConnectionError, redis.TimeoutError):
                time.sleep(0.2)
        return self._parts.complete(job_id, part, *outcome)

    def _keep_renewing(self) -> None:
        while True:
            time.sleep(self._parts.lease_seconds / 4)
            if held := self._held:
                with contextlib.suppress(redis.RedisError):
                    self._parts.renew(*held)
