"""The quick searches assume the shape of the cost. Branch and bound, which does not, must find nothing better."""

import numpy as np
import pytest

from orderpoint.engine.policies.cases import classify
from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.methods.cycle_service import least_cost_for_cycle_service
from orderpoint.engine.policies.methods.descent.search import can_descend, descend
from orderpoint.engine.policies.methods.pattern_search import general_search, pattern_search
from orderpoint.engine.policies.solve import solve
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.rules import CheckedItems
from tests.items import as_batch


def catalogue(count, service_field, **same_for_all):
    """Random items, each with its own value of `service_field`: a service target or a stockout cost."""
    rng = np.random.default_rng(95)

    def log_uniform(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    weekly, holding = log_uniform(0.01, 1000), log_uniform(0.05, 200)
    values = {
        "weekly_demand": weekly,
        "weekly_demand_std": np.sqrt(weekly * log_uniform(0.5, 60)),
        "lead_time_days": log_uniform(1, 120),
        "order_cost": log_uniform(0.5, 300),
        "holding_cost": holding,
        "distribution": float(FIELDS["distribution"].choices.index("auto")),
        "min_order_quantity": np.where(rng.random(count) < 0.3, log_uniform(1, 300), 0),
        "order_multiple": np.where(rng.random(count) < 0.3, np.rint(log_uniform(2, 100)), 0),
        "max_cover_days": log_uniform(20, 2000),
        "allow_no_stock": 1.0,
        service_field: 1 - log_uniform(0.002, 0.3)
        if service_field.startswith("target")
        else holding * log_uniform(0.01, 50),
    }
    return CheckedItems(values | same_for_all).items(count)


@pytest.mark.parametrize("service_field", ["target_fill_rate", "stockout_cost_per_unit"])
@pytest.mark.parametrize(
    ("count", "parameters", "tolerance"),
    [
        (200, {}, 1e-8),
        (200, {"review_days": 7.0}, 1e-3),
        (40, {"whole_units": 0.0}, 1e-8),
    ],
)
@pytest.mark.slow
def test_the_descent_finds_the_global_optimum(service_field, count, parameters, tolerance):
    items = catalogue(count, service_field, **parameters)
    solved = 0
    for case, rows in classify(items):
        with np.errstate(all="ignore"):
            model = ConstrainedModel(case, items.take(rows))
            assert can_descend(model)
            quick, general = descend(model), general_search(model)
            excess = (
                model.cost(quick.quantity, quick.reorder_point) / model.cost(general.quantity, general.reorder_point)
                - 1
            )
        assert not (abs(excess) > tolerance).any(), case
        solved += np.isfinite(excess).sum()
    assert solved >= 0.95 * count


@pytest.mark.parametrize(
    ("distribution", "review_days"),
    [("auto", 1.0), ("auto", 30.0), ("normal", 7.0), ("gamma", 7.0)],
)
@pytest.mark.slow
def test_the_search_for_a_cycle_service_target_meets_it_at_the_least_cost(distribution, review_days):
    position = float(FIELDS["distribution"].choices.index(distribution))
    items = catalogue(100, "target_cycle_service_level", review_days=review_days, distribution=position)
    for case, rows in classify(items):
        with np.errstate(all="ignore"):
            model = ConstrainedModel(case, items.take(rows))
            quick, general = least_cost_for_cycle_service(model), general_search(model)
            policy = quick.quantity, quick.reorder_point
            assert (
                model.stockout_probability(*policy, model.averages(*policy)) <= 1 - model.cycle_target + 1e-11
            ).all(), case
            assert (model.cost(*policy) <= 1.001 * model.cost(general.quantity, general.reorder_point)).all(), case


def test_a_low_cycle_service_target_still_gets_the_least_cost():
    item = {"annual_demand": 12_300, "weekly_demand_std": 0.611, "lead_time_days": 0, "review_days": 7}
    items = as_batch([item | {"order_cost": 0.038, "holding_cost": 5.29, "target_cycle_service_level": 0.3}])
    with np.errstate(all="ignore"):
        model = ConstrainedModel.of(items)
        general = general_search(model)
        assert solve(items)["annual_cost"] <= 1.001 * model.cost(general.quantity, general.reorder_point)


@pytest.mark.parametrize(("service_field", "most_work"), [("target_fill_rate", 15), ("target_cycle_service_level", 5)])
@pytest.mark.slow
def test_a_reviewed_row_takes_little_work_and_does_not_depend_on_its_batch(service_field, most_work):
    items = catalogue(400, service_field, review_days=1.0)
    policies = solve(items)
    assert policies.evaluations.mean() < most_work
    for row in range(0, 400, 20):
        np.testing.assert_array_equal(solve(items.take(np.array([row]))).figures[:, 0], policies.figures[:, row])


@pytest.mark.parametrize("search", [pattern_search, general_search])
@pytest.mark.parametrize(
    "figures",
    [
        pytest.param((52.2, 0.055, 30, 2.11, 94.8, 0.988, True), id="flat from r = -1"),
        pytest.param((614, 6.4, 7, 0.339, 210, 0.391, True), id="rising from r = -1"),
        pytest.param((145, 11.2, 1, 0.145, 243, 3.41, False), id="a hump above the floor"),
    ],
)
def test_a_reviewed_item_that_barely_pays_to_stock_gets_the_cheapest_policy(search, figures):
    names = "annual_demand weekly_demand_std review_days order_cost holding_cost stockout_cost_per_unit allow_no_stock"
    parameters = {"distribution": "normal", "lead_time_days": 0}
    items = as_batch([dict(zip(names.split(), figures, strict=True)) | parameters])
    with np.errstate(all="ignore"):
        model = ConstrainedModel.of(items)
        found, (quantity, above_floor) = search(model), np.mgrid[1.0:20, 0.0:20].reshape(2, -1, 1)
        least = model.cost(quantity, model.floor + above_floor).min()
        assert model.cost(found.quantity, found.reorder_point) == pytest.approx(least)
