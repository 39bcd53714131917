import json

import numpy as np
import pytest
from pytest import approx

from orderpoint.ingest.catalogue.own_histories import forecast_rows
from orderpoint.messages.errors import InvalidInputError
from orderpoint.schemas.item import load_item
from tests.items import policy_of

PARAMETERS = {"lead_time_days": 14, "order_cost": 50, "holding_cost": 2, "target_fill_rate": 0.95}
STEADY, LUMPY = [18, 22, 20, 19, 21] * 12, [0, 0, 100, 0, 0] * 12


def weekly(history):
    return PARAMETERS | {"demand_history": history, "history_period": "week"}


def test_a_history_stands_in_for_the_demand_and_its_standard_deviation():
    steady, lumpy = policy_of(weekly(STEADY)), policy_of(weekly(LUMPY))
    assert (steady["annual_demand"], lumpy["annual_demand"]) == approx((20 * 365 / 7,) * 2, rel=0.1)
    assert lumpy["reorder_point"] > steady["reorder_point"] + 10


def test_an_unknown_period_is_not_a_zero():
    assert policy_of(weekly(STEADY + [None] * 20))["annual_demand"] == approx(20 * 365 / 7, rel=0.05)
    assert policy_of(weekly(STEADY + [0] * 20))["annual_demand"] < 15 * 365 / 7


def test_the_forecast_brings_its_warnings():
    assert "short_history" in policy_of(weekly([5, 7]))["warnings"]
    assert "no_demand" in policy_of(weekly([0] * 30))["warnings"]


@pytest.mark.parametrize(
    ("change", "code", "fields"),
    [
        ({"demand_history": "1,2"}, "invalid_type", "demand_history"),
        ({"demand_history": [1, "2"]}, "invalid_type", "demand_history"),
        ({"demand_history": [1, -2]}, "out_of_range", "demand_history"),
        ({"demand_history": [None]}, "out_of_range", "demand_history"),
        ({"demand_history": [1] * 4000}, "too_long", "demand_history"),
        ({"history_period": "year"}, "invalid_choice", "history_period"),
        ({"history_period": None}, "required", "history_period"),
        ({"lead_time_days": None}, "required", "lead_time_days"),
        ({"order_cost": None}, "required", "order_cost"),
        ({"weekly_demand": 3}, "conflict", "demand_history weekly_demand"),
    ],
)
def test_a_fault_names_its_fields_and_no_others(change, code, fields):
    with pytest.raises(InvalidInputError) as refused:
        load_item(weekly(STEADY) | change)
    assert {(fault.field, fault.code) for fault in refused.value.faults} == {(name, code) for name in fields.split()}


def test_rows_get_the_forecast_of_a_lone_item_over_any_default_demand():
    values = {name: np.full(3, float(value)) for name, value in (PARAMETERS | {"annual_demand": 7}).items()}
    texts = {"demand_history": [json.dumps(LUMPY), None, "[1, -2]"], "history_period": ["week", None, "week"]}
    supplied, [(rows, fault)] = forecast_rows({}, values, texts, has_catalogue_target=False)
    assert supplied["annual_demand"][0] == policy_of(weekly(LUMPY))["annual_demand"]
    assert np.isnan(supplied["annual_demand"][1])
    assert (rows.tolist(), fault.message) == ([False, False, True], "Period 2: Must not be negative.")
