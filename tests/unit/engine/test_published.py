import pytest
from pytest import approx

from tests.items import EXAMPLE_1, EXAMPLE_2, comparison_of, policy_of
from tests.unit.engine import published
from tests.unit.engine.reference import Reference

# The thesis's listing uses 22/7 for π, and a table of the normal distribution.
LISTING_ERROR = 7e-4


def cases(selected):
    return pytest.mark.parametrize("case", selected, ids=[case["source"] for case in selected])


@cases(published.CASES)
def test_the_exact_methods_reach_the_optimum(case):
    for method in ("auto", "pattern_search") + (() if case is published.CASES[-1] else ("analytic",)):
        policy, optimum = policy_of(case["item"] | {"method": method}), case["optimum"]
        assert policy["annual_cost"] == approx(optimum["annual_cost"], abs=1e-6)
        assert policy["order_quantity"] == approx(optimum["order_quantity"], abs=1e-3)
        assert policy["reorder_point"] == approx(optimum["reorder_point"], abs=1e-3)


@cases(published.TEXTBOOK)
def test_the_textbook_answers(case):
    policy = policy_of(case["item"])
    assert {name: policy[name] for name in case["printed"]} == approx(case["printed"], rel=3e-7)


def test_the_two_examples_in_whole_units():
    first, second = policy_of(EXAMPLE_1), policy_of(EXAMPLE_2)
    assert (first["order_quantity"], first["reorder_point"], round(first["annual_cost"], 2)) == (44, 103, 331.80)
    assert (second["order_quantity"], second["reorder_point"]) == (97, 38)
    assert Reference(EXAMPLE_2).cost(96, 38) - second["annual_cost"] == approx(0.04, abs=0.005)


@cases(published.TABLE_5)
def test_table_5_search_is_at_least_as_good_as_the_printed_one(case):
    item, printed = case["item"], case["printed"]["pattern_search"]
    r = item["lead_time_demand_mean"] + printed["safety_factor"] * item["lead_time_demand_std"]
    printed_policy_costs = Reference(item).cost(printed["order_quantity"], r)
    assert printed_policy_costs == approx(printed["annual_cost"], rel=LISTING_ERROR)
    assert 0 <= printed_policy_costs / comparison_of(item)["pattern_search"]["annual_cost"] - 1 < 1.1e-3


def test_table_5_row_1_has_a_local_minimum_that_the_floor_beats():
    found = comparison_of(published.TABLE_5[0]["item"], start_order_quantity=85, start_safety_factor=0.5)
    moves = [point["move"] for point in found["pattern_search"]["path"]]
    local = found["pattern_search"]["path"][moves.index("restart") - 1]
    assert (round(local["safety_factor"], 3), round(local["annual_cost"], 2)) == (0.448, 1415.08)
    assert found["pattern_search"]["safety_factor"] == approx(0, abs=1e-9)


@cases(published.TABLE_5)
def test_table_5_herron(case):
    ours, printed = comparison_of(case["item"])["approximation"], case["printed"]["approximation"]
    assert round(ours["order_quantity"]) == printed["order_quantity"]
    assert ours["safety_factor"] == approx(printed["safety_factor"], abs=0.007)  # printed from the rounded Q
    assert ours["annual_cost"] == approx(printed["annual_cost"], rel=LISTING_ERROR)


@cases(published.TABLE_6)
def test_tables_4_and_6(case):
    ours = comparison_of(case["item"])
    for method, printed in case["printed"].items():
        assert round(ours[method]["order_quantity"]) == printed["order_quantity"]
        assert round(ours[method]["reorder_point"]) == printed["reorder_point"]
        # Table 4's cost was read from a graph by eye, and lies under the least that any policy costs.
        assert ours[method]["annual_cost"] == approx(
            printed["annual_cost"], rel=3e-3 if method == "graphical" else 6e-5
        )
    estimate = ours["approximation"]["estimated_annual_cost"]
    assert round(estimate, 2) == case["printed"]["approximation"]["estimated_annual_cost"]


@pytest.mark.parametrize("line", published.TABLE_2 + published.TABLE_3, ids=str)
def test_the_search_itself_reaches_example_1_from_every_printed_start(line):
    search = comparison_of(published.SEARCHED_ITEM, **published.search_of(line))["pattern_search"]
    path = search["path"]
    assert (path[0]["order_quantity"], path[0]["safety_factor"]) == approx((line[0], max(line[1], 0)))
    assert {point["move"] for point in path} == {"start", "explore", "pattern"}
    costs = [point["annual_cost"] for point in path]
    assert costs == sorted(costs, reverse=True)
    assert search["annual_cost"] == approx(331.741952, abs=1e-6)
    assert round(search["order_quantity"]) == published.SEARCHED_QUANTITY
    assert search["annual_cost"] == approx(line[6], rel=7.5e-4)
