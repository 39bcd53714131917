"""The graphical method and the approximations, and the comparison of all four."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

from orderpoint.engine.policies.methods.curves import CASES_WITH_CURVES
from orderpoint.engine.policies.no_answer import NoAnswer
from tests.items import EXAMPLE_1, EXAMPLE_2, comparison_of, policy_of, real_item, thesis_item, without
from tests.unit.engine.reference import Reference

BOUNDED = without(EXAMPLE_1, "lead_time_demand_mean", "lead_time_demand_std", "stockout_cost_per_unit")
UNIFORM = BOUNDED | {"distribution": "uniform", "lead_time_demand_min": 80, "lead_time_demand_max": 120}
TRIANGULAR = UNIFORM | {"distribution": "triangular", "lead_time_demand_mode": 95}
PER_UNIT, PER_OCCASION = {"stockout_cost_per_unit": 5}, {"stockout_cost_per_occasion": 60}


@pytest.mark.parametrize(("distribution", "kind"), CASES_WITH_CURVES)
@pytest.mark.slow
def test_a_reading_is_within_a_thousandth_of_the_local_minimum(distribution, kind):
    rng, read = np.random.default_rng(4), 0
    for _ in range(60):
        item = thesis_item(rng, distribution, kind, whole=False)
        policy = policy_of(item | {"method": "graphical"})
        if policy["no_answer"]:
            assert policy["no_answer"] is NoAnswer.OFF_THE_CURVES
            continue
        read += 1
        reference, q, r = Reference(item), policy["order_quantity"], policy["reorder_point"]

        def least_cost_at(point, reference=reference, q=q):
            return minimize_scalar(lambda quantity: reference.cost(quantity, point), bounds=(q / 2, 2 * q)).fun

        near = max(r - 0.1 * reference.std, reference.mean), r + 0.1 * reference.std
        assert policy["annual_cost"] == approx(reference.cost(q, r), rel=1e-7)
        assert policy["annual_cost"] <= 1.001 * minimize_scalar(least_cost_at, bounds=near, options={"maxiter": 8}).fun
    assert read >= 10


@pytest.mark.parametrize("item", [EXAMPLE_1, EXAMPLE_2, TRIANGULAR | PER_OCCASION, UNIFORM | PER_UNIT])
@pytest.mark.parametrize("method", ["graphical", "approximation"])
def test_a_whole_policy_is_reported_at_its_true_cost(item, method):
    policy, reference = policy_of(item | {"method": method}), Reference(item)
    assert reference.is_feasible(policy["order_quantity"], policy["reorder_point"])
    assert policy["annual_cost"] == approx(reference.cost(policy["order_quantity"], policy["reorder_point"]))


@pytest.mark.parametrize("item", [TRIANGULAR | PER_OCCASION, UNIFORM | PER_UNIT])
def test_hunt_is_the_closed_form_for_bounded_demand(item):
    np.testing.assert_equal(policy_of(item | {"method": "approximation"}), policy_of(item | {"method": "analytic"}))


@pytest.mark.parametrize(
    ("item", "method", "no_answer"),
    [
        (UNIFORM | PER_OCCASION, "graphical", NoAnswer.NO_CURVES),
        (UNIFORM | PER_OCCASION, "approximation", NoAnswer.NO_APPROXIMATION),
        (TRIANGULAR | PER_UNIT, "approximation", NoAnswer.NO_APPROXIMATION),
        (EXAMPLE_1 | {"stockout_cost_per_unit": 0.01}, "graphical", NoAnswer.OFF_THE_CURVES),
        (EXAMPLE_1 | {"stockout_cost_per_unit": 0.01}, "approximation", NoAnswer.NEGATIVE_ROOT),
        (EXAMPLE_2 | {"stockout_cost_per_occasion": 1}, "approximation", NoAnswer.NEGATIVE_REORDER_POINT),
        (EXAMPLE_1 | {"lead_time_demand_std": 0}, "graphical", NoAnswer.NO_RATIOS),
        (EXAMPLE_1 | {"order_cost": 0}, "approximation", NoAnswer.NO_RATIOS),
        (EXAMPLE_1 | {"order_multiple": 5}, "graphical", NoAnswer.NOT_A_THESIS_CASE),
        (EXAMPLE_1 | {"distribution": "gamma"}, "analytic", NoAnswer.NO_ANALYTIC_FORM),
    ],
)
def test_a_method_that_does_not_apply_says_why(item, method, no_answer):
    assert policy_of(item | {"method": method})["no_answer"] is no_answer
    assert policy_of(item | {"method": "pattern_search"})["no_answer"] is None


@pytest.mark.parametrize(
    ("item", "method"),
    [
        (EXAMPLE_1, "pattern_search"),
        (EXAMPLE_2, "analytic"),
        (TRIANGULAR | PER_UNIT, "pattern_search"),
        (TRIANGULAR | PER_OCCASION, "analytic"),
        (UNIFORM | PER_UNIT, "analytic"),
        (UNIFORM | PER_OCCASION, "analytic"),
    ],
)
def test_the_recommendation_follows_table_7(item, method):
    assert comparison_of(item)["recommended_method"] == method


def test_the_search_in_a_comparison_starts_from_the_eoq():
    start = comparison_of(EXAMPLE_1 | {"whole_units": False})["pattern_search"]["path"][0]
    assert start["order_quantity"] == approx((2 * 6 * 960 / 7) ** 0.5)


@pytest.mark.parametrize("distribution", ["normal", "triangular", "gamma", "poisson"])
@pytest.mark.slow
def test_any_item_can_be_compared_and_its_cost_curve_is_least_at_the_optimum(distribution):
    rng = np.random.default_rng(5)
    for cost_model, whole in [("classic", True), ("classic", False), ("exact", True), ("exact", False)]:
        found = comparison_of(real_item(rng, distribution, cost_model, whole))
        least = min(point["annual_cost"] for point in found["cost_curve"])
        assert least == approx(found["optimum"]["annual_cost"], rel=1e-8)
        assert found["pattern_search"]["cost_gap_percent"] < 1e-6
        assert all(entry["applicable"] != bool(entry["reason"]) for entry in found["methods"])
