import json
from concurrent.futures import ThreadPoolExecutor

from tests.files import as_csv, rewritten
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.running import eventually


def test_requests_and_rows_are_counted_across_processes(service):
    before = service.metrics()
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda _: service.post("/v1/policies", json=EXAMPLE_2), range(60)))
    service.finished(service.submit(as_csv(rewritten(order_cost=lambda cost: -1 if cost == 6 else cost) * 10)))
    for _ in range(6):  # whichever process answers
        after = service.metrics()
        for series, gain in {
            'http_requests_total{method="POST",route="/v1/policies",status="200"}': 60,
            'http_request_duration_seconds_count{method="POST",route="/v1/policies"}': 60,
            "rows_solved_total": 30,
            "rows_failed_total": 10,
        }.items():
            assert after[series] - before.get(series, 0) == gain
    assert (after["workers"], after["redis_up"]) == (1, 1)
    assert 0 < after["redis_memory_bytes"] < after["redis_memory_limit_bytes"]


def test_what_a_caller_types_never_becomes_a_label(service):
    service.get("/v1/jobs/typed-1")
    service.call("TYPED", "/typed-2")
    assert "typed" not in service.get("/metrics").text.lower()


def test_the_queue_shows_its_depth_and_age(idle):
    idle.post("/v1/policies", json=EXAMPLE_1, wait=1)
    job = idle.submit(as_csv(rewritten() * 10))
    seen = idle.metrics()
    assert (seen['queue_depth{queue="singles"}'], seen['queue_depth{queue="batches"}'], seen["workers"]) == (1, 4, 0)
    assert seen['oldest_waiting_job_age_seconds{queue="singles"}'] >= 1
    idle.post(job["links"]["cancel"])
    assert idle.metrics()['queue_depth{queue="batches"}'] == 0


def test_a_request_id_follows_the_job_into_the_worker(service):
    response = service.post("/v1/policies", json=EXAMPLE_1, headers={"X-Request-Id": "night-42"})
    assert response.headers["X-Request-Id"] == "night-42"
    for message in ("request", "part done"):
        [event] = eventually(lambda m=message: [e for e in service.events(m) if e.get("request_id") == "night-42"])
        assert event["job_id"] == response.json()["id"]


def test_every_line_of_the_log_is_json(service):
    service.get("/a%0Aline%1B%5B2J", headers={"X-Request-Id": 'a "quoted" id'})
    lines = [json.loads(line) for line in service.log.split("\n")[:-1]]
    assert "/a\nline\x1b[2J" in [line.get("path") for line in lines]
