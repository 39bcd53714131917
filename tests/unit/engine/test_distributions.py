import numpy as np
import pytest
from pytest import approx
from scipy import stats

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.distributions.base import Shape
from tests.items import ALL_DISTRIBUTIONS, lead_time_demand
from tests.unit.engine.reference import COUNTS, Reference


def distribution_of(item):
    parts = ("mean", "std", "min", "mode", "max")
    shape = Shape(*(np.array([item.get(f"lead_time_demand_{part}", np.nan)]) for part in parts))
    return DISTRIBUTIONS[item["distribution"]](shape)


@pytest.mark.parametrize("name", ALL_DISTRIBUTIONS)
def test_the_tail_agrees_with_numerical_integration(name):
    rng = np.random.default_rng(7)
    for mean in (0.7, 12.0, 90.0):
        item = lead_time_demand(rng, name, mean)
        reference, lead_demand = Reference(item), distribution_of(item)
        r = reference.mean + reference.std * np.linspace(-6, 6, 25)
        r = np.rint(np.maximum(r, 0)) if name in COUNTS else r
        with np.errstate(all="ignore"):
            tail = lead_demand.tail(r[:, None])
        assert (lead_demand.mean[0], lead_demand.std[0]) == approx((reference.mean, reference.std))
        for ours, table in zip(tail[1:], ("S", "n", "n2"), strict=True):
            assert ours[:, 0] == approx(reference.f(table, r), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("size", [0.02, 0.7, 3, 30, 800])
@pytest.mark.parametrize("excess", [2, 15, 150, 2000, 1e5])
def test_a_lumpy_negative_binomial_agrees_with_scipy(size, excess):
    mean, std = size * excess, (size * excess * (1 + excess)) ** 0.5
    item = {"distribution": "negative_binomial", "lead_time_demand_mean": mean, "lead_time_demand_std": std}
    r, law = np.rint(np.maximum(mean + std * np.array([-3, -1, 0, 1, 3, 6]), -2)), stats.nbinom(size, 1 / (1 + excess))
    with np.errstate(all="ignore"):
        tail = distribution_of(item).tail(r[:, None])
    assert tail.survival[:, 0] == approx(law.sf(r), rel=1e-9, abs=0)
    assert tail.density[:, 0] == approx(law.pmf(r + 1), rel=1e-10, abs=0)


def test_a_far_tail_keeps_its_digits():
    tail = distribution_of({"distribution": "normal", "lead_time_demand_mean": 0, "lead_time_demand_std": 1}).tail
    assert tail(np.array([20.0])).survival[0] == approx(stats.norm.sf(20), rel=1e-12, abs=0)


@pytest.mark.parametrize("mean", [0.01, 100_000.0, 1e6])
def test_poisson_at_both_ends_of_its_range(mean):
    x = np.arange(max(int(mean - 12 * mean**0.5), 0), int(mean + 12 * mean**0.5) + 20)
    mass = stats.poisson.pmf(x, mean)
    for r in np.rint(np.maximum(mean + mean**0.5 * np.array([-3, 0, 2, 4]), 0)):
        with np.errstate(all="ignore"):
            tail = distribution_of({"distribution": "poisson", "lead_time_demand_mean": mean}).tail(np.array([r]))
        short = np.maximum(x - r, 0)
        expected = [mass @ (short > 0), mass @ short, mass @ (short * (short - 1)) / 2]
        assert np.concatenate(tail[1:]) == approx(expected, rel=1e-7)


@pytest.mark.parametrize(("mean", "size"), [(4e4, 3.1e4), (4e4, 1e9), (1e8, 3.1e4), (1e7, 1e7)])
def test_a_large_negative_binomial_agrees_with_scipy(mean, size):
    std = (mean + mean**2 / size) ** 0.5
    item = {"distribution": "negative_binomial", "lead_time_demand_mean": mean, "lead_time_demand_std": std}
    r = np.rint(mean + std * np.array([-3, -1, -1e-3, -9e-6, 0, 2e-5, 0.5, 2, 4]))
    with np.errstate(all="ignore"):
        survival = distribution_of(item).tail(r[:, None]).survival[:, 0]
    assert survival == approx(stats.nbinom.sf(r, size, size / (size + mean)), abs=1e-9)
