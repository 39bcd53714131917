"""Prefer: wording gives each message's code, parameters and parts, wherever the message has been stored."""

from tests.files import as_csv, rewritten

ASKING = {"Prefer": "wait=30, wording"}


def spelt_out(notice):
    return "".join(part if isinstance(part, str) else "".join(part.values()) for part in notice["wording"]["parts"])


def test_a_refusal_has_it_only_when_asked(service):
    plain, worded = (service.post("/v1/policies", json={"order_cots": 1}, headers=h).json() for h in ({}, ASKING))
    assert "wording" not in str(plain)
    assert (spelt_out(worded), spelt_out(worded["errors"][0])) == (plain["detail"], plain["errors"][0]["message"])
    assert worded["errors"][0]["wording"]["parameters"]["meant"] == "order_cost"


def test_a_jobs_warnings_and_its_rows_errors_keep_it(service):
    file = as_csv(rewritten(target_fill_rate=lambda target: 1.5 if target == 0.9 else target))
    job = service.post("/v1/batches", data=file, params={"stock_budget": 1}, headers=ASKING).json()
    [warning] = job["warnings"]
    assert (warning["wording"]["code"], spelt_out(warning)) == ("budget_not_met", warning["message"])
    [row] = service.get(job["links"]["errors"], headers=ASKING).json()["items"]
    assert row["errors"][0]["wording"]["code"] == "share_out_of_range"
    assert "wording" not in service.get(job["links"]["self"]).text + service.get(job["links"]["errors"]).text
