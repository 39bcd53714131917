"""Degenerate items, supplier limits, warnings and today's policy."""

import math

import pytest
from pytest import approx

from tests.items import EXAMPLE_1, EXAMPLE_2, policy_of, without
from tests.unit.engine.reference import Reference

SERVICE = without(EXAMPLE_1, "stockout_cost_per_unit") | {"target_cycle_service_level": 0.95}
EOQ = (2 * 6 * 960 / 7) ** 0.5


def q_and_r(item):
    policy = policy_of(item)
    return policy["order_quantity"], policy["reorder_point"]


def test_no_demand_orders_nothing():
    policy = policy_of(EXAMPLE_1 | {"annual_demand": 0, "lead_time_demand_mean": 0, "min_order_quantity": 10})
    assert (policy["order_quantity"], policy["reorder_point"], policy["annual_cost"]) == (0, 0, 0)
    assert policy["warnings"] == ("no_demand",)


def test_no_variability_gives_the_eoq_at_the_mean():
    policy = policy_of(EXAMPLE_1 | {"lead_time_demand_std": 0, "whole_units": False})
    assert (policy["order_quantity"], policy["reorder_point"]) == approx((EOQ, 100))
    assert math.isnan(policy["safety_factor"])


def test_no_lead_time_reorders_at_zero():
    item = without(EXAMPLE_1, "lead_time_demand_mean", "lead_time_demand_std")
    assert q_and_r(item | {"lead_time_days": 0, "daily_demand_std": 3}) == (41, 0)


def test_no_order_cost_orders_as_little_as_is_allowed():
    assert q_and_r(SERVICE | {"order_cost": 0})[0] == 1
    assert q_and_r(SERVICE | {"order_cost": 0, "whole_units": False, "min_order_quantity": 2.5})[0] == 2.5


def test_rounding_noise_does_not_cost_a_unit():
    assert q_and_r(EXAMPLE_1 | {"lead_time_demand_mean": 100.0000000001, "stockout_cost_per_unit": 0.01})[1] == 100


def test_a_cycle_service_target_is_the_quantile():
    assert q_and_r(SERVICE | {"whole_units": False}) == approx((EOQ, 100 + 6 * 1.6448536269514722))
    assert q_and_r(SERVICE) == (41, 110)


@pytest.mark.parametrize(
    ("limits", "quantity"),
    [
        ({"min_order_quantity": 30}, 41),
        ({"min_order_quantity": 50.5}, 51),
        ({"max_order_quantity": 30.9}, 30),
        ({"order_multiple": 30}, 30),
        ({"order_multiple": 12, "min_order_quantity": 50}, 60),
        ({"min_order_quantity": 0, "max_order_quantity": 0, "order_multiple": 0}, 41),
        ({"order_multiple": 0.1, "max_order_quantity": 0.3, "whole_units": False}, 0.3),
        ({"order_multiple": 0.7, "min_order_quantity": 49, "whole_units": False}, 49),
        ({"order_multiple": 0.01, "min_order_quantity": 70.07, "whole_units": False}, 70.07),
    ],
)
def test_supplier_limits(limits, quantity):
    assert q_and_r(SERVICE | limits)[0] == quantity


def test_the_reorder_point_is_chosen_for_the_quantity_that_results():
    item = EXAMPLE_1 | {"stockout_cost_per_unit": 10}
    assert q_and_r(item | {"min_order_quantity": 400})[1] < q_and_r(item)[1]


@pytest.mark.parametrize(
    ("item", "code"),
    [
        (EXAMPLE_1 | {"stockout_cost_per_unit": 0.1}, "safety_stock_floor"),
        (EXAMPLE_1 | {"lead_time_demand_std": 51}, "normal_demand_negative"),
        (EXAMPLE_1 | {"lead_time_demand_std": 45, "stockout_cost_per_unit": 0.1}, "classic_cost_inaccurate"),
        (EXAMPLE_1 | {"cost_model": "exact", "stockout_cost_per_unit": 0.01}, "low_fill_rate"),
        (EXAMPLE_2 | {"lead_time_demand_std": 5}, "deviation_ignored"),
        (EXAMPLE_1 | {"lead_time_demand_max": 150}, "parameters_ignored"),
        (without(EXAMPLE_1, "holding_cost") | {"unit_cost": 1, "holding_rate": 25}, "holding_rate_high"),
        (EXAMPLE_1 | {"current_order_quantity": 50, "current_reorder_point": 90}, "current_policy_not_priced"),
    ],
)
def test_each_warning(item, code):
    assert code in policy_of(item)["warnings"]
    assert policy_of(EXAMPLE_1)["warnings"] == ()


@pytest.mark.parametrize(("cost_model", "r"), [("classic", 120), ("exact", 120), ("exact", 90)])
def test_todays_policy_is_evaluated_in_the_items_cost_model(cost_model, r):
    item = EXAMPLE_1 | {"cost_model": cost_model, "current_order_quantity": 80, "current_reorder_point": r}
    policy, reference = policy_of(item), Reference(item)
    assert policy["current_annual_cost"] == approx(reference.cost(80, r))
    assert policy["current_fill_rate"] == approx(reference.fill_rate(80, r))
    assert policy["annual_saving"] == approx(reference.cost(80, r) - policy["annual_cost"])


@pytest.mark.parametrize("mean", [0.01, 100_000])
def test_poisson_items_at_both_ends_of_the_range(mean):
    item = {"annual_demand": 10 * mean, "order_cost": 0.2, "holding_cost": 5, "distribution": "poisson"}
    item |= {"lead_time_demand_mean": mean, "stockout_cost_per_unit_year": 900}
    policy, reference = policy_of(item), Reference(item)
    q, r = policy["order_quantity"], policy["reorder_point"]
    near = [(q + dq, r + dr) for dq in range(-20, 21) for dr in range(-20, 21) if q + dq > 0 and r + dr >= 0]
    assert policy["annual_cost"] == approx(min(reference.cost(*point) for point in near), rel=1e-6)
