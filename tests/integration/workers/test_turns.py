"""Jobs share the workers."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import catalogues
from orderpoint.engine.policies.solve import solve
from orderpoint.planning.kinds import KINDS
from orderpoint.planning.stages import PartResult, Stage
from orderpoint.workers import pacing
from tests.integration.workers.staged_kind import STAGED

ITEMS = catalogues.as_items(catalogues.eight_cases(400))


def assert_same(policies, expected):
    for name, values in vars(expected).items():
        np.testing.assert_array_equal(getattr(policies, name), values)


def claimed(shop, count):
    return [shop.parts.claim("test").job_id for _ in range(count)]


def test_key_names_take_turns_and_then_their_jobs(shop):
    first, second, other = (shop.create(owner=owner).id for owner in ("night", "night", "planner"))
    assert claimed(shop, 9) == [first, other, second, other, first, other, second, first, second]


def test_single_items_go_first(shop):
    shop.create(owner="night")
    single = shop.create(replace(STAGED, urgent=True), owner="erp")
    assert claimed(shop, 3) == [single.id] * 3


@pytest.fixture
def solving(shop, monkeypatch):
    """Creates a job of one part that solves ITEMS twice, with turns that are over after each block."""
    monkeypatch.setattr(pacing, "TURN_SECONDS", 0)
    answers, blocks = [], []
    monkeypatch.setattr(pacing, "solve", lambda items: blocks.append(len(items)) or solve(items))

    def create(before=lambda job: None):
        def work(part):
            before(job)
            answers.append([part.solve(ITEMS), part.solve(ITEMS.take(slice(0, 9)))])
            return PartResult()

        kind = replace(STAGED, name="solving", stages=(Stage("add_up", work),))
        monkeypatch.setitem(KINDS, kind.name, kind)
        job = shop.create(kind)
        return job, answers, blocks

    return create


def test_a_long_part_makes_way_and_loses_no_work(shop, solving):
    job, answers, blocks = solving()
    short = shop.create(owner="planner")
    while not shop.now(short).finished:
        shop.run_one()
    assert answers == [] != blocks
    shop.run_all()
    [(whole, few)] = answers
    assert_same(whole, solve(ITEMS))
    assert_same(few, solve(ITEMS.take(slice(0, 9))))
    assert (shop.now(job).status, sum(blocks)) == ("succeeded", len(ITEMS) + 9)


def test_a_part_that_is_alone_goes_on(shop, solving):
    job, _, _ = solving()
    shop.run_one()
    assert shop.now(job).status == "succeeded"


@pytest.mark.parametrize("stop", ["cancel", "delete"])
def test_a_stopped_job_frees_its_worker_after_one_block(shop, solving, stop):
    _, answers, blocks = solving(before=getattr(shop.jobs, stop))
    shop.run_all()
    assert (answers, len(blocks)) == ([], 1)


def test_a_block_that_overruns_is_tried_again_smaller(monkeypatch):
    finished = []

    def endless_if_large(items):
        while len(items) > 20:
            pass
        finished.append(len(items))
        return solve(items)

    monkeypatch.setattr(pacing, "solve", endless_if_large)
    monkeypatch.setattr(pacing, "_LONGEST_BLOCK", 0.02)
    items = catalogues.as_items(catalogues.normal_per_unit(100))
    assert_same(pacing.Pacer(None, lambda pacer: None).solve(items), solve(items))
    assert sum(finished) == 100
