"""A plan's stages, in process."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest

from orderpoint.engine import histories
from orderpoint.engine.forecasting.calibration import calibrate
from orderpoint.engine.policies.solve import solve
from orderpoint.planning import plan_forecast
from orderpoint.planning.job_data import JobData
from orderpoint.planning.plan import PLAN
from orderpoint.planning.plan_forecast import FORECAST_DEMAND
from orderpoint.planning.plan_histories import load_calibrations
from orderpoint.planning.slots import CALIBRATION, FORECAST
from orderpoint.planning.stages import Part
from tests.files import as_xlsx
from tests.plans import planned, read, rows_of, run, table

MONDAYS = [date(2025, 1, 6) + timedelta(weeks=week) for week in range(40)]
SKUS = [f"P{number}" for number in range(9)]
TERMS = {"order_cost": 20, "unit_cost": 8, "holding_rate": 0.25, "lead_time_days": 7, "target_fill_rate": 0.95}
TERMS |= {"distribution": "gamma"}
_draw = random.Random(5)
SALES = [
    (sku, monday, _draw.randint(1, 90) / 10) for monday in MONDAYS for sku in SKUS for _ in range(_draw.randint(0, 3))
]


def as_lines(sales):
    return table("sku,date,qty", *(",".join(map(str, sale)) for sale in sales))


def by_sku(plan):
    return {row["sku"]: {name: value for name, value in row.items() if name != "row"} for row in rows_of(plan)}


@pytest.fixture(scope="module")
def plan():
    return planned(as_lines(SALES), terms=TERMS)


def test_one_history_gives_one_plan_however_it_was_saved_ordered_or_chunked(plan):
    tenths = Counter()
    for sku, monday, quantity in SALES:
        tenths[sku, monday] += round(10 * quantity)
    weeks = [monday.strftime("%G-W%V") for monday in MONDAYS[::-1]]
    across = [["sku", *weeks], *([sku, *(tenths[sku, day] / 10 for day in MONDAYS[::-1])] for sku in SKUS[::-1])]
    down = table(
        ",".join(["date", *SKUS]),
        *(",".join([str(day), *(str(tenths[sku, day] / 10) for sku in SKUS)]) for day in MONDAYS),
    )
    shuffled = as_lines(random.Random(1).sample(SALES, len(SALES)))
    for history, chunk_rows in ((shuffled, 4), (as_xlsx({"Sales": across}), 100), (down, 100)):
        other = planned(history, terms=TERMS, chunk_rows=chunk_rows)
        assert (by_sku(other), other.summary["replay"]) == (by_sku(plan), plan.summary["replay"])


def test_the_replay_of_a_row_does_not_know_the_future(plan):
    late = MONDAYS[-6]
    changed = planned(as_lines((sku, day, units * (9 if day >= late else 1)) for sku, day, units in SALES), terms=TERMS)
    before, after = (PLAN.row_details(made.job.data, 0, 0)["replay"] for made in (plan, changed))
    known = before["dates"].index(str(late)) + 1
    assert before["reorder_point"][:known] == after["reorder_point"][:known]
    assert before["reorder_point"][-1] < after["reorder_point"][-1]
    assert f"{changed.summary['replay']['policies']['fill_rate']:.1%}" in changed.warnings["replay_missed_target"]


def test_a_large_catalogue_is_replayed_on_a_sample_that_stands_for_all(plan, monkeypatch):
    monkeypatch.setattr(histories, "_MAX_SAMPLE_ITEMS", 5)
    whole, sampled = plan.summary["replay"], planned(as_lines(SALES), terms=TERMS, chunk_rows=5).summary["replay"]
    assert (whole["items"], whole["sampled"], sampled["items"], sampled["sampled"]) == (9, False, 5, True)
    assert sampled["policies"]["annual_cost"] == pytest.approx(whole["policies"]["annual_cost"], rel=0.15)


def test_a_short_history_says_that_nothing_tested_it():
    short = planned(table("sku,date,qty", "A,2026-01,-3", "A,2026-02,5", "A,2026-03,4"), terms=TERMS)
    assert (short.summary["replay"], {"no_replay", "returns_not_netted"} <= short.warnings.keys()) == (None, True)
    assert PLAN.row_details(short.job.data, 0, 0)["history"]["demand"] == [0, 5, 4]


def test_a_rerun_needs_only_what_a_finished_plan_keeps(plan):
    history = read(as_lines(SALES), terms=TERMS | {"target_fill_rate": 0.99})
    again = run(history, "solve", PLAN.rerun(plan.job.data, history.guide, {}))
    assert by_sku(again) == by_sku(run(history, "solve")) != by_sku(plan)


def test_the_policies_come_from_the_calibration_that_has_seen_the_whole_history():
    history = read(as_lines(SALES), terms=TERMS)
    data = run(history, "calibrate").job.data
    *earlier, newest = load_calibrations(data)

    def deviations_if_widened(number, calibration):
        name, widened = CALIBRATION[number].holding(replace(calibration, variance_factor=9.0))
        changed = JobData(lambda *names: [widened if wanted == name else data.read(wanted)[0] for wanted in names])
        return JobData.of(dict(FORECAST_DEMAND.run(Part(0, changed, solve)).stored))[FORECAST[0]]["annual_demand_std"]

    [usual] = run(history, "forecast").frames("supplied")
    assert (len(earlier) > 0, newest.end) == (True, len(MONDAYS))
    assert (deviations_if_widened(len(earlier), newest) > usual["annual_demand_std"]).all()
    assert (deviations_if_widened(0, earlier[0]) == usual["annual_demand_std"]).all()


def test_a_sample_is_calibrated_and_replayed_with_its_own_share_of_a_budget(monkeypatch):
    monkeypatch.setattr(histories, "_MAX_SAMPLE_ITEMS", 3)
    terms = {name: value for name, value in TERMS.items() if name != "target_fill_rate"} | {"stock_budget": 4500}
    summary = planned(as_lines(SALES), terms=terms).summary
    assert (summary["replay"]["items"], summary["average_stock_value"]) == (3, pytest.approx(4500, rel=0.01))
    # With the whole budget, a third of the items would hold it all, and the total would be three times too large.
    assert summary["replay"]["policies"]["average_stock_value"] == pytest.approx(4500, rel=0.25)


def test_calibration_is_given_the_catalogue_target(monkeypatch):
    given = []
    monkeypatch.setattr(plan_forecast, "calibrate", lambda *inputs: given.append(inputs[2]) or calibrate(*inputs))
    run(read(as_lines(SALES), terms=TERMS | {"catalogue_fill_rate": 0.99}), "calibrate")
    assert {target.fill_rate for target in given} == {0.99}
