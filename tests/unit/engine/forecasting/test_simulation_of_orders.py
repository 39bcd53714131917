import numpy as np
import pytest

from orderpoint.engine.policies.solve import solve
from orderpoint.engine.simulation.ordering import simulate
from orderpoint.engine.simulation.quick_policy import quick_policies
from orderpoint.engine.simulation.scenario import build_scenario
from tests.unit.engine.forecasting.seeded import catalogue_of, shop
from tests.unit.engine.forecasting.shelf import keep_stock


@pytest.mark.parametrize("review", [1, 3])
def test_the_simulation_agrees_with_a_plain_loop(review):
    catalogue, origins = shop(40, 60), np.arange(20, 60, 4)
    random = np.random.default_rng(0)
    quantity, r = random.integers(1, 30, (10, 40)) * 1.0, random.integers(-1, 40, (10, 40)) * 1.0
    scenario = build_scenario(catalogue.histories(review_days=7 * review), origins, quantity, quantity)

    stock = simulate(scenario, quantity, r)

    for item in range(40):
        policies = np.repeat(np.column_stack([quantity[:, item], r[:, item]]), 4, axis=0)
        opening = r[0, item] + np.ceil(scenario.opening_share[item] * quantity[0, item])
        expected = list(keep_stock(catalogue.demand[item, 20:], policies, catalogue.lead[item], opening, review))
        figures = np.array([stock.demand, stock.units_short, stock.on_hand, stock.orders])[:, :, item].T
        assert figures == pytest.approx(np.array(expected, dtype=float))
        assert stock.counted[:, item].sum() == 40 - catalogue.lead[item]


def steady_system(period, shape, **fields):
    """Gamma demand whose mean and variance are known, so the model's promises are exact."""
    demand = np.random.default_rng(1).gamma(shape, 100 / shape, (300, 100))
    histories = catalogue_of(demand, period).histories(whole_units=0, **fields)
    mean, variance = np.full((10, 300), 100.0), np.full((10, 300), 1e4 / shape)
    return histories, build_scenario(histories, np.arange(0, 100, 10), mean, variance), mean, variance


def share_short(stock):
    return (stock.units_short * stock.counted).sum() / (stock.demand * stock.counted).sum()


@pytest.mark.parametrize(
    ("period", "shape", "fields"),
    [
        ("week", 0.5, {}),
        ("month", 200, {"lead_time_days": 0, "max_order_quantity": 5}),
        ("month", 6, {"review_days": 1, "lead_time_days": 10}),
        ("week", 8, {"review_days": 1, "lead_time_days": 21, "lead_time_std_days": 5}),
    ],
)
def test_known_demand_gets_the_promised_fill_rate_even_within_a_period(period, shape, fields):
    histories, scenario, mean, variance = steady_system(period, shape, target_fill_rate=0.9, **fields)
    exact = solve(histories.items(mean[0], variance[0]))
    quick = quick_policies(histories, scenario, mean, variance, None, np.ones(300))

    by_exact = simulate(scenario, *(np.tile(exact[name], (10, 1)) for name in ("order_quantity", "reorder_point")))
    by_quick = simulate(scenario, quick.quantity, quick.reorder_point)

    assert share_short(by_exact) == pytest.approx(0.1, abs=0.012)
    assert quick.shortfall == pytest.approx(0.1, abs=0.002)
    assert share_short(by_quick) == pytest.approx(0.1, abs=0.012)


@pytest.mark.parametrize(("shape", "most"), [(0.5, None), (20, 10)])
def test_known_demand_gets_the_promised_cycle_service_with_large_or_small_orders(shape, most):
    fields = {"target_cycle_service_level": 0.8, "max_order_quantity": most}
    histories, scenario, mean, variance = steady_system("week", shape, **fields)
    quick = quick_policies(histories, scenario, mean, variance, None, np.ones(300))

    stock = simulate(scenario, quick.quantity, quick.reorder_point)

    assert quick.share_late == pytest.approx(0.2)
    assert stock.late_arrivals[3:].sum() / stock.arrivals[3:].sum() == pytest.approx(0.2, abs=0.015)


def test_a_month_split_into_days_keeps_its_total_in_whole_units():
    demand = np.random.default_rng(2).poisson(9, (20, 12)) * 1.0
    histories = catalogue_of(demand, "month").histories(review_days=1)

    scenario = build_scenario(histories, np.array([0]), np.full((1, 20), 9.0), np.full((1, 20), 9.0))

    assert scenario.demand.reshape(12, 30, 20).sum(axis=1).T.tolist() == demand.tolist()
    assert (scenario.demand % 1 == 0).all() and scenario.demand.min() == 0
