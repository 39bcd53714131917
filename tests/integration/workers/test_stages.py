"""A job of several stages counts each part once, whatever befalls it."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from orderpoint.planning.job_data import json_slot
from orderpoint.planning.kinds import KINDS
from orderpoint.planning.stages import PartResult
from orderpoint.workers.store import finish_watch, parts
from tests.integration.workers.staged_kind import NUMBER, SHARES, STAGED, SUM, add_up, shares, square
from tests.running import eventually

PARTS = 7


def with_stage(name, work):
    KINDS[STAGED.name] = replace(
        STAGED, stages=tuple(replace(s, run=work) if s.name == name else s for s in STAGED.stages)
    )


def assert_whole(job):
    assert (job.status, job.rows_solved, shares(job)) == ("succeeded", 3, pytest.approx(SHARES))


def test_a_stage_starts_when_the_one_before_is_complete(shop):
    job, seen = shop.create(), []
    while shop.messages:
        seen.append((shop.now(job).stage, len(shop.messages), shop.now(job).progress))
        shop.run_one()
    stages, waiting, progress = zip(*seen, strict=True)
    assert stages == ("square",) * 3 + ("add_up",) + ("share",) * 3
    assert waiting == (3, 2, 1, 1, 3, 2, 1)
    assert list(progress) == sorted(progress) and 0 == progress[0] < progress[-1] < 1 == shop.now(job).progress
    assert_whole(shop.now(job))
    assert shop.jobs.data(job.id)[NUMBER[2]] == 3


@pytest.mark.parametrize("done", range(PARTS))
def test_a_worker_dies_before_it_has_sent_the_next_messages(shop, monkeypatch, done):
    monkeypatch.setattr(parts, "_GRACE_MS", 0)
    job = shop.create()
    for _ in range(done):
        shop.run_one()
    shop.messages.clear()
    shop.messages.extend(shop.parts.sweep("another"))
    shop.run_all()
    assert_whole(shop.now(job))


@pytest.mark.parametrize("done", range(PARTS))
def test_a_frozen_workers_late_outcome_counts_for_nothing(shop, done):
    job = shop.create()
    for _ in range(done):
        shop.run_one()
    frozen = shop.parts.claim("frozen")
    shop.parts.release("frozen")
    assert shop.parts.sweep("another") == ["batches"]
    shop.run_one()
    assert shop.parts.complete(frozen, PartResult([SUM.holding(1)], solved=5)) is None
    shop.run_all()
    assert_whole(shop.now(job))


def test_a_stage_can_send_the_job_back(shop):
    again = json_slot("again", int)

    def add_up_the_second_time(part):
        return add_up(part) if part.data.find(again) else PartResult([again.holding(1)], back_to="square")

    with_stage("add_up", add_up_the_second_time)
    job, progress = shop.create(), []
    while shop.messages:
        shop.run_one()
        progress.append(shop.now(job).progress)
    assert (len(progress), progress) == (PARTS + 4, sorted(progress))
    assert_whole(shop.now(job))


def test_an_error_ends_the_job_and_its_other_parts(shop):
    with_stage("square", lambda part: PartResult(error={"code": "odd"}))
    job = shop.create()
    shop.run_one()
    assert (shop.now(job).status, shop.now(job).sums) == ("failed", {"errors.odd": 3})
    assert shop.redis.keys("*waiting*") == shop.redis.keys("*turns*") == []


def test_an_unknown_kind_is_an_error(shop):
    job = shop.create(replace(STAGED, name="from_a_later_release"))
    shop.run_all()
    assert shop.now(job).status == "failed"
    assert "from_a_later_release" in shop.now(job).error["detail"]


def test_a_part_that_outlasts_its_lease_keeps_it(shop):
    taken_back = []

    def slowly(part):
        time.sleep(2 * shop.parts.lease_seconds)
        taken_back.extend(shop.parts.sweep("another"))
        return square(part)

    with_stage("square", slowly)
    job = shop.create()
    shop.run_one()
    assert (taken_back, shop.now(job).progress) == ([], 0.25)


def test_an_accepted_job_is_claimed_and_completed_in_a_full_redis(shop):
    job = shop.create()
    shop.redis.config_set("maxmemory", 1)
    shop.run_all()
    assert_whole(shop.now(job))


def test_the_end_of_a_job_wakes_those_who_wait(shop, monkeypatch):
    monkeypatch.setattr(finish_watch, "_LOOK_AGAIN_SECONDS", 3600)
    job, looks = shop.create(), []

    def look():
        looks.append(shop.now(job))
        return looks[-1]

    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(finish_watch.FinishWatch(shop.connection).wait, job.id, look, 20)
        eventually(lambda: len(looks) == 2, what="the look that follows the subscription")
        shop.run_all()
        assert_whole(waiting.result(10))
