import json

import pytest

from orderpoint.messages.errors import InvalidInputError
from tests.files import read, rows_of
from tests.items import EXAMPLE_1, without

BY_RATE = without(EXAMPLE_1, "holding_cost") | {"unit_cost": 10, "holding_rate": 0.2}
BY_TARGET = without(EXAMPLE_1, "stockout_cost_per_unit") | {"target_cycle_service_level": 0.6}


def test_a_default_fills_only_the_gaps():
    sent = [without(EXAMPLE_1, "order_cost"), EXAMPLE_1]
    meant = [item | {"location": "North"} for item in (EXAMPLE_1 | {"order_cost": 50}, EXAMPLE_1)]
    assert rows_of(json.dumps(sent), order_cost=50, location="North") == rows_of(json.dumps(meant))


@pytest.mark.parametrize(
    ("item", "default"),
    [
        (EXAMPLE_1, {"weekly_demand": 5}),
        (EXAMPLE_1, {"lead_time_days": 5, "daily_demand_std": 9}),
        (EXAMPLE_1, {"target_fill_rate": 0.999}),
        (BY_TARGET, {"stockout_cost_per_unit": 100}),
        (BY_RATE, {"holding_cost": 100}),
    ],
)
def test_a_rows_own_value_beats_a_default_for_an_alternative(item, default):
    assert rows_of(json.dumps([item]), **default) == rows_of(json.dumps([item]))


def test_a_bad_default_or_parameter_is_refused():
    with pytest.raises(InvalidInputError) as refused:
        read(json.dumps([EXAMPLE_1]), order_cost="-1", holding_rat=0.2, decimal="maybe")
    assert {fault.field for fault in refused.value.faults} == {"order_cost", "holding_rat", "decimal"}


def test_kept_and_ignored_columns():
    found = read(json.dumps([EXAMPLE_1 | {"Supplier": "Acme", "Bin": 12, "Colour": "red"}]), keep="supplier,Bin")
    assert found["rows"][0]["kept"] == {"Supplier": "Acme", "Bin": 12}
    assert (found["columns"]["kept"], found["columns"]["ignored"]) == (["Supplier", "Bin"], ["Colour"])
