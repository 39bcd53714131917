import zlib

import numpy as np
import pytest
from pytest import approx

from tests.items import ALL_DISTRIBUTIONS, COST_KINDS, THESIS_DISTRIBUTIONS, policy_of, real_item, thesis_item
from tests.unit.engine.reference import COUNTS, Reference

KINDS_OF_DEMAND = [
    (name, whole) for name in ALL_DISTRIBUTIONS for whole in (True, False) if whole or name not in COUNTS
]


@pytest.fixture(params=["sample", pytest.param("rest", marks=pytest.mark.slow)])
def check_sweep(request):
    """Checks the random items that a function of a generator makes: one as a quick test, and the rest as a slow one."""
    seed = zlib.crc32(request.node.name.replace(f"{request.param}-", "").encode())

    def check(make_items, methods=("auto",)):
        items = make_items(np.random.default_rng(seed))
        sample = items.pop(seed % len(items))
        for item in [sample] if request.param == "sample" else items:
            check_optimal(item, methods)

    return check


def check_optimal(item, methods):
    reference, least = Reference(item), None
    for method in methods:
        policy = policy_of(item | {"method": method})
        q, r, cost = policy["order_quantity"], policy["reorder_point"], policy["annual_cost"]
        least = least or reference.least_cost(cost)
        assert reference.is_feasible(q, r), item
        assert cost == approx(reference.cost(q, r), rel=1e-7), item
        assert reference.cost(q, r) <= least * (1 + 1e-8), item
        assert policy["fill_rate"] == approx(reference.fill_rate(q, r), abs=1e-7), item
        assert policy["fill_rate"] >= item.get("target_fill_rate", 0), item
        assert policy["cycle_service_level"] >= item.get("target_cycle_service_level", 0), item


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("kind", ["occasion", "unit"])
@pytest.mark.parametrize("distribution", THESIS_DISTRIBUTIONS)
def test_the_eight_cases_by_both_methods(check_sweep, distribution, kind, whole):
    methods = ("analytic", "pattern_search")
    check_sweep(lambda rng: [thesis_item(rng, distribution, kind, whole) for _ in range(8)], methods)


@pytest.mark.parametrize("cost_model", ["classic", "exact"])
@pytest.mark.parametrize(("distribution", "whole"), KINDS_OF_DEMAND)
def test_each_stockout_cost_alone(check_sweep, distribution, whole, cost_model):
    model = {"cost_model": cost_model}
    check_sweep(lambda rng: [thesis_item(rng, distribution, kind, whole) | model for kind in COST_KINDS])


@pytest.mark.parametrize("cost_model", ["classic", "exact"])
@pytest.mark.parametrize(("distribution", "whole"), KINDS_OF_DEMAND)
def test_mixed_costs_targets_and_limits(check_sweep, distribution, whole, cost_model):
    check_sweep(lambda rng: [real_item(rng, distribution, cost_model, whole) for _ in range(8)])
