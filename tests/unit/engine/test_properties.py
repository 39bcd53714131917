"""What must hold of any item, with inputs spread over ten orders of magnitude."""

import numpy as np
import pytest
from pytest import approx

from orderpoint.engine.policies.constrained_model import ConstrainedModel
from orderpoint.engine.policies.evaluation import FIGURES
from orderpoint.engine.policies.methods.hooke_jeeves import feasible_candidate
from orderpoint.engine.policies.no_answer import NoAnswer
from orderpoint.engine.policies.solve import solve
from tests.items import ALL_DISTRIBUTIONS, THESIS_DISTRIBUTIONS, as_batch, real_item, stretched, thesis_item


@pytest.fixture(scope="module")
def items():
    rng = np.random.default_rng(1971)
    plain = [
        thesis_item(rng, distribution, kind, whole) | {"method": method}
        for distribution in THESIS_DISTRIBUTIONS
        for kind in ("occasion", "unit")
        for whole in (True, False)
        for method in ("analytic", "pattern_search") * 6
    ]
    real = [
        real_item(rng, distribution, cost_model, whole)
        for distribution in ALL_DISTRIBUTIONS
        for cost_model in ("classic", "exact")
        for whole in (True, False) * 3
    ]
    return [stretched(rng, item) for item in plain + real]


@pytest.fixture(scope="module")
def policies(items):
    return solve(as_batch(items))


def test_every_figure_is_finite_or_the_item_is_refused(items, policies):
    refused = policies.no_answer > 0
    assert np.isfinite(policies.figures[: len(FIGURES), ~refused]).all()
    assert set(policies.no_answer[refused]) <= {NoAnswer.NOT_SOLVED.value}
    assert all(items[row].get("cost_model") == "exact" for row in np.flatnonzero(refused))
    assert refused.mean() < 0.02


def test_shares_and_costs_are_in_range(policies):
    ok = policies.no_answer == 0
    for name in ("fill_rate", "cycle_service_level"):
        assert ((policies[name][ok] >= 0) & (policies[name][ok] <= 1)).all()
    parts = [policies[f"annual_{part}_cost"][ok] for part in ("ordering", "holding", "stockout")]
    assert np.min(parts) >= 0
    assert sum(parts) == approx(policies["annual_cost"][ok], rel=1e-14)


def test_no_neighbouring_policy_is_cheaper(items, policies):
    for row in np.flatnonzero(policies.no_answer == 0):
        columns = as_batch([items[row]])
        q, r, cost = (policies[name][row] for name in ("order_quantity", "reorder_point", "annual_cost"))
        with np.errstate(all="ignore"):
            model = ConstrainedModel.of(columns)
            shares = np.array([-0.3, -1e-2, -1e-4, 0, 1e-4, 1e-2, 0.3])
            steps = np.sign(shares) * model.step, np.sign(shares) * model.whole
            grid = np.meshgrid(q + q * shares + steps[0], r + model.lead_demand.std * shares + steps[1])
            neighbours = feasible_candidate(model, *(axis.reshape(-1, 1) for axis in grid))
        assert neighbours.cost.min() >= cost * (1 - 1e-8), items[row]


@pytest.mark.slow
def test_a_change_of_currency_changes_nothing(items, policies):
    def money(item):
        return {name: value for name, value in item.items() if "cost" in name and name != "cost_model"}

    rows = [row for row, item in enumerate(items) if max(money(item).values()) < 1e9 and not policies.no_answer[row]]
    rate = 137.3
    converted = solve(as_batch([items[row] | {k: v * rate for k, v in money(items[row]).items()} for row in rows]))
    assert len(rows) > 250
    assert converted["annual_cost"] == approx(rate * policies["annual_cost"][rows], rel=1e-8)
    # The cost is flat at its minimum, so Q is settled to only half as many digits,
    # and a continuous Q to fewer still where the whole cost of ordering is within the tolerance.
    settled = converted["annual_ordering_cost"] > 1e-8 * converted["annual_cost"]
    settled |= [items[row]["whole_units"] for row in rows]
    assert settled.mean() > 0.9
    assert converted["order_quantity"][settled] == approx(policies["order_quantity"][rows][settled], rel=1e-3)


@pytest.mark.slow
def test_a_batch_equals_its_rows_to_the_last_bit(items, policies):
    for row, item in enumerate(items):
        alone = solve(as_batch([item]))
        np.testing.assert_array_equal(alone.figures[:, 0], policies.figures[:, row], str(item))
        assert (alone.warnings[0], alone.no_answer[0]) == (policies.warnings[row], policies.no_answer[row])


def test_the_work_on_an_item_is_bounded(policies):
    assert policies.evaluations.max() < 150_000
