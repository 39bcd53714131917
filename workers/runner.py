"""Runs the stages of planning/ on the job store, one part at a time.

A turn in a pool process claims a part, holds its lease while the stage's function runs, and records the result. If
other jobs are waiting, a long part saves a checkpoint instead, and goes on in a later turn.
"""

import contextlib
import logging
import threading
import time
from collections.abc import Callable
from functools import partial

import redis

from orderpoint.messages.message import say
from orderpoint.planning.job_data import JobData
from orderpoint.planning.kinds import find_stage
from orderpoint.planning.stages import Part, PartResult, fail_the_job
from orderpoint.workers.logs import request_id
from orderpoint.workers.pacing import Pacer
from orderpoint.workers.store.parts import Claim, PartStore

MAX_ATTEMPTS = 4  # After this many, a part's stage is asked to give it up.
_log = logging.getLogger(__name__)


class _TurnEndedError(Exception):
    """Ends a turn without recording a result. Its argument is the line for the log."""


class Runner:
    """Takes the turns of one pool process. `publish` sends a message to each of the queues that it is given."""

    def __init__(self, parts: PartStore, publish: Callable[[list[str]], None]) -> None:
        self._parts, self._publish = parts, publish
        self._held: Claim | None = None
        self._renewer: threading.Thread | None = None

    def take_turn(self, holder: str) -> None:
        """Run the next waiting part, if any. `holder` names this turn, so that its part can be released if it dies."""
        request_id.set(None)
        try:
            if claim := self._parts.claim(holder):
                self._run(claim)
        except redis.RedisError as error:
            _log.warning("Redis failed; the sweep will queue the part again", extra={"facts": {"cause": str(error)}})
        finally:
            self._held = None

    def _run(self, claim: Claim) -> None:
        request_id.set(claim.request_id)
        self._held, started = claim, time.perf_counter()
        if self._renewer is None:
            self._renewer = threading.Thread(target=self._keep_renewing, daemon=True)
            self._renewer.start()

        facts = {name: getattr(claim, name) for name in ("job_id", "kind", "stage", "part", "attempt")}
        try:
            result = self._work(claim)
            self._record(claim, result)
            event = "part given up" if claim.attempt > MAX_ATTEMPTS else "part done"
            facts |= {"solved": result.solved, "failed": result.failed}
        except _TurnEndedError as ended:
            [event] = ended.args
        facts["ms"] = round(1000 * (time.perf_counter() - started), 1)
        _log.log(logging.ERROR if event == "part given up" else logging.INFO, event, extra={"facts": facts})

    def _work(self, claim: Claim) -> PartResult:
        stage = find_stage(claim.kind, claim.stage)
        if stage is None:
            detail = say("unknown_stage", stage=claim.stage, kind=claim.kind)
            return PartResult(error={"code": "internal_error", "detail": detail})
        pacer = Pacer(self._parts.checkpoint(claim), partial(self._make_way, claim))
        part = Part(claim.number, JobData(partial(self._parts.read, claim.job_id)), pacer.solve)
        try:
            if claim.attempt > 2 * MAX_ATTEMPTS:  # giving up has failed as well
                return fail_the_job(part)
            return stage.give_up(part) if claim.attempt > MAX_ATTEMPTS else stage.run(part)
        except _TurnEndedError:
            raise
        except Exception:
            # A job's data can be deleted under a part that is reading it.
            if self._parts.standing(claim) != "unwanted":
                raise
            raise _TurnEndedError("part no longer wanted") from None

    def _make_way(self, claim: Claim, pacer: Pacer) -> None:
        """End the turn if the part is no longer wanted, or pause the part if another job is waiting."""
        # If Redis cannot be reached, the part goes on.
        with contextlib.suppress(redis.RedisError):
            standing = self._parts.standing(claim)
            if standing == "unwanted":
                raise _TurnEndedError("part no longer wanted")
            if standing == "others_wait" and (messages := self._parts.pause(claim, pacer.checkpoint())):
                self._publish(messages)
                raise _TurnEndedError("part paused")

    def _record(self, claim: Claim, result: PartResult) -> None:
        # Waiting out a restart of Redis saves the work, and one of the part's attempts.
        deadline = time.monotonic() + self._parts.lease_seconds
        while True:
            try:
                messages = self._parts.complete(claim, result)
                break
            except (redis.ConnectionError, redis.TimeoutError):
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.2)
        if messages is None:
            raise _TurnEndedError("part no longer wanted")
        self._publish(messages)

    def _keep_renewing(self) -> None:
        while True:
            time.sleep(self._parts.lease_seconds / 4)
            if held := self._held:
                with contextlib.suppress(redis.RedisError):
                    self._parts.renew(held)
