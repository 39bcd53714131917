"""What must raise the variance of a forecast, and with it the safety stock."""

from dataclasses import replace

import numpy as np
import pytest

from orderpoint.engine.forecasting.calibration import Calibration, calibrate
from orderpoint.engine.forecasting.forecast import forecast
from orderpoint.engine.forecasting.smoothing.method import Smoothing
from orderpoint.engine.forecasting.smoothing.season import Season
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from tests.unit.engine.forecasting.plain_mean import PlainMean
from tests.unit.engine.forecasting.seeded import catalogue_of, weekly_histories


def forecast_by(method, demand):
    """The annual demand and its standard deviation, with no backtest to make up for a fault of the method."""
    result = forecast(weekly_histories(demand, target_fill_rate=0.95), Calibration(len(demand), method))
    return result.annual_demand[0], result.annual_demand_std[0]


def steady_and_shifting(count, periods):
    """Two sets of histories that start at 30 a period. In the second, each item's level takes a random walk."""
    random = np.random.default_rng(3)
    walk = np.exp(np.cumsum(random.normal(0, 0.15, (count, periods)), axis=1))
    return random.poisson(30, (count, periods)), random.poisson(30 * walk)


def test_sales_that_follow_a_launch_are_less_certain_than_the_same_sales_of_an_established_item():
    sales = [90, 110] * 3

    mean, std = forecast_by(Smoothing(), sales)
    launched_mean, launched_std = forecast_by(Smoothing(), [0] * 20 + sales)

    assert launched_mean == pytest.approx(mean, rel=0.02)
    assert launched_std > 2 * std


@pytest.mark.parametrize(
    "coming", [[2.0] * 8, [0.2, 0.2, 0.2, 1.8, 1.8, 1.8]], ids=["a peak that may not come", "a rise within one plan"]
)
def test_a_coming_season_makes_demand_less_certain_than_the_same_demand_all_year(coming):
    sales = np.array([95, 105] * 26)

    mean, std = forecast_by(Smoothing(Season([1.0] * 52 + coming, 0.0)), sales)
    flat_mean, flat_std = forecast_by(Smoothing(), sales * np.mean(coming))

    assert mean == pytest.approx(flat_mean, rel=0.02)
    assert std > 2 * flat_std


def test_a_history_of_under_a_year_allows_for_the_seasons_that_it_has_not_seen():
    # With Q fixed, 40 weeks and 40 months of the same figures give the same backtest. Only the months cover a year.
    demand, _ = steady_and_shifting(50, 40)
    fields = {"target_fill_rate": 0.9, "min_order_quantity": 30, "max_order_quantity": 30}

    weeks, months = (
        calibrate(catalogue_of(demand, period).histories(**fields), 40, None, PlainMean) for period in ("week", "month")
    )

    assert weeks.typical_variance == months.typical_variance
    assert weeks.variance_factor > 1.05 * months.variance_factor


def test_the_backtest_orders_by_the_catalogue_target():
    # These items have no target of their own. A backtest that left them unstocked could not tell the two sets apart.
    target = CatalogueTarget(fill_rate=0.95)

    steady, shifting = (
        calibrate(catalogue_of(demand, lead=6).histories(), 50, target) for demand in steady_and_shifting(50, 50)
    )

    assert shifting.variance_factor > 2 * steady.variance_factor


def test_the_backtest_weighs_items_as_the_catalogue_target_does():
    # The steady items have nearly all the units, and the shifting ones nearly all the value.
    steady, shifting = steady_and_shifting(50, 50)
    catalogue = catalogue_of(np.concatenate([steady * 100, shifting]), lead=6)
    histories = replace(catalogue, unit_cost=np.repeat([0.01, 100], 50)).histories()

    by_units, by_value = (
        calibrate(histories, 50, CatalogueTarget(fill_rate=0.95, by_value=by_value)) for by_value in (False, True)
    )

    assert by_value.typical_variance > 2 * by_units.typical_variance
    assert by_value.variance_factor > 1.5 * by_units.variance_factor
