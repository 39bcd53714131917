"""Simulates ordering by (Q, r) policies, with backorders: customers who find no stock wait for it.

This is a closed form on cumulative demand, and it holds only for backorders. There, all demand lowers the inventory
position whether it is served or not, so the orders follow from the demand alone. With lost sales, or stock that
expires, the position depends on the stock at each step, and a simulator has to step through time. Such a simulator can
stand beside this one, since callers only pass a `Scenario` to `simulate` and read the `SimulatedStock` that it returns.
"""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.simulation.scenario import Scenario
from orderpoint.engine.simulation.simulated_stock import SimulatedStock


def simulate(scenario: Scenario, quantity: Floats, reorder_point: Floats) -> SimulatedStock:
    """What happens to stock under these policies. Q and r are in units, as origins by items.

    At each review, an item whose inventory position is r or less orders enough multiples of Q to lift it above r.
    Let D(t) be the demand before step t, and supply(t) the opening stock plus all that was ordered up to and in step t.
    For a review at t, under a policy that came into force when the supply was s₀:

        supply(t)    = s₀ + Q · max(0, ⌊(r − s₀ + D(t)) / Q⌋ + 1)
        net stock(t) = supply(t − L) − D(t)

    L is the lead time in force at t, and not the one in force when an order was placed.
    A Q of 0 orders nothing. An item starts at its first Q above 0, with a stock between r and r + Q.

    An item sells 10 a week and has a lead time of two weeks. With Q = 30 and r = 15 it orders too late:

    >>> from orderpoint.engine.simulation.scenario import build_scenario
    >>> from tests.unit.engine.forecasting.seeded import weekly_histories
    >>> histories, forecast = weekly_histories([10] * 8), np.array([[10.0]])
    >>> scenario = build_scenario(histories, np.array([0]), mean=forecast, variance=forecast)
    >>> stock = simulate(scenario, quantity=np.array([[30.0]]), reorder_point=np.array([[15.0]]))
    >>> stock.net_stock[:, 0].tolist()
    [28.0, 18.0, 8.0, -2.0, 18.0, 8.0, -2.0, 18.0]
    >>> stock.units_short[:, 0].tolist()
    [0.0, 0.0, 2.0, 10.0, 0.0, 2.0, 10.0, 0.0]
    """
    step_count, items = len(scenario.demand), np.arange(scenario.demand.shape[1])
    step = np.arange(step_count)[:, None]
    policy_starts = (scenario.origins - scenario.origins[0]) * scenario.steps_per_period
    first_policy = (quantity > 0).argmax(axis=0)
    first_step = np.where(quantity[first_policy, items] > 0, policy_starts[first_policy], step_count)
    demand = scenario.demand * (step >= first_step)
    demand_so_far = np.cumsum(demand, axis=0) - demand
    above_r = scenario.opening_share * quantity[first_policy, items]
    opening_stock = reorder_point[first_policy, items] + np.where(scenario.whole_units > 0, np.ceil(above_r), above_r)

    last_review = step - step % scenario.review_interval
    demand_at_review = np.take_along_axis(demand_so_far, last_review, axis=0)
    supply = np.empty((step_count + 1, len(items)))  # supply(t) is supply[t + 1]
    supply[0] = np.where(first_step < step_count, opening_stock, 0)
    for q, r, start, end in zip(quantity, reorder_point, policy_starts, [*policy_starts[1:], step_count], strict=True):
        lots = np.floor((r - supply[start] + demand_at_review[start:end]) / np.where(q > 0, q, 1) + 1e-9) + 1
        supply[start + 1 : end + 1] = supply[start] + q * np.maximum(lots, 0) * (last_review[start:end] >= start)

    received = np.take_along_axis(supply, np.maximum(step + 1 - scenario.drawn_lead_times, 0), axis=0)
    net_stock = (received - demand_so_far) * (step >= first_step)
    ordered, arrived = supply[1:] > supply[:-1], np.diff(received, axis=0, prepend=received[:1]) > 0
    warmed_up = step >= first_step + scenario.lead_time
    return SimulatedStock(scenario.steps_per_period, demand, net_stock, ordered, arrived, warmed_up)
