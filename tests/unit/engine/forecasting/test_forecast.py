import json
from dataclasses import replace

import numpy as np
import pytest

from orderpoint.engine.forecasting.calibration import Calibration, calibrate
from orderpoint.engine.forecasting.forecast import forecast
from orderpoint.engine.forecasting.patterns import PATTERNS
from orderpoint.engine.forecasting.sampling import priority_sample
from orderpoint.engine.forecasting.single import forecast_alone
from orderpoint.engine.histories import choose_sample
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.engine.warnings import warning_codes
from orderpoint.schemas.fields import FIELDS
from tests.unit.engine.forecasting.seeded import catalogue_of, shop

NAN = np.nan


def planned(demand, period="week", lead=2, replan=4, **fields):
    histories = catalogue_of(demand, period, lead, replan).histories(**fields or {"target_fill_rate": 0.95})
    return forecast(histories, calibrate(histories, histories.periods, None))


def weekly(found):
    return found.annual_demand * 7 / 365


def poisson(rate, seed=0):
    return np.random.default_rng(seed).poisson(rate) * 1.0


def test_steady_demand_is_forecast_with_its_mean_and_about_its_deviation():
    demand = np.random.default_rng(0).gamma(4, 25, (200, 104))

    found = planned(demand)

    assert weekly(found).mean() == pytest.approx(100, rel=0.02)
    assert weekly(found).std() < 8
    assert np.median(found.annual_demand_std) * (7 / 365) ** 0.5 == pytest.approx(50, rel=0.15)


@pytest.mark.parametrize(("weeks", "expected"), [(148, 60), (158, 20)])
def test_a_shared_peak_is_foreseen_and_not_carried_past_its_end(weeks, expected):
    rate = np.where(np.arange(weeks) % 52 >= 44, 60, 20)

    assert weekly(planned(poisson(np.tile(rate, (60, 1))))).mean() == pytest.approx(expected, rel=0.12)


def test_items_with_opposite_seasons_each_follow_their_own():
    swing = np.cos(2 * np.pi * np.arange(37) / 12) * np.repeat([[1], [-1]], 30, axis=0)
    rate = 100 * np.exp(0.8 * swing)

    monthly = planned(poisson(rate[:, :36]), "month", lead=0, replan=1).annual_demand / 12

    assert [monthly[:30].mean(), monthly[30:].mean()] == pytest.approx(rate[[0, -1], 36], rel=0.12)


def test_one_items_outlier_makes_no_season_for_the_others_and_hides_none():
    demand = poisson(np.tile(np.where(np.arange(148) % 52 >= 44, 60, 20), (15, 1)))
    demand[0, 70] = 100_000

    assert weekly(planned(demand))[1:].mean() == pytest.approx(60, rel=0.15)
    assert weekly(planned(demand[:, :120]))[1:].mean() == pytest.approx(20, rel=0.15)


def test_a_negative_binomial_asked_for_by_name_gets_a_variance_that_it_can_have():
    named = FIELDS["distribution"].choices.index("negative_binomial")
    histories = catalogue_of([9, 11] * 20).histories(target_fill_rate=0.95, distribution=named)

    found = forecast(histories, calibrate(histories, 40, None))

    assert 1 < found.annual_demand_std[0] ** 2 / found.annual_demand[0] < 1.01


def test_growth_is_not_taken_for_a_season():
    rate = np.tile(50 * 1.01 ** np.arange(64), (60, 1))

    assert weekly(planned(poisson(rate[:, :60]))).mean() == pytest.approx(rate[0, 62], rel=0.08)


def test_the_zeros_before_a_launch_are_not_demand():
    rate = np.full((60, 100), 400)
    rate[0, :94] = 0

    assert weekly(planned(poisson(rate)))[0] == pytest.approx(400, rel=0.05)


def test_a_dead_item_fades():
    rate = np.full((60, 100), 40)
    rate[0, 70:], rate[1:9, 50:] = 0, 0

    assert weekly(planned(poisson(rate)))[0] < 4


def test_periods_out_of_stock_do_not_lower_the_forecast():
    demand = poisson(np.full((40, 80), 30))
    demand[:20, -12:] = NAN

    assert weekly(planned(demand))[:20].mean() == pytest.approx(30, rel=0.04)


@pytest.mark.parametrize(
    "fields", [{"target_fill_rate": 0.98}, {"target_cycle_service_level": 0.95}, {"stockout_cost_per_unit": 5}]
)
def test_the_variance_factor_rises_where_levels_shift(fields):
    rate = 30 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.1, (150, 100)), axis=1))
    steady, shifting = (catalogue_of(poisson(each), lead=8) for each in (np.full((150, 100), 30), rate))

    low, high = (calibrate(each.histories(**fields), 100, None) for each in (steady, shifting))

    assert low.calibrated and high.variance_factor > 1.5 * low.variance_factor


