from concurrent.futures import ThreadPoolExecutor

from orderpoint.service.api.backend import THREADS
from tests.files import as_csv
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.problems import problem_of
from tests.running import eventually


def queue_item(service, **options):
    return service.post("/v1/policies", json=EXAMPLE_1, **options).json()


def test_the_list_is_newest_first_in_pages_and_filters(idle):
    jobs = [queue_item(idle) for _ in range(4)] + [idle.submit(as_csv())]
    idle.post(jobs[1]["links"]["cancel"])
    seen, query = [], {"limit": 2}
    while len(seen) < 5:
        page = idle.get("/v1/jobs", params=query).json()
        seen, query["cursor"] = seen + page["items"], page["next_cursor"]
    assert [job["id"] for job in seen[:5]] == [job["id"] for job in reversed(jobs)]
    assert idle.get("/v1/jobs?kind=batch").json()["items"][0]["id"] == jobs[4]["id"]
    assert idle.get("/v1/jobs?status=cancelled").json()["items"][0]["id"] == jobs[1]["id"]
    problem_of(idle.get("/v1/jobs?status=lost&limit=0"), 422, "invalid_input")


def test_an_etag_holds_until_the_job_changes(idle):
    links = queue_item(idle)["links"]
    unless = {"If-None-Match": idle.get(links["self"]).headers["ETag"]}
    assert idle.get(links["self"], headers=unless).status_code == 304
    idle.post(links["cancel"])
    assert idle.get(links["self"], headers=unless).json()["status"] == "cancelled"


def test_a_wait_that_runs_out_gives_the_job(idle):
    response = idle.post("/v1/policies", json=EXAMPLE_1, wait=1)
    assert (response.status_code, response.json()["status"]) == (202, "queued")


def test_waiting_callers_do_not_starve_the_others(idle):
    links = queue_item(idle)["links"]
    with ThreadPoolExecutor(THREADS + 20) as threads:
        waiting = [threads.submit(idle.get, links["self"], wait=30) for _ in range(THREADS + 20)]
        eventually(lambda: sum(caller.done() for caller in waiting) >= 20 + THREADS // 4)
        assert idle.post("/v1/policies", json=EXAMPLE_2).status_code == 200
        idle.post(links["cancel"])
    assert sum(caller.result().json()["status"] == "cancelled" for caller in waiting) == THREADS * 3 // 4


def test_rows_are_not_given_until_the_batch_ends(idle):
    job = idle.submit(as_csv())
    problem_of(idle.get(job["links"]["results"]), 409, "job_unfinished")
    cancelled = idle.post(job["links"]["cancel"]).json()
    assert (cancelled["rows_failed"], cancelled["summary"]["errors"]) == (4, {"cancelled": 4})
    assert [row["errors"][0]["code"] for row in idle.rows(job)] == ["cancelled"] * 4


def test_readiness_needs_a_worker(idle, service):
    problem_of(idle.get("/readyz"), 503, "no_workers")
    assert service.get("/readyz").json() == {"status": "ok", "workers": 1}


def test_a_finished_job_can_be_deleted_but_not_cancelled(either_service):
    key = {"Idempotency-Key": "to be deleted"}
    job = either_service.finished(queue_item(either_service, headers=key))
    path = job["links"]["self"]
    problem_of(either_service.post(f"{path}/cancel"), 409, "job_finished")
    assert either_service.call("DELETE", path).status_code == 204
    problem_of(either_service.get(path), 404, "job_not_found")
    assert queue_item(either_service, headers=key)["id"] != job["id"]
