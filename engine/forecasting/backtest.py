"""Finds the factor by which a forecasting method's variance must be corrected for service targets to come true.

1. Forecast a *panel*, a weighted sample of the items, from many past origins.
2. For each of a few factors, set policies by those forecasts and simulate them against the demand that came.
3. Choose the factor at which the simulated shortages equal those that the policies were expected to have.
"""

from dataclasses import dataclass, replace

import numpy as np

from orderpoint.engine.forecasting.method import ForecastMethod, Prediction
from orderpoint.engine.forecasting.sampling import cap_largest, priority_sample, weight_per_unit
from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.engine.simulation.ordering import simulate
from orderpoint.engine.simulation.quick_policy import quick_policies
from orderpoint.engine.simulation.scenario import build_scenario, steps_per_period

# An item's own past leaves out what has not yet happened to it, so its variance is raised until data shows otherwise.
DEFAULT_VARIANCE_FACTOR = 1.5
_TRIED_FACTORS = DEFAULT_VARIANCE_FACTOR * 2.5 ** np.arange(-2, 4)
# The standard deviation of the factor's logarithm between catalogues, and of the shortages' logarithm between years.
_LOG_FACTOR_STD, _LOG_SHORTAGES_STD = 1.0, 0.1
# A history of under a year has not met every season, and a peak costs more service than a lull gives back. Its
# simulated shortages are multiplied by this.
_UNSEEN_SEASON_ALLOWANCE = 1.15
# The level of demand seldom shifts by more than about half of itself (0.55² ≈ 0.3), however lumpy the items are.
_MAX_TYPICAL_VARIANCE = 0.3
# A factor f above 1 multiplies each item's own variance only by f to this power. See `corrected_per_period`.
_OWN_VARIANCE_POWER = 0.4
# Limits on the work: the fewest and the most items, items times simulated steps, items times origins, and origins.
_MIN_ITEMS, _MAX_ITEMS, _MAX_STEPS, _MAX_FORECASTS, _MAX_ORIGINS = 200, 800, 120_000, 14_000, 52
_MAX_COPIES = 4  # of each item in a small panel
# When one order arrives too late, the next one on its way often does too.
_LATE_ORDERS_PER_STOCKOUT = 2.0


@dataclass(frozen=True)
class _Panel:
    """The items that are simulated. A small panel has several copies of each, to average out the opening stock."""

    histories: Histories
    item_weights: Floats  # how many of the sample's items each row stands for
    unit_weights: Floats  # the weight of one unit of each row's demand
    copies: int


def backtest(
    method: ForecastMethod, sample: Histories, periods: int, catalogue_target: CatalogueTarget | None, units: Floats
) -> tuple[float, float, bool]:
    """Tests a fitted method on at most the last `periods`. `units` is each item's recent demand, and is above 0.

    Returns the `variance_factor`, `typical_variance` and `calibrated` of a `Calibration`.
    """
    panel = _choose_panel(sample, periods, catalogue_target, units)
    if panel is None:
        return DEFAULT_VARIANCE_FACTOR, 0.0, False
    origins = _choose_origins(panel.histories, periods)
    prediction = method.predict(panel.histories, origins)
    typical_variance = _typical_variance(prediction, panel)
    stockouts = _count_stockouts(panel, origins, prediction, typical_variance, catalogue_target)
    if stockouts is None:
        return DEFAULT_VARIANCE_FACTOR, typical_variance, False
    simulated, expected = stockouts
    if sample.periods < round(sample.periods_per_year):
        simulated = simulated * _UNSEEN_SEASON_ALLOWANCE
    return _likeliest_factor(simulated, expected), typical_variance, True


def corrected_per_period(
    prediction: Prediction, horizon: Ints, factor: float, typical_variance: float
) -> tuple[Floats, Floats]:
    """The mean and corrected variance of one period, such that `horizon` independent periods add up to the prediction.

    For a prediction with mean m and variance v, a factor f, and the typical variance t (over the squared mean):

        corrected v = f·v                           if f ≤ 1
        corrected v = f^0.4·v + (f − f^0.4)·t·m²    if f > 1

    Both multiply a typical item's variance by f. Errors beyond what items' own pasts show are mostly shifts of level,
    which strike steady items as hard as lumpy ones. So most of an increase goes by the squared mean. A plain factor
    would pile stock on the lumpy items.
    """
    mean, own_factor = prediction.mean, factor if factor <= 1 else factor**_OWN_VARIANCE_POWER
    variance = prediction.variance * own_factor + (factor - own_factor) * typical_variance * mean * mean
    return mean / horizon, variance / horizon


