import math

import pytest
from pytest import approx

from orderpoint.messages.errors import InvalidInputError
from orderpoint.schemas.item import load_item
from tests.items import EXAMPLE_1, without

BY_PERIOD = without(EXAMPLE_1, "annual_demand", "lead_time_demand_mean", "lead_time_demand_std")
TRIANGLE = {"distribution": "triangular", "lead_time_demand_min": 5, "lead_time_demand_mode": 4}


def faults_of(item):
    with pytest.raises(InvalidInputError) as refused:
        load_item(item)
    return refused.value.faults


def test_lead_time_demand_from_figures_per_period():
    item = {"weekly_demand": 70, "monthly_demand_std": 20, "lead_time_weeks": 2, "lead_time_std_days": 3}
    columns = load_item(BY_PERIOD | item).columns
    assert (columns.annual_demand[0], columns.mean[0]) == approx((3650, 140))
    assert columns.std[0] == approx(math.sqrt(14 * 20**2 / (365 / 12) + 10**2 * 3**2))


def test_holding_cost_wins_over_a_rate_and_null_means_not_given():
    pair = {"unit_cost": 40, "holding_rate": 0.25}
    assert load_item(EXAMPLE_1 | pair).columns.holding_cost[0] == 7
    assert load_item(EXAMPLE_1 | pair | {"holding_cost": None}).columns.holding_cost[0] == 10


@pytest.mark.parametrize(
    ("change", "code", "fields"),
    [
        ({"annual_demand": "960"}, "invalid_type", "annual_demand"),
        ({"annual_demand": True}, "invalid_type", "annual_demand"),
        ({"annual_demand": math.nan}, "invalid_type", "annual_demand"),
        ({"sku": 7}, "invalid_type", "sku"),
        ({"whole_units": 1}, "invalid_type", "whole_units"),
        ({"order_cost": -1, "holding_cost": 0}, "out_of_range", "order_cost holding_cost"),
        ({"order_cost": 1e13, "holding_cost": 1e-10}, "out_of_range", "order_cost holding_cost"),
        ({"order_cost": 10**400}, "out_of_range", "order_cost"),
        ({"target_fill_rate": 95}, "out_of_range", "target_fill_rate"),
        ({"distribution": "weibull"}, "invalid_choice", "distribution"),
        ({"weekly_demand": 3}, "conflict", "annual_demand weekly_demand"),
        (TRIANGLE | {"lead_time_demand_max": 9}, "conflict", "lead_time_demand_min lead_time_demand_mode"),
        ({"min_safety_stock": -1}, "conflict", "min_safety_stock"),
        ({"order_multiple": 0.5}, "conflict", "order_multiple"),
        ({"min_order_quantity": 9, "max_order_quantity": 8}, "conflict", "min_order_quantity max_order_quantity"),
        ({"max_order_quantity": 8, "order_multiple": 12}, "conflict", "max_order_quantity order_multiple"),
        ({"order_cost": 0, "whole_units": False}, "conflict", "order_cost whole_units"),
        ({"distribution": "negative_binomial"}, "conflict", "distribution lead_time_demand_std"),
        ({"lead_time_demand_std": None}, "required", "lead_time_demand_std"),
        ({"stockout_cost_per_unit": None}, "required", "stockout_cost_per_unit"),
        ({"current_order_quantity": 5}, "required", "current_reorder_point"),
        ({"annual_demand": 0}, "conflict", "annual_demand lead_time_demand_mean"),
        ({"holding_cost": None, "unit_cost": 0, "holding_rate": 0.2}, "out_of_range", "unit_cost"),
        ({"review_days": 7, "review_weeks": 1}, "conflict", "review_days review_weeks"),
        ({"review_weeks": 1, "cost_model": "classic"}, "conflict", "cost_model review_weeks"),
        ({"review_days": 7, "distribution": "exponential"}, "conflict", "distribution review_days"),
        ({"review_days": 1e-6}, "out_of_range", "review_days"),
        ({"review_days": 7, "lead_time_demand_mean": 0}, "required", "daily_demand_std"),
        ({"distribution": "auto", "cost_model": "classic"}, "conflict", "cost_model distribution"),
        ({"price_breaks": [{"quantity": 9, "unit_cost": 2}]}, "required", "unit_cost"),
        ({"price_breaks": [{"quantity": 9, "unit_cost": 2}], "unit_cost": 1}, "conflict", "price_breaks"),
        ({"price_breaks": [{"quantity": 9}], "unit_cost": 1}, "invalid_type", "price_breaks"),
    ],
)
def test_a_fault_names_its_fields(change, code, fields):
    assert {(fault.field, fault.code) for fault in faults_of(EXAMPLE_1 | change)} == {(f, code) for f in fields.split()}


def test_all_faults_come_at_once_and_a_misspelt_name_gets_the_nearest_name():
    faults = faults_of(without(EXAMPLE_1, "order_cost") | {"order_cots": 6, "holding_cost": -1, "daily_demand": 1})
    named = {fault.field: fault.message for fault in faults}
    assert named.keys() == {"order_cots", "order_cost", "holding_cost", "annual_demand", "daily_demand"}
    assert "order_cost" in named["order_cots"]


def test_an_invalid_demand_is_reported_when_stock_is_reviewed_periodically():
    [fault] = faults_of(EXAMPLE_1 | {"annual_demand": -1, "review_days": 7})
    assert (fault.field, fault.code) == ("annual_demand", "out_of_range")
