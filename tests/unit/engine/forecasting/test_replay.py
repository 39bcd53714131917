from dataclasses import replace

import numpy as np
import pytest

from orderpoint.engine.forecasting.calibration import calibrate, calibration_ends
from orderpoint.engine.forecasting.forecast import forecast
from orderpoint.engine.forecasting.replay import replay, replay_item
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.engine.policies.solve import solve
from tests.unit.engine.forecasting.seeded import catalogue_of, counter, shop, spares


def replayed(histories, catalogue_target=None):
    ends = calibration_ends(histories.periods, histories.period, histories.replan_days)
    calibrations = [calibrate(histories, end, catalogue_target) for end in ends]
    return replay(histories, calibrations, catalogue_target), calibrations


def each_item(histories, catalogue_target, items):
    summary, calibrations = replayed(histories, catalogue_target)
    return summary, [
        replay_item(histories.take(np.array([item])), calibrations, summary.prices, catalogue_target) for item in items
    ]


@pytest.mark.parametrize(
    ("catalogue_target", "cut"),
    [(None, 98), (CatalogueTarget(fill_rate=0.95), 114)],
)
@pytest.mark.slow
def test_changing_the_future_changes_no_earlier_policy(catalogue_target, cut):
    catalogue = shop(20, 130)
    changed = catalogue.demand.copy()
    changed[:, cut:] = changed[::-1, cut:] * 5
    fields = {"target_fill_rate": None if catalogue_target else 0.95, "review_days": 1}

    (_, before), (_, after) = (
        each_item(each.histories(**fields), catalogue_target, np.flatnonzero(catalogue.demand[:, 10] > 5)[:2])
        for each in (catalogue, replace(catalogue, demand=changed))
    )

    for old, new in zip(before, after, strict=True):
        known = cut - old.first_period
        assert known > 0
        # The plan made at the cut has not seen the changed periods either.
        assert old.reorder_point[: known + 4].tolist() == new.reorder_point[: known + 4].tolist()
        assert old.order_quantity[: known + 4].tolist() == new.order_quantity[: known + 4].tolist()
        assert old.stock[:known].tolist() == new.stock[:known].tolist()
        assert old.reorder_point[-1] != new.reorder_point[-1]


def test_a_replayed_policy_is_the_one_that_a_plan_made_then_would_have_given():
    histories = shop(30, 130).histories(target_fill_rate=0.95)
    _, (item,) = each_item(histories, None, [0])
    past = histories.until(item.first_period)

    then = forecast(past, calibrate(past, past.periods, None))
    policy = solve(past.make_items(np.array([0]), then.annual_demand[:1], then.annual_demand_std[:1]))

    assert (item.order_quantity[0], item.reorder_point[0]) == (policy["order_quantity"][0], policy["reorder_point"][0])


def test_the_summary_adds_up_the_items_own_replays():
    catalogue = catalogue_of(np.random.default_rng(0).gamma(1, 20, (6, 60)).round())
    summary, items = each_item(catalogue.histories(target_fill_rate=0.8), None, range(6))

    short, asked, stock = (
        np.array([getattr(item, name)[2:] for item in items]) for name in ("short", "demand", "stock")
    )

    assert (summary.first_period, summary.last_period, summary.items, summary.sampled) == (36, 59, 6, False)
    assert summary.policies.fill_rate == pytest.approx(1 - short.sum() / asked.sum())
    assert summary.policies.average_stock_value == pytest.approx(stock.mean(axis=1) @ catalogue.unit_cost)
    assert summary.current is None


@pytest.mark.slow  # a smaller catalogue's fill rate is mostly luck
@pytest.mark.parametrize(
    ("catalogue", "fields", "catalogue_target"),
    [
        (shop(150, seed=5), {"target_fill_rate": 0.95}, None),
        (shop(100, seed=5), {"target_fill_rate": 0.9, "review_days": 1}, None),
        (spares(), {"target_fill_rate": 0.95}, None),
        (counter(100, seed=7), {"stockout_cost_per_unit": 0.2}, None),
        (spares(200), {}, CatalogueTarget(fill_rate=0.95)),
        (shop(100, seed=5), {}, CatalogueTarget(fill_rate=0.9, by_value=True)),
    ],
)
def test_the_promised_fill_rate_comes_true(catalogue, fields, catalogue_target):
    summary, _ = replayed(catalogue.histories(**fields), catalogue_target)

    delivered = (
        summary.policies.fill_rate_by_value
        if catalogue_target and catalogue_target.by_value
        else summary.policies.fill_rate
    )
    assert 0.85 < summary.promised_fill_rate < 0.99
    # From seed to seed, shortages vary by about a fifth.
    assert 1 - delivered == pytest.approx(1 - summary.promised_fill_rate, rel=0.4)
    if catalogue_target:
        assert summary.promised_fill_rate == pytest.approx(catalogue_target.fill_rate, abs=0.003)


def test_a_budget_is_kept_in_the_replay():
    summary, _ = replayed(shop(40, 80, seed=5).histories(), CatalogueTarget(stock_budget=10_000))

    assert summary.policies.average_stock_value == pytest.approx(10_000, rel=0.3)


def test_a_surge_that_no_history_showed_is_reported_as_a_miss():
    demand = np.random.default_rng(0).poisson(20, (30, 50)) * 1.0
    calm, _ = replayed(catalogue_of(demand).histories(target_fill_rate=0.95))
    demand[:, -10:] *= 3
    surge, _ = replayed(catalogue_of(demand).histories(target_fill_rate=0.95))

    assert not calm.misses_promise and surge.misses_promise


def test_the_spreadsheet_rule_and_todays_policy_are_replayed_as_worked_by_hand():
    # The EOQ is 10, a week's demand, and r is three weeks'. Today's position of 25 leaves 5 for each week's 10.
    catalogue = replace(catalogue_of([10] * 50), unit_cost=np.array([8.0]), order_cost=np.array([10 * 7 / 365]))
    today = {"current_order_quantity": 1, "current_reorder_point": 24}

    summary, _ = replayed(catalogue.histories(target_fill_rate=0.95, stockout_cost_per_unit=3, **today))

    assert summary.spreadsheet.fill_rate == 1
    assert 8 * 6 <= summary.spreadsheet.average_stock_value <= 8 * 15
    assert summary.current == pytest.approx((0.5, 0.5, 8 * 2.5, 2 * 2.5 + 10 + 3 * 5 * 365 / 7))


def test_stock_is_valued_at_the_price_that_its_order_earned():
    today = {"current_order_quantity": 40, "current_reorder_point": 30}
    listed = replace(catalogue_of([10] * 50), unit_cost=np.array([8.0])).histories(target_fill_rate=0.95, **today)

    def with_a_break(rows, demand, deviation):
        breaks = np.tile([40.0, 2.0], (len(rows), 1, 1))
        return replace(listed.make_items(rows, demand, deviation), price_breaks=breaks)

    (full, _), (reduced, _) = replayed(listed), replayed(replace(listed, make_items=with_a_break))

    assert reduced.current.average_stock_value == pytest.approx(full.current.average_stock_value / 4)


@pytest.mark.parametrize(("weeks", "lead"), [(1, 1), (9, 1), (30, 20)])
def test_a_history_too_short_for_its_lead_time_has_no_replay(weeks, lead):
    summary, _ = replayed(catalogue_of([7] * weeks, lead=lead).histories(target_fill_rate=0.95))

    assert summary is None
