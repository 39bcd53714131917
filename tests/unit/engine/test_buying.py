"""Price breaks, the cap on cover, going without stock, auto, and the warnings that come with them."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from orderpoint.engine.policies.solve import solve
from orderpoint.schemas.item import load_item
from orderpoint.schemas.policy import policy_document
from tests.items import EXAMPLE_1, as_batch, between, comparison_of, policy_of, without
from tests.unit.engine.reference import Reference

PRICED = without(EXAMPLE_1, "holding_cost") | {"unit_cost": 10, "holding_rate": 0.25, "stockout_cost_per_unit": 4}
BREAKS = [{"quantity": 100, "unit_cost": 9.9}, {"quantity": 500, "unit_cost": 9.5}]
SPARE = {"annual_demand": 0.2, "lead_time_days": 90, "order_cost": 40, "holding_cost": 9000, "distribution": "poisson"}
WEEKLY = {"weekly_demand": 40, "lead_time_days": 14, "order_cost": 50, "holding_cost": 2, "target_fill_rate": 0.95}


def document_of(item):
    loaded = load_item(item)
    return policy_document(loaded, solve(loaded.columns))


def price_at(item, quantity):
    return min([item["unit_cost"], *(one["unit_cost"] for one in item["price_breaks"] if quantity >= one["quantity"])])


def test_price_breaks_give_the_least_cost_of_all_whole_policies():
    rng, items = np.random.default_rng(3), []
    for limits in ({}, {"order_multiple": 12}, {"min_order_quantity": 120}, {"max_order_quantity": 150}) * 3:
        quantities = np.sort(rng.choice(np.arange(20, 400), 3, replace=False)).tolist()
        prices = (10 * np.cumprod([1 - between(rng, 0.001, 0.02) for _ in quantities])).tolist()
        breaks = [{"quantity": quantity, "unit_cost": cost} for quantity, cost in zip(quantities, prices, strict=True)]
        target = {"target_fill_rate": 0.99} if len(items) % 3 else {}
        items.append(PRICED | {"distribution": "poisson", "price_breaks": breaks} | limits | target)
    policies, reference = solve(as_batch(items)), Reference(items[0] | {"holding_cost": 1})
    for row, item in enumerate(items):
        step, r = item.get("order_multiple", 1), np.arange(160)[:, None]
        q = np.arange(max(step, item.get("min_order_quantity", 0)), item.get("max_order_quantity", 600) + 1, step)
        price = np.array([price_at(item, quantity) for quantity in q])
        reference.item = item | {"holding_cost": 0.25 * price}
        total = reference.cost(q, r) + 960 * price
        least = total[reference.fill_rate(q, r) >= item.get("target_fill_rate", 0)].min()
        policy = policies.figures_of(row)
        assert policy["annual_cost"] + policy["annual_purchase_cost"] == approx(least, rel=1e-9), item
        assert policy["unit_cost"] == price_at(item, policy["order_quantity"])
    assert len(set(policies["unit_cost"] == 10)) == 2, "some take a discount, and some do not"


def test_the_holding_cost_follows_the_price_only_if_it_came_from_a_rate():
    by_rate, direct = (policy_of(PRICED | {"price_breaks": BREAKS} | more) for more in ({}, {"holding_cost": 2.5}))
    assert (by_rate["order_quantity"], by_rate["unit_cost"]) == (100, 9.9)
    assert by_rate["annual_holding_cost"] == approx(0.25 * 9.9 * by_rate["average_stock"])
    assert direct["annual_holding_cost"] == approx(2.5 * direct["average_stock"])


def test_todays_policy_pays_its_own_price():
    today = {"current_order_quantity": 50, "current_reorder_point": 110}
    policy = policy_of(PRICED | today | {"price_breaks": BREAKS})
    assert policy["current_annual_cost"] == policy_of(PRICED | today)["current_annual_cost"]
    assert policy["current_average_stock_value"] == approx(10 * (25 + 10))
    assert policy["annual_saving"] == approx(policy["current_annual_cost"] - policy["annual_cost"] + 960 * 0.1)


def test_an_item_with_breaks_is_compared_at_the_price_that_wins():
    found = comparison_of(PRICED | {"price_breaks": BREAKS})
    assert min(point["annual_cost"] for point in found["cost_curve"]) == approx(found["optimum"]["annual_cost"])
    assert found["pattern_search"]["order_quantity"] == 100


@pytest.mark.parametrize(
    ("limits", "quantity", "warned"),
    [
        ({"max_cover_days": 0}, 323, False),
        ({"max_cover_days": 21}, 120, False),
        ({"max_cover_days": 21, "order_multiple": 50}, 100, False),
        ({"max_cover_days": 21, "min_order_quantity": 200}, 200, True),
        ({"max_cover_days": 21, "order_multiple": 144}, 144, True),
        ({"max_cover_days": 21, "unit_cost": 8, "price_breaks": [{"quantity": 121, "unit_cost": 1}]}, 120, False),
    ],
)
def test_the_cap_on_cover_gives_way_only_to_the_least_order(limits, quantity, warned):
    policy = policy_of(WEEKLY | {"weekly_demand_std": 5} | limits)
    assert (policy["order_quantity"], policy["cover_days"]) == (quantity, approx(quantity * 7 / 40))
    assert ("min_order_over_cover" in policy["warnings"]) == warned


def test_years_of_stock_get_a_warning():
    item = WEEKLY | {"weekly_demand": 0.25, "holding_cost": 0.01, "distribution": "poisson"}
    assert policy_of(item)["warnings"] == ("long_cover",)
    assert policy_of(item | {"max_cover_days": 730})["warnings"] == ()


def test_an_expensive_spare_is_told_to_go_without_stock_and_does_so_when_allowed():
    item = SPARE | {"stockout_cost_per_unit": 300}
    stocked, unstocked = policy_of(item), policy_of(item | {"allow_no_stock": True})
    assert (stocked["reorder_point"], stocked["warnings"]) == (0, ("long_cover", "cheaper_not_to_stock"))
    assert (unstocked["order_quantity"], unstocked["reorder_point"]) == (1, -1)
    assert unstocked["annual_cost"] == approx(0.2 * (40 + 300))
    assert (unstocked["average_stock"], unstocked["fill_rate"], unstocked["warnings"]) == (0, 0, ("low_fill_rate",))
    assert policy_of(item | {"stockout_cost_per_unit": 1e5})["warnings"] == ("long_cover",)
    assert policy_of(item | {"allow_no_stock": True, "target_fill_rate": 0.9})["reorder_point"] == 0


def test_a_continuous_distribution_of_a_few_whole_units_points_to_auto():
    item = SPARE | {"target_fill_rate": 0.9, "annual_demand_std": 0.5}
    assert "slow_mover" in policy_of(item | {"distribution": "gamma"})["warnings"]
    assert "slow_mover" not in policy_of(item | {"distribution": "gamma", "whole_units": False})["warnings"]
    assert "slow_mover" not in policy_of(item | {"distribution": "auto"})["warnings"]


@pytest.mark.parametrize(
    ("demand", "chosen"),
    [
        ({"weekly_demand_std": 5}, "normal"),
        ({"weekly_demand_std": 40}, "gamma"),
        ({"weekly_demand": 2, "weekly_demand_std": 1}, "poisson"),
        ({"weekly_demand": 2, "weekly_demand_std": 3}, "negative_binomial"),
        ({"weekly_demand": 2, "weekly_demand_std": 3, "whole_units": False}, "gamma"),
        ({"weekly_demand": 2, "weekly_demand_std": 3, "review_weeks": 9}, "gamma"),
        ({"weekly_demand": 2, "weekly_demand_std": 0}, "normal"),
        ({}, "poisson"),
    ],
)
def test_auto_gives_what_naming_its_choice_would(demand, chosen):
    policy = document_of(WEEKLY | demand | {"distribution": "auto"})
    named = document_of(WEEKLY | demand | {"distribution": chosen, "cost_model": "exact"})
    assert without(policy, "warnings") == without(named, "warnings")
    assert [warning["code"] for warning in policy["warnings"]] == ([] if demand else ["deviation_assumed"])


def test_auto_never_fails_a_row():
    items = [
        without(WEEKLY, "lead_time_days")
        | {"distribution": "auto", "weekly_demand": demand, "weekly_demand_std": std, "review_days": review}
        | {"current_order_quantity": 2.4, "current_reorder_point": 0.5}
        | lead
        for demand in (0, 1e-3, 1, 1e6)
        for std in (0, 1e-3, 1, 1e3)
        for review in (0, 7)
        for lead in ({"lead_time_days": 0}, {"lead_time_days": 7}, {"lead_time_days": 0, "lead_time_std_days": 1})
    ]
    policies = solve(as_batch(items))
    assert not policies.no_answer.any()
    assert (policies["fill_rate"] >= 0.95).all()
    assert np.isfinite(policies["current_annual_cost"]).all()


def test_a_shortage_price_moves_the_policy_but_is_in_no_reported_cost():
    item = EXAMPLE_1 | {"cost_model": "exact"}
    steered = solve(replace(load_item(item).columns, shortage_price=np.array([9.0]))).figures_of(0)
    charged = policy_of(item | {"stockout_cost_per_unit": 10})
    assert (steered["order_quantity"], steered["reorder_point"]) == (
        charged["order_quantity"],
        charged["reorder_point"],
    )
    assert steered["annual_stockout_cost"] == approx(charged["annual_stockout_cost"] / 10)


def test_the_stock_is_in_every_answer_and_its_value_wherever_there_is_a_price():
    plain, priced = document_of(EXAMPLE_1), document_of(PRICED)
    assert plain["average_stock"] == approx(plain["annual_holding_cost"] / 7)
    assert (plain["distribution"], plain["annual_demand"]) == ("normal", 960)
    assert priced.keys() - plain.keys() == {"unit_cost", "average_stock_value", "annual_purchase_cost"}
    assert (priced["average_stock_value"], priced["annual_purchase_cost"]) == (10 * priced["average_stock"], 9600)


def test_a_dead_item_needs_no_price():
    item = without(WEEKLY, "holding_cost") | {"weekly_demand": 0, "weekly_demand_std": 0}
    policy = document_of(item | {"unit_cost": 0, "holding_rate": 0.25})
    assert (policy["order_quantity"], policy["average_stock_value"], policy["cover_days"]) == (0, 0, None)
