"""The descent takes one basin on trust. Branch and bound, which does not, must find nothing better."""

import numpy as np
import pytest

from orderpoint.engine.cases import classify
from orderpoint.engine.methods.descent.search import can_descend, descend
from orderpoint.engine.methods.pattern_search import general_search
from orderpoint.engine.optimisation import Optimisation
from orderpoint.engine.solve import solve
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.rules import Resolved


def catalogue(count, aim, **same_for_all):
    rng = np.random.default_rng(95)

    def spread(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    weekly, holding = spread(0.01, 1000), spread(0.05, 200)
    values = {
        "weekly_demand": weekly,
        "weekly_demand_std": np.sqrt(weekly * spread(0.5, 60)),
        "lead_time_days": spread(1, 120),
        "order_cost": spread(0.5, 300),
        "holding_cost": holding,
        "distribution": float(FIELDS["distribution"].choices.index("auto")),
        "min_order_quantity": np.where(rng.random(count) < 0.3, spread(1, 300), 0),
        "order_multiple": np.where(rng.random(count) < 0.3, np.rint(spread(2, 100)), 0),
        "max_cover_days": spread(20, 2000),
        "allow_no_stock": 1.0,
        aim: 1 - spread(0.002, 0.3) if aim == "target_fill_rate" else holding * spread(0.01, 50),
    }
    return Resolved(values | same_for_all).items(count)


@pytest.mark.parametrize("aim", ["target_fill_rate", "stockout_cost_per_unit"])
@pytest.mark.parametrize(
    ("count", "terms", "tolerance"),
    [(200, {}, 1e-8), (200, {"review_days": 7.0}, 1e-3), (40, {"whole_units": 0.0}, 1e-8)],
)
def test_the_descent_settles_on_the_global_optimum(aim, count, terms, tolerance):
    items = catalogue(count, aim, **terms)
    settled = 0
    for case, rows in classify(items):
        with np.errstate(all="ignore"):
            model = Optimisation(case, items.take(rows))
            assert can_descend(model)
            quick, sure = descend(model), general_search(model)
            excess = model.cost(quick.quantity, quick.reorder_point) / model.cost(sure.quantity, sure.reorder_point) - 1
        assert not (abs(excess) > tolerance).any(), case
        settled += np.isfinite(excess).sum()
    assert settled >= 0.95 * count


def test_a_reviewed_row_takes_little_work_and_does_not_depend_on_its_batch():
    items = catalogue(400, "target_fill_rate", review_days=1.0)
    policies = solve(items)
    assert policies.evaluations.mean() < 15
    for row in range(0, 400, 20):
        np.testing.assert_array_equal(solve(items.take(np.array([row]))).figures[:, 0], policies.figures[:, row])
