"""The exact model against a warehouse that is simulated one demand and one delivery at a time."""

import random
from collections import deque

import pytest
from pytest import approx

from tests.items import policy_of


def simulate(demand, lead_years, quantity, reorder_point, demands=400_000):
    rng, due = random.Random(1971), deque()
    net = position = reorder_point + quantity
    now = on_hand = backorders = met = 0
    for _ in range(demands):
        arrival = now + rng.expovariate(demand)
        while True:
            until = due[0] if due and due[0] < arrival else arrival
            if net > 0:
                on_hand += net * (until - now)
            else:
                backorders -= net * (until - now)
            now = until
            if now == arrival:
                break
            due.popleft()
            net += quantity
        met += net > 0
        net, position = net - 1, position - 1
        if position <= reorder_point:
            due.append(now + lead_years)
            position += quantity
    return on_hand / now, backorders / now, met / demands


@pytest.mark.parametrize(
    ("demand", "mean", "order_cost", "shape", "tolerance"),
    [
        pytest.param(50, 4, 2, {"distribution": "poisson"}, 0.02, id="one order at a time"),
        pytest.param(200, 20, 0.02, {"distribution": "poisson"}, 0.04, id="several orders outstanding"),
        pytest.param(2, 0.3, 0.5, {"distribution": "poisson"}, 0.02, id="a slow mover"),
        # With a mean this large, Poisson demand in the lead time is nearly normal.
        pytest.param(1000, 100, 3, {"distribution": "normal", "lead_time_demand_std": 10}, 0.06, id="normal"),
    ],
)
@pytest.mark.slow
def test_stock_backorders_and_fill_rate(demand, mean, order_cost, shape, tolerance):
    item = {"annual_demand": demand, "order_cost": order_cost, "holding_cost": 1, "lead_time_demand_mean": mean}
    policy = policy_of(item | shape | {"stockout_cost_per_unit_year": 3, "cost_model": "exact"})
    on_hand, backorders, fill_rate = simulate(demand, mean / demand, policy["order_quantity"], policy["reorder_point"])
    assert policy["annual_holding_cost"] == approx(on_hand, rel=tolerance)
    assert policy["annual_stockout_cost"] / 3 == approx(backorders, rel=tolerance)
    assert policy["fill_rate"] == approx(fill_rate, abs=tolerance / 4)
