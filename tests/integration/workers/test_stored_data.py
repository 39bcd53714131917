"""What any release stored opens whole in this one."""

import json
import shutil

import pytest

from tests.integration.workers.stored_data import FOLDER, SETTINGS, answers, send_item
from tests.running import Service

TIMES = ("started_at", "finished_at", "expires_at", "seconds", "evaluations", "path")


def assert_within(old, new, ignored=()):
    """A later release may add members, and another machine may differ in the last digits."""
    if isinstance(old, dict):
        for name in old.keys() - {"message", *ignored}:
            assert_within(old[name], new[name], ignored)
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_within(*pair, ignored)
    else:
        assert new == (pytest.approx(old, rel=1e-7, abs=1e-9) if ignored and isinstance(old, float) else old)


@pytest.mark.parametrize("archive", sorted(FOLDER.glob("*.zip")), ids=lambda path: path.stem)
def test_finished_jobs_read_the_same_and_queued_ones_finish(archive):
    service = Service(**SETTINGS)
    shutil.unpack_archive(archive, service.folder)
    expected = json.loads((service.folder / "expected.json").read_text())
    with service:
        for old in expected["finished"]:
            assert_within(old, answers(service, old["job"]))
        for old in expected["unfinished"]:
            assert_within(old, answers(service, old["job"]), TIMES)
        assert send_item(service)["id"] == expected["finished"][0]["job"]["id"]
        assert len(service.get("/v1/jobs").json()["items"]) == len(expected["finished"] + expected["unfinished"])
