"""Periodic review, against a simulated warehouse and against a brute force."""

import numpy as np
import pytest
from pytest import approx

from orderpoint.engine.policies.solve import solve
from tests.items import COST_KINDS, as_batch, comparison_of, policy_of, without
from tests.unit.engine.review_reference import ReviewReference
from tests.unit.engine.warehouse import simulate

WEEKLY = {"daily_demand": 2, "lead_time_days": 10, "review_days": 7, "order_cost": 4, "holding_cost": 10}
DEMANDS = {
    "normal": {"distribution": "normal", "daily_demand_std": 0.9},
    "gamma": {"distribution": "gamma", "daily_demand_std": 3},
    "poisson": {"distribution": "poisson"},
    "negative_binomial": {"distribution": "negative_binomial", "daily_demand_std": 3},
}
GAMMA, LUMPS = DEMANDS["gamma"], DEMANDS["negative_binomial"]
SLOW = pytest.mark.slow


@pytest.mark.parametrize(
    "change",
    [
        *(pytest.param(demand, id=name) for name, demand in DEMANDS.items()),
        pytest.param(GAMMA | {"review_days": 1, "daily_demand_std": 7}, id="gamma lumps larger than Q"),
        pytest.param(LUMPS | {"review_days": 1, "daily_demand_std": 7}, id="counted lumps larger than Q"),
        pytest.param(GAMMA | {"review_days": 30, "lead_time_days": 2, "daily_demand_std": 2}, id="a long review"),
        pytest.param(LUMPS | {"review_days": 30, "lead_time_days": 0, "order_cost": 0}, id="ordering up to r"),
        pytest.param(LUMPS | {"daily_demand": 0.1, "daily_demand_std": 0.5, "order_multiple": 2}, id="a spare"),
    ],
)
@pytest.mark.slow
def test_a_simulated_warehouse_does_what_the_policy_says(change):
    item = WEEKLY | change
    policy = policy_of(item | {"target_fill_rate": 0.9})
    quantity, r = policy["order_quantity"], policy["reorder_point"]
    seen = simulate(item, quantity, r, days=1_000_000)
    assert policy["fill_rate"] == approx(seen["fill_rate"], abs=0.004)
    assert policy["cycle_service_level"] == approx(seen["cycle_service_level"], abs=0.008)
    assert policy["average_stock"] == approx(seen["average_stock"], rel=0.01)
    assert policy["orders_per_year"] == approx(seen["orders_per_year"], rel=0.015)

    today = item | {"current_order_quantity": quantity, "current_reorder_point": r}
    priced = solve(as_batch([today | {f"stockout_cost_per_{kind}": 1} for kind in COST_KINDS]))
    charged = priced["current_annual_cost"] - policy["annual_cost"]
    assert charged == approx([seen[kind] for kind in COST_KINDS], rel=0.05)
    assert priced["current_fill_rate"] == approx(policy["fill_rate"])


@pytest.mark.parametrize("demand", DEMANDS.values(), ids=DEMANDS)
def test_every_cost_target_and_limit_gives_the_brute_force_optimum(demand):
    reference = ReviewReference(WEEKLY | demand)
    items = [
        WEEKLY | demand | parameters
        for parameters in (
            {"target_fill_rate": 0.95},
            {"target_fill_rate": 0.95, "order_cost": 0.5},
            {"target_fill_rate": 0.99, "order_multiple": 6, "stockout_cost_per_unit": 1},
            {"target_cycle_service_level": 0.9, "max_order_quantity": 40},
            {"stockout_cost_per_unit": 5, "min_order_quantity": 35},
            {"stockout_cost_per_occasion": 40},
            {"stockout_cost_per_year": 2000, "max_order_quantity": 20},
            {"stockout_cost_per_unit_year": 150, "order_cost": 10},
        )
    ]
    policies = solve(as_batch(items))
    for row, item in enumerate(items):
        reference.item, policy = item, policies.figures_of(row)
        quantity, r = int(policy["order_quantity"]), int(policy["reorder_point"])
        cost, fill_rate = reference.figures(quantity, r)
        assert policy["fill_rate"] == approx(fill_rate, abs=1e-7), item
        assert policy["fill_rate"] >= item.get("target_fill_rate", 0), item
        assert policy["cycle_service_level"] == approx(reference.cycle_service(quantity, r), abs=0.002), item
        assert policy["cycle_service_level"] >= item.get("target_cycle_service_level", 0), item
        assert policy["annual_cost"] == approx(cost, rel=0.004), item
        assert cost == approx(reference.least_cost(60), rel=0.002), item


