"""Adds a fifth stockout cost, and prints as JSON what a replay and the quick policies make of it.

It runs as a program of its own, because other modules read STOCKOUT_COSTS when they are imported.
"""

import json

import numpy as np

from orderpoint.engine import stockouts


def main():
    stockouts.STOCKOUT_COSTS += (
        stockouts.StockoutCost(
            "complaint",
            "each unit that a customer complains of",
            timed=False,
            classic=stockouts.Measure("loss", "survival"),
            exact=stockouts.Measure("shortfall", "occasions"),
            simulated="units_short",
            per_unit_short=lambda price, size: price,
        ),
    )
    from orderpoint.engine.forecasting.calibration import calibrate
    from orderpoint.engine.forecasting.replay import replay
    from orderpoint.engine.simulation.quick_policy import quick_policies
    from orderpoint.engine.simulation.scenario import build_scenario
    from tests.unit.engine.forecasting.seeded import weekly_histories

    def figures(**price):
        today = {"current_order_quantity": 1, "current_reorder_point": 24}
        histories, mean = weekly_histories([10] * 20, target_fill_rate=0.5, **today, **price), np.array([[10.0]])
        scenario = build_scenario(histories, np.array([0]), mean, mean)
        return {
            "annual_cost": replay(histories, [calibrate(histories, 12, None)], None).current.annual_cost,
            "quick_reorder_point": quick_policies(
                histories, scenario, mean, mean, None, np.ones(1)
            ).reorder_point.item(),
        }

    print(json.dumps([figures(), figures(stockout_cost_per_complaint=3), figures(stockout_cost_per_unit=3)]))


if __name__ == "__main__":
    main()
