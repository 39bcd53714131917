import re

import pytest

from orderpoint.service.api.app import create_app
from orderpoint.settings.environment import Settings
from tests.files import as_csv
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.problems import problem_of
from tests.running import RedisServer, Service

OPEN = {"/", "/docs", "/openapi.yaml", "/static/<path:name>", "/healthz", "/readyz"}
ROUTES = [
    (method, rule.rule)
    for rule in create_app(Settings(redis_url="unix:///never/used")).url_map.iter_rules()
    for method in sorted(rule.methods - {"OPTIONS", "HEAD"})
]
LISTED, UNLISTED = "https://erp.example.com", "https://other.example.com"


def key(secret):
    return {"Authorization": f"Bearer {secret}"}


@pytest.fixture(scope="module")
def keyed():
    keys = "erp:s3cret-old,erp:s3cret-new,shop:s3cret-shop,busy:s3cret-busy"
    settings = {"api_keys": keys, "cors_origins": LISTED, "max_unfinished_jobs": 3, "log_level": "debug"}
    with RedisServer() as server, Service("api", key="s3cret-old", redis_url=server.url, **settings) as running:
        yield running


@pytest.fixture(scope="module")
def batch(keyed):
    return keyed.submit(as_csv())


@pytest.mark.parametrize(("method", "rule"), [route for route in ROUTES if route[1] not in OPEN])
def test_every_route_needs_a_key(keyed, method, rule):
    for authorization in (None, "Bearer", "Bearer s3cret", "Basic s3cret-old", "Bearer erp:s3cret-old", "Bearer é"):
        response = keyed.call(method, re.sub("<.*?>", "x", rule), headers={"Authorization": authorization})
        problem_of(response, 401, "unauthorized")
        assert response.headers["WWW-Authenticate"] == "Bearer"


@pytest.mark.parametrize(("method", "rule"), [route for route in ROUTES if "<job_id>" in route[1]])
def test_another_names_job_is_not_found(keyed, batch, method, rule):
    path = rule.replace("<job_id>", batch["id"]).replace("<int:row>", "1")
    response = keyed.call(method, path, headers=key("s3cret-shop"))
    problem_of(response, 404, "job_not_found")
    assert keyed.get(batch["links"]["self"], headers=key("s3cret-new")).json()["status"] == "queued"


def test_names_share_no_lists_or_idempotency_keys(keyed):
    jobs = {
        secret: keyed.post("/v1/policies", json=EXAMPLE_1, headers=key(secret) | {"Idempotency-Key": "1"}).json()["id"]
        for secret in ("s3cret-old", "s3cret-new", "s3cret-shop")
    }
    assert jobs["s3cret-old"] == jobs["s3cret-new"] != jobs["s3cret-shop"]
    assert [job["id"] for job in keyed.get("/v1/jobs", headers=key("s3cret-shop")).json()["items"]] == [
        jobs["s3cret-shop"]
    ]


def test_each_name_has_its_own_cap_on_unfinished_jobs(keyed):
    def send(secret="s3cret-busy"):
        return keyed.post("/v1/batches", data=as_csv(), headers=key(secret))

    first, *_, refused = [send() for _ in range(4)]
    problem_of(refused, 429, "too_many_jobs")
    assert refused.headers["Retry-After"].isdigit()
    assert len(keyed.redis.keys("*:data:*")) == len(keyed.redis.keys("*:job:*"))
    assert send("s3cret-old").status_code == 202
    keyed.post(first.json()["links"]["cancel"], headers=key("s3cret-busy"))
    assert send().status_code == 202


def test_keys_reach_neither_the_log_nor_redis(keyed, batch):
    keyed.get("/v1/jobs?key=s3cret-old", headers=key("s3cret-wrong"))
    keyed.get("/v1/jobs", headers={"Bad Header": "s3cret-old"})
    assert any(event.get("owner") == "erp" for event in keyed.events("request"))
    assert "s3cret" not in keyed.log + str([keyed.redis.hgetall(name) for name in keyed.redis.keys("*:job:*")])


def test_only_a_listed_origin_gets_cors(keyed):
    asking = {"Access-Control-Request-Method": "POST", "Authorization": None}
    allowed = keyed.call("OPTIONS", "/v1/policies", headers=asking | {"Origin": LISTED})
    assert (allowed.status_code, allowed.headers["Access-Control-Allow-Origin"]) == (204, LISTED)
    assert "Authorization" in allowed.headers["Access-Control-Allow-Headers"]
    assert "Location" in keyed.get("/v1/jobs", headers={"Origin": LISTED}).headers["Access-Control-Expose-Headers"]
    for method in ("OPTIONS", "GET"):
        assert "Access-Control-Allow-Origin" not in keyed.call(method, "/v1/jobs", headers={"Origin": UNLISTED}).headers


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Origin": UNLISTED}, "origin_not_allowed"),
        ({"Origin": "null"}, "origin_not_allowed"),
        ({"Origin": "http://127.0.0.1:1"}, "origin_not_allowed"),
        ({"Host": "other.example.com", "Origin": "http://other.example.com"}, "host_not_allowed"),
        ({"Host": "localhost.example.com"}, "host_not_allowed"),
    ],
)
def test_without_keys_another_site_cannot_use_the_service(service, headers, code):
    problem_of(service.post("/v1/policies", json=EXAMPLE_2, headers=headers), 403, code)
    assert service.post("/v1/policies", json=EXAMPLE_2, headers={"Origin": service.url}).ok
