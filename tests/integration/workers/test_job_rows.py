"""A job's rows, read through the store."""

import pytest

from orderpoint.exports.job_rows import JobRows
from orderpoint.planning.kinds import KINDS
from orderpoint.planning.stages import CRASHED, FinishedJob, Kind, NewJob, Stage, fail_the_job
from orderpoint.service.api.job_document import job_document
from orderpoint.workers.store.connection import data_key
from orderpoint.workers.store.jobs import JobGoneError, Submission
from tests.files import ROWS, as_csv
from tests.results import documents, solved_file

DOOMED = Kind("doomed", (Stage("fail", fail_the_job),))


@pytest.mark.parametrize("loss", ["deleted", "evicted"])
def test_a_failed_jobs_rows_have_its_code_until_it_is_gone(shop, monkeypatch, loss):
    monkeypatch.setitem(KINDS, DOOMED.name, DOOMED)
    stored, guide = solved_file(as_csv())
    work = NewJob(DOOMED, [(name, stored[name]) for name in ("guide", "input:0")], rows=guide.rows)
    job, messages = shop.jobs.create(work, Submission("*", "request", None, "", None))
    shop.messages.extend(messages)
    shop.run_all()

    rows = JobRows.of(FinishedJob(DOOMED, shop.jobs.data(job.id), job_document(shop.now(job))))
    assert [(row["sku"], row["errors"][0]["code"]) for row in documents(rows)] == [(row[0], CRASHED) for row in ROWS]
    if loss == "deleted":
        shop.jobs.delete(job)
    else:
        shop.redis.delete(data_key(job.id))
    with pytest.raises(JobGoneError):
        documents(rows)
