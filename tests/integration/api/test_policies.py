import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.problems import problem_of


def test_a_closed_form_is_answered_at_once(service):
    response = service.post("/v1/policies", json=EXAMPLE_2 | {"sku": "007"})
    assert response.status_code == 200
    assert '"sku":"007","location":null,"order_quantity":97,"reorder_point":38,' in response.text
    assert (response.json()["method"], response.json()["warnings"]) == ("analytic", [])


def test_a_search_goes_through_a_worker(either_service):
    response = either_service.post("/v1/policies", json=EXAMPLE_1)
    assert (response.status_code, response.headers["Retry-After"]) == (202, "1")
    assert response.headers["Location"] == response.json()["links"]["self"]
    job = either_service.finished(response.json())
    assert (job["status"], job["result"]["order_quantity"], job["result"]["reorder_point"]) == ("succeeded", 44, 103)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"] < job["expires_at"]

    waited = either_service.post("/v1/policies", json=EXAMPLE_1, wait=99)
    assert (waited.status_code, waited.headers["Preference-Applied"], waited.json()) == (200, "wait=30", job["result"])


def test_what_is_undefined_is_null(service):
    item = EXAMPLE_1 | {"lead_time_demand_std": 0, "current_order_quantity": 50, "current_reorder_point": 90}
    policy = service.post("/v1/policies", json=item, wait=30).json()
    assert [policy[name] for name in ("safety_factor", "current_annual_cost", "annual_saving")] == [None] * 3


def test_one_key_makes_one_job_even_in_a_race(either_service):
    def send(item):
        return either_service.post("/v1/policies", json=item, headers={"Idempotency-Key": "race: {x} *"})

    with ThreadPoolExecutor(12) as threads:
        assert len({response.json()["id"] for response in threads.map(send, [EXAMPLE_1] * 24)}) == 1
    problem_of(send(EXAMPLE_1 | {"order_cost": 7}), 422, "idempotency_key_reused")


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        (b"", 400, "unreadable_body"),
        (b'{"annual_demand": ', 400, "unreadable_body"),
        (b'{"sku": "\xff"}', 400, "unreadable_body"),
        (b"[" * 60_000, 400, "unreadable_body"),
        (b'{"order_cost": ' + b"9" * 9000 + b"}", 400, "unreadable_body"),
        (b"[]", 422, "invalid_input"),
        (b'{"sku": "\\ud800", "\\ud800": 1}', 422, "invalid_input"),
        (b'{"order_cost": 1, "order_cost": 2}', 422, "invalid_input"),
        (b" " * 65_537, 413, "too_large"),
    ],
    ids=lambda value: repr(value)[:24],
)
@pytest.mark.parametrize("path", ["/v1/policies", "/v1/comparisons"])
def test_a_bad_body(service, path, body, status, code):
    problem_of(service.post(path, data=body), status, code)


def test_every_field_at_fault_is_named(service):
    body = json.dumps(EXAMPLE_1 | {"annual_demand": float("nan"), "order_cost": -1, "holding_cost": "7", "colour": 1})
    errors = problem_of(service.post("/v1/policies", data=body), 422, "invalid_input")["errors"]
    assert {error["field"] for error in errors} == {"annual_demand", "order_cost", "holding_cost", "colour"}


def test_a_method_that_does_not_apply_names_one_that_does(service):
    response = service.post("/v1/policies", json=EXAMPLE_1 | {"method": "graphical", "stockout_cost_per_unit": 0.01})
    assert "pattern_search" in problem_of(response, 422, "method_not_applicable")["detail"]


def test_errors_of_http_are_problem_documents_too(service):
    problem_of(service.get("/v1/nothing"), 404, "not_found")
    problem_of(service.get("/v1/policies"), 405, "method_not_allowed")
    problem_of(
        service.post("/v1/policies", data="a,b", headers={"Content-Type": "text/csv"}), 415, "unsupported_media_type"
    )
    with socket.create_connection(("127.0.0.1", service.port)) as connection:
        connection.sendall(b"NOT HTTP\r\n\r\n")
        assert b"application/problem+json" in connection.recv(4096)