def test_the_stock_of_a_policy_that_holds_less_than_a_lump():
    item = WEEKLY | GAMMA | {"daily_demand": 10, "daily_demand_std": 30, "lead_time_days": 0, "review_days": 30}
    policy = policy_of(item | {"target_fill_rate": 0.9, "current_order_quantity": 30, "current_reorder_point": 0})
    assert policy["current_average_stock"] == approx(simulate(item, 30, 0, 100_000, 10)["average_stock"], abs=0.2)


def test_a_varying_lead_time_adds_its_variance_once_to_each_span():
    item = WEEKLY | GAMMA | {"lead_time_std_days": 3, "target_fill_rate": 0.95}
    policy = policy_of(item)
    _, fill_rate = ReviewReference(item).figures(int(policy["order_quantity"]), int(policy["reorder_point"]))
    assert policy["fill_rate"] == approx(fill_rate, abs=1e-7)
    assert policy["reorder_point"] > policy_of(without(item, "lead_time_std_days"))["reorder_point"]


@pytest.mark.parametrize("name", ["normal", "gamma", "negative_binomial"])
@pytest.mark.slow
def test_a_varying_lead_time_comes_close_to_a_warehouse_whose_lead_time_drifts(name):
    """With a fixed lead time, each of these policies would fill over 0.6 points more."""
    item = WEEKLY | DEMANDS[name] | {"lead_time_std_days": 3, "target_fill_rate": 0.98}
    policy = policy_of(item)
    seen = simulate(item, policy["order_quantity"], policy["reorder_point"], days=1_000_000)
    assert policy["fill_rate"] == approx(seen["fill_rate"], abs=0.003)
    assert policy["cycle_service_level"] == approx(seen["cycle_service_level"], abs=0.012)
    assert policy["average_stock"] == approx(seen["average_stock"], rel=0.02)


def test_a_review_never_serves_better_than_continuous_review():
    """With a lead time as wild as this, the two gammas alone would say that it does."""
    item = WEEKLY | GAMMA | {"daily_demand_std": 0.1, "lead_time_days": 30, "lead_time_std_days": 30, "review_days": 1}
    item |= {"target_fill_rate": 0.9, "current_order_quantity": 100, "current_reorder_point": 180}
    continuous = policy_of(item | {"review_days": 0, "cost_model": "exact"})
    assert policy_of(item)["current_fill_rate"] <= continuous["current_fill_rate"]


@pytest.mark.parametrize("demand", DEMANDS.values(), ids=DEMANDS)
def test_a_review_every_minute_is_nearly_continuous(demand):
    item = WEEKLY | demand | {"target_fill_rate": 0.95, "cost_model": "exact", "review_days": 0.001}
    continuous = policy_of(item | {"review_days": 0})
    today = {
        "current_order_quantity": continuous["order_quantity"],
        "current_reorder_point": continuous["reorder_point"],
    }
    # Only Poisson demand has no lumps, which jump past r however often one looks.
    reviewed = policy_of(item | today)["current_fill_rate"]
    if demand["distribution"] == "poisson":
        assert reviewed == approx(continuous["fill_rate"], abs=1e-4)
    else:
        assert reviewed < continuous["fill_rate"] - 1e-3


def test_demand_that_does_not_vary_is_the_sawtooth():
    item = WEEKLY | {"daily_demand": 100, "daily_demand_std": 0, "order_cost": 0, "target_fill_rate": 0.9}
    policy = policy_of(item)
    # Each week opens with 630 of the 700 that it needs.
    assert policy["reorder_point"] + policy["order_quantity"] / 2 == approx(1630, abs=0.5)
    assert policy["average_stock"] == approx(630**2 / 2 / 700, rel=2e-3)
    assert policy["orders_per_year"] == approx(365 / 7)


def test_goods_sold_by_weight_meet_the_target_exactly_and_cost_no_more():
    item = WEEKLY | GAMMA | {"target_fill_rate": 0.95}
    policy = policy_of(item | {"whole_units": False})
    assert policy["fill_rate"] == approx(0.95, abs=1e-9)
    assert 0.97 < policy["annual_cost"] / policy_of(item)["annual_cost"] <= 1


def test_a_standard_deviation_for_the_lead_time_equals_one_given_by_the_day():
    item = WEEKLY | GAMMA | {"target_fill_rate": 0.95}
    direct = without(item, "daily_demand_std", "lead_time_days")
    direct |= {"lead_time_demand_mean": 20, "lead_time_demand_std": 3 * 10**0.5}
    assert policy_of(direct)["annual_cost"] == approx(policy_of(item)["annual_cost"])


def test_a_reviewed_item_can_be_compared():
    found = comparison_of(WEEKLY | LUMPS | {"stockout_cost_per_unit": 5})
    assert np.min([point["annual_cost"] for point in found["cost_curve"]]) == approx(found["optimum"]["annual_cost"])
    assert [entry["method"] for entry in found["methods"] if entry["applicable"]] == ["pattern_search"]
    assert found["pattern_search"]["cost_gap_percent"] < 1e-6