@pytest.mark.slow  # it needs more items than the backtest's panel takes
def test_neither_the_order_of_items_nor_chunks_nor_json_change_a_figure():
    histories, catalogue_target = shop(900, 110).histories(), CatalogueTarget(fill_rate=0.95)
    order = np.random.default_rng(0).permutation(900)
    calibration = calibrate(histories, 110, catalogue_target)

    stored = Calibration.from_json(
        json.loads(json.dumps(calibrate(histories.take(order), 110, catalogue_target).to_json()))
    )
    chunks = [forecast(histories.take(rows), stored) for rows in np.split(order, [1, 8, 500])]

    assert stored == calibration
    for whole, *parts in zip(forecast(histories, calibration), *chunks, strict=True):
        np.testing.assert_array_equal(np.concatenate(parts), whole[order])


def test_the_sample_of_chunks_samples_is_the_sample_of_the_whole():
    keys = np.random.default_rng(0).permutation(30_000)
    kept = np.concatenate([chunk[choose_sample(chunk, 100)] for chunk in np.split(keys, 3)])

    assert set(kept[choose_sample(kept, 100)]) == set(keys[choose_sample(keys, 100)])
    assert len(choose_sample(keys, 100)) == 5000


def test_a_priority_sample_keeps_the_large_items_and_the_total():
    sizes = np.random.default_rng(0).lognormal(0, 2, 5000)

    rows, weights = priority_sample(np.arange(5000), sizes, 500)

    assert len(rows) == 500 and set(np.argsort(sizes)[-50:]) <= set(rows)
    assert sizes[rows] @ weights == pytest.approx(sizes.sum(), rel=0.04)


def test_a_change_of_unit_changes_only_the_unit():
    catalogue = shop(80, 110)
    tonnes = replace(catalogue, demand=catalogue.demand / 1000, unit_cost=catalogue.unit_cost * 1000)
    kilos, tonnes = (each.histories(target_fill_rate=0.95, whole_units=0) for each in (catalogue, tonnes))

    small, large = (forecast(each, calibrate(each, 110, None)) for each in (tonnes, kilos))

    assert small.annual_demand * 1000 == pytest.approx(large.annual_demand, rel=0.01, abs=0.01)
    assert small.annual_demand_std * 1000 == pytest.approx(large.annual_demand_std, rel=0.02, abs=0.01)


@pytest.mark.parametrize(
    ("demand", "codes", "pattern"),
    [
        ([9, 11] * 15, (), "smooth"),
        ([1, 30, 2] * 10, (), "erratic"),
        ([0, 0, 5] * 10, (), "intermittent"),
        ([0, 1, 0, 0, 30] * 6, (), "lumpy"),
        ([0] * 27 + [9, 11, 10], ("short_history",), "smooth"),
        ([9, 11] * 14 + [900, 10], ("dominant_order",), "erratic"),
        ([9, 11] * 12 + [0] * 6, ("demand_stopped",), "smooth"),
        ([9, 11] * 12 + [NAN] * 6, (), "smooth"),
        ([0, 0, 0, 0, 0, 4] * 4 + [0] * 6, (), "intermittent"),
        ([0] * 30, (), None),
        ([NAN] * 30, ("no_history",), None),
    ],
)
def test_an_items_history_earns_its_warnings_and_pattern(demand, codes, pattern):
    found = planned(demand)

    assert warning_codes(int(found.warnings[0])) == codes
    assert found.pattern[0] == (PATTERNS.index(pattern) if pattern else -1)
    assert found.total[0] == np.nansum(demand)
    assert np.isnan(found.annual_demand[0]) == (codes == ("no_history",))
    assert (found.annual_demand[0] > 0) == (pattern is not None)


@pytest.mark.parametrize("period", ["day", "week", "month"])
def test_any_short_or_strange_history_gives_usable_figures(period):
    random = np.random.default_rng(5)
    for periods in (1, 2, 3, 4, 5, 9, 12, 13, 25, 53, 370):
        count, scale = random.integers(1, 5), 10.0 ** random.integers(-4, 9)
        demand = random.choice([0, 0, 1, 1, 1, 50, NAN], (count, periods)) * scale
        demand[0, -1] = scale

        lead, replan = random.choice([0, 0.3, 2, 900], count), random.choice([0.1, 4, 99])
        catalogue_target = random.choice(["target_fill_rate", "target_cycle_service_level", "stockout_cost_per_unit"])

        found = planned(demand, period, lead, replan, whole_units=random.integers(2), **{catalogue_target: 0.9})

        assert found.annual_demand[0] > 0
        assert (np.isfinite(found.annual_demand_std) == ~np.isnan(demand).all(axis=1)).all()


def test_an_empty_sample_leaves_the_default_weights():
    histories = shop(5, 30).histories(target_fill_rate=0.95)

    usual = calibrate(histories.take(np.arange(0)), 30, None)

    assert not usual.calibrated and (forecast(histories, usual).annual_demand > 0).any()


def test_one_item_alone_is_forecast_and_a_shorter_history_is_trusted_less():
    make_items = catalogue_of([0]).histories(target_fill_rate=0.95).make_items

    short, long = (forecast_alone(np.array([90.0, 110] * pairs), "week", make_items) for pairs in (1, 20))

    assert [weekly(short)[0], weekly(long)[0]] == pytest.approx([100, 100], rel=0.04)
    assert short.annual_demand_std[0] > 2 * long.annual_demand_std[0]