def _choose_panel(
    sample: Histories, periods: int, catalogue_target: CatalogueTarget | None, units: Floats
) -> _Panel | None:
    """Draws the panel, weighting the items as any catalogue target does. None if no item has any weight."""
    per_unit = weight_per_unit(sample, units)
    if catalogue_target:
        per_unit = np.nan_to_num(sample.parameters.unit_cost) if catalogue_target.by_value else np.ones(len(sample))
    sizes = cap_largest(units * per_unit)
    if not sizes.any():
        return None
    count = int(np.clip(_MAX_STEPS // (periods * steps_per_period(sample)), _MIN_ITEMS, _MAX_ITEMS))
    # Small items have more shortages for their size, so they get more than their share of the places.
    rows, weights = priority_sample(sample.keys, sizes**0.75, count)
    copies = int(np.clip(_MIN_ITEMS // len(rows), 1, _MAX_COPIES))
    # Each copy has a key of its own, and therefore its own random draws.
    keys = (sample.keys[rows] + 2**40 * np.arange(copies)[:, None]).ravel()
    rows, weights = np.tile(rows, copies), np.tile(weights, copies) / copies
    return _Panel(replace(sample.take(rows), keys=keys), weights, weights * sizes[rows] / units[rows], copies)


def _choose_origins(histories: Histories, periods: int) -> Ints:
    """Evenly spaced forecast origins within the last `periods`."""
    count, end = min(_MAX_FORECASTS // len(histories), _MAX_ORIGINS), histories.periods
    # A shorter test is better than policies that stay in force too long, but it needs a year and a few lead times.
    shortest = max(round(histories.periods_per_year), int(3 * np.median(histories.parameters.protection_interval)))
    periods = min(periods, max(count * histories.replan_periods, shortest))
    interval = min(max(histories.replan_periods, -(-periods // count)), periods)
    return np.arange(end - periods // interval * interval, end, interval)


def _typical_variance(prediction: Prediction, panel: _Panel) -> float:
    """The median of the predictions' variance over their squared mean, weighted by the demand that they forecast."""
    has_demand = prediction.mean > 0
    if not has_demand.any():
        return 0.0
    relative = prediction.variance[has_demand] / prediction.mean[has_demand] / prediction.mean[has_demand]
    weights = (prediction.mean / panel.histories.horizon * panel.unit_weights)[has_demand]
    median = float(np.quantile(relative, 0.5, weights=weights, method="inverted_cdf"))
    return round(min(median, _MAX_TYPICAL_VARIANCE), 6)


def _count_stockouts(
    panel: _Panel, origins: Ints, prediction: Prediction, typical: float, catalogue_target: CatalogueTarget | None
) -> Floats | None:
    """Two rows, the simulated and the expected number of stockouts, with a column for each of the tried factors.

    Shortages are measured in units short, or in late orders where a cycle service level is the item's only goal. Both
    come several at a time. They are converted to stockouts, which are closer to independent, so that the counts also
    tell how much evidence there is. None if no demand came after the simulation's warm-up.
    """
    histories = panel.histories
    scenario = build_scenario(histories, origins, *corrected_per_period(prediction, histories.horizon, 1, typical))
    # Quick policies are not rounded to whole units, so neither is their opening stock.
    scenario = replace(scenario, whole_units=np.zeros(len(histories)))
    # A shortage is due to the policy that was in force one lead time earlier. This indexes that policy for each period.
    ordered_in = np.arange(len(scenario.origin_in_force))[:, None] - scenario.lead_time // scenario.steps_per_period
    responsible = scenario.origin_in_force[np.maximum(ordered_in, 0)], np.arange(len(histories))
    known = ~np.isnan(histories.demand[:, origins[0] :].T)

    stockouts = np.zeros((len(_TRIED_FACTORS), 2))
    for counts, factor in zip(stockouts, _TRIED_FACTORS, strict=True):
        mean, variance = corrected_per_period(prediction, histories.horizon, factor, typical)
        policies = quick_policies(histories, scenario, mean, variance, catalogue_target, panel.item_weights)
        stock = simulate(scenario, policies.quantity, policies.reorder_point)
        counted, by_late_orders = known * stock.counted, ~np.isnan(policies.share_late[-1])
        weight = counted * panel.unit_weights * ~by_late_orders
        demand, forecast = (stock.demand * weight).sum(), mean[responsible] * weight
        if demand > 0 and forecast.any():
            # The policies promise a share of demand, so the forecasts are scaled to the demand that came.
            expected = mean[responsible] * policies.shortfall[responsible] * demand / forecast.sum()
            counts += _as_stockouts(stock.units_short, expected, policies.shortage_size[responsible], weight)
        weight = counted * panel.item_weights * by_late_orders
        if by_late_orders.any() and (stock.arrivals * weight).any():
            expected = stock.arrivals * np.nan_to_num(policies.share_late[responsible]).clip(1e-12)
            counts += _as_stockouts(stock.late_arrivals, expected, _LATE_ORDERS_PER_STOCKOUT, weight)
        if not counts.any():
            return None
    return stockouts.T / panel.copies


def _as_stockouts(simulated: Floats, expected: Floats, stockout_size: Floats | float, weight: Floats) -> Floats:
    """The weighted totals of the simulated and the expected shortages, over the weighted size of a typical stockout."""
    expected = expected * weight
    totals = np.array([(simulated * weight).sum(), expected.sum()])
    return np.asarray(totals / np.average(stockout_size * weight, weights=expected))


def _likeliest_factor(simulated: Floats, expected: Floats) -> float:
    """The most probable factor, given the stockouts at each tried factor and a lognormal prior around the default.

    It minimises (log(simulated / expected) / its standard error)² + (log(factor / default) / the prior's deviation)².
    So few stockouts, or stockouts that the factor hardly changes, leave the factor near the default.
    """
    log_tried, log_default = np.log(_TRIED_FACTORS), np.log(DEFAULT_VARIANCE_FACTOR)
    log_factors = np.linspace(log_tried[0], log_tried[-1], 201)
    # Half a stockout is added to both counts, so that a count of 0 has a finite logarithm.
    log_ratio = np.interp(log_factors, log_tried, np.log((simulated + 0.5) / (expected + 0.5)))
    ratio_variance = 1 / (np.interp(log_default, log_tried, expected) + 0.5) + _LOG_SHORTAGES_STD**2
    best = (log_ratio**2 / ratio_variance + ((log_factors - log_default) / _LOG_FACTOR_STD) ** 2).argmin()
    return round(float(np.exp(log_factors[best])), 3)
