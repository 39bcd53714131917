"""Replays the recent past: makes each plan from earlier data only, and simulates it against the demand that came."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orderpoint.engine.forecasting.calibration import Calibration, replay_origins
from orderpoint.engine.forecasting.sampling import priority_sample, weight_per_unit
from orderpoint.engine.histories import Histories
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.catalogue_target import (
    CatalogueTarget,
    PriceTrial,
    ShortagePrice,
    Solver,
    best_trial,
    next_price,
    with_prices,
)
from orderpoint.engine.policies.solve import Policies, solve
from orderpoint.engine.policies.totals import totals_of
from orderpoint.engine.simulation.ordering import simulate
from orderpoint.engine.simulation.performance import Performance, simulate_performance
from orderpoint.engine.simulation.quick_policy import quick_policies
from orderpoint.engine.simulation.scenario import build_scenario, steps_per_period
from orderpoint.engine.simulation.spreadsheet_rule import spreadsheet_policy

# Limits on the work: the policies solved without a catalogue target and with one, items times simulated steps, and
# the cells of history that are forecast from.
_MAX_POLICIES, _MAX_POLICIES_WITH_TARGET, _MAX_STEPS, _MAX_CELLS = 7_000, 4_000, 300_000, 4_000_000
# A past plan need only come near the catalogue target: within this many of its tolerances, or as near as the best of
# this many trial prices.
_TARGET_TOLERANCES, _MAX_TRIALS = 2, 6
# A replay depends on luck. So it is said to miss its promise only if the share of demand that is short exceeds the
# promised share both by a fifth and by half a percentage point.
_RELATIVE_MISS, _ABSOLUTE_MISS = 0.2, 0.005


class Replay(NamedTuple):
    """The result of replaying a sample. Totals of money are for the whole sample, even if fewer items were used."""

    first_period: int
    last_period: int
    items: int  # how many were simulated
    sampled: bool  # True if those were only some of the sample's items
    promised_fill_rate: float  # what the plans expected; by value if the catalogue target is by value
    policies: Performance  # of the plans' own policies
    spreadsheet: Performance  # of the spreadsheet rule
    current: Performance | None  # of today's Q and r, over the items that have them
    misses_promise: bool
    prices: list[float]  # at each origin, the price for a unit short (or a unit of value) that met the catalogue target


class ItemReplay(NamedTuple):
    """The replay of one item. Each array is in units, with one value for each period from `first_period` on."""

    first_period: int
    demand: Floats
    stock: Floats  # the mean on hand
    short: Floats
    reorder_point: Floats
    order_quantity: Floats


def replay(
    sample: Histories,
    calibrations: Sequence[Calibration],
    catalogue_target: CatalogueTarget | None,
    solver: Solver = solve,
) -> Replay | None:
    """Forecasts and solves at each of the `replay_origins`, and simulates those policies.

    Returns None if the history is too short, or has no demand to test on.

    `calibrations` has one calibration for each of the `calibration_ends`. A stock budget in the catalogue target must
    already be scaled down to the sample. Over all items and the periods after each item's warm-up:

        fill rate   = 1 − units short / units demanded
        annual cost = holding cost · mean stock on hand + order cost · orders a year + the stockout costs of a year

    >>> from orderpoint.engine.forecasting.calibration import calibrate, calibration_ends
    >>> from tests.unit.engine.forecasting.seeded import weekly_histories
    >>> sample = weekly_histories(np.random.default_rng(0).poisson(20, (30, 60)), target_fill_rate=0.95)
    >>> ends = calibration_ends(sample.periods, sample.period, sample.replan_days)
    >>> result = replay(sample, [calibrate(sample, end, None) for end in ends], None)
    >>> result.first_period, round(result.promised_fill_rate, 2), round(result.policies.fill_rate, 2)
    (36, 0.95, 0.96)
    """
    origins = np.array(replay_origins(sample.periods, sample.period, sample.replan_days), dtype=np.int64)
    sample = sample.in_key_order()
    sample = sample.take(np.flatnonzero(np.isfinite(sample.parameters.holding_cost)))
    if not len(origins) or not len(sample):
        return None
    rows, weights = _choose_items(sample, origins, catalogue_target)
    chosen = sample.take(rows)
    mean, variance = _past_forecasts(chosen, calibrations, origins)
    items, scenario = chosen.items(mean, variance), build_scenario(chosen, origins, mean, variance)
    if catalogue_target:
        first_prices = quick_policies(chosen, scenario, mean, variance, catalogue_target, weights).prices
        policies, prices = _solve_for_target(items, catalogue_target, weights, first_prices, solver)
    else:
        policies, prices = solver(items), [0.0] * len(origins)

    def performance(quantity: Floats, r: Floats) -> Performance | None:
        return simulate_performance(scenario, chosen.periods_per_year, items, weights, quantity, r)

    quantity, r = _quantity_and_reorder_point(policies, mean.shape)
    # The plans, the rule and today's policies all start an item at the same origin, so they meet the same demand.
    started = np.logical_or.accumulate(quantity > 0, axis=0)
    rule_quantity, rule_r = _spreadsheet_policies(chosen, origins, items, policies, catalogue_target)
    planned, spreadsheet = performance(quantity, r), performance(rule_quantity * started, rule_r)
    if planned is None or spreadsheet is None:
        return None
    each_item = items.take(np.arange(len(chosen)))  # today's policy is the same at every origin, so take the first
    current_r = np.broadcast_to(np.nan_to_num(each_item.current_reorder_point), mean.shape)
    totals = totals_of(policies, np.tile(weights, len(origins)))
    promised, achieved = totals.fill_rate, planned.fill_rate
    if catalogue_target and catalogue_target.by_value:
        promised, achieved = totals.fill_rate_by_value, planned.fill_rate_by_value or 0.0
    return Replay(
        first_period=int(origins[0]),
        last_period=sample.periods - 1,
        items=len(chosen),
        sampled=len(chosen) < len(sample),
        promised_fill_rate=promised,
        policies=planned,
        spreadsheet=spreadsheet,
        current=performance(each_item.current_order_quantity * started, current_r),
        misses_promise=promised - achieved > max(_RELATIVE_MISS * (1 - promised), _ABSOLUTE_MISS),
        prices=prices,
    )


def replay_item(
    one: Histories,
    calibrations: Sequence[Calibration],
    prices: Sequence[float],
    catalogue_target: CatalogueTarget | None = None,
) -> ItemReplay | None:
    """Replays the only item of `one`, from the first plan that stocked it. None if no plan did.

    `calibrations` and `prices` are those of the catalogue's `replay`.
    """
    origins = np.array(replay_origins(one.periods, one.period, one.replan_days), dtype=np.int64)
    if not len(origins) or len(prices) != len(origins):
        return None
    mean, variance = _past_forecasts(one, calibrations, origins)
    items = with_prices(one.items(mean, variance), catalogue_target or CatalogueTarget(), prices)
    quantity, r = _quantity_and_reorder_point(solve(items), mean.shape)
    if not quantity.any():
        return None
    scenario = build_scenario(one, origins, mean, variance)
    stock, in_force = simulate(scenario, quantity, r), scenario.origin_in_force
    first = int(origins[(quantity > 0).argmax()])
    series = (stock.on_hand, stock.units_short, r[in_force], quantity[in_force])
    return ItemReplay(first, one.demand[0, first:], *(values[first - origins[0] :, 0] for values in series))


def _choose_items(sample: Histories, origins: Ints, catalogue_target: CatalogueTarget | None) -> tuple[Ints, Floats]:
    """The rows to simulate and their weights, drawn by their demand before the first origin.

    Every item has some chance, since it may be launched later.
    """
    steps = (sample.periods - int(origins[0])) * steps_per_period(sample)
    policies = min(_MAX_POLICIES_WITH_TARGET if catalogue_target else _MAX_POLICIES, _MAX_CELLS // sample.periods)
    count = min(policies // len(origins), _MAX_STEPS // steps)
    units = np.nansum(sample.demand[:, max(2 * origins[0] - sample.periods, 0) : origins[0]], axis=1)
    return priority_sample(sample.keys, units * weight_per_unit(sample, units) + 1 / len(sample), count)


def _past_forecasts(histories: Histories, calibrations: Sequence[Calibration], origins: Ints) -> tuple[Floats, Floats]:
    """The mean and variance of a period's demand, as origins by items.

    Each origin sees only the history before it, and uses the latest calibration that was made by then.
    """
    forecasts = []
    for origin in origins.tolist():
        latest = max((each for each in calibrations if each.end <= origin), key=lambda each: each.end)
        forecasts.append(latest.demand_per_period(histories.until(origin))[:2])
    mean, variance = np.stack(forecasts, axis=1)
    return mean, variance


def _spreadsheet_policies(
    histories: Histories, origins: Ints, items: Items, policies: Policies, catalogue_target: CatalogueTarget | None
) -> Floats:
    """The spreadsheet rule's Q and r, each as origins by items.

    Its service level is the highest of the item's and the catalogue's targets, or else the plan's own fill rate.
    """
    catalogue_fill_rate = (catalogue_target or CatalogueTarget()).fill_rate or 0
    target = np.maximum(items.target_fill_rate, items.target_cycle_service_level).clip(catalogue_fill_rate)
    levels = np.where(target > 0, target, np.nan_to_num(policies["fill_rate"])).reshape(len(origins), -1)
    rule = [spreadsheet_policy(histories.until(origin), level) for origin, level in zip(origins, levels, strict=True)]
    return np.stack(rule, axis=1)


def _solve_for_target(
    items: Items, catalogue_target: CatalogueTarget, weights: Floats, first_prices: Floats, solver: Solver
) -> tuple[Policies, list[float]]:
    """The policies that meet the catalogue target at each origin, and the price for a unit short that gives them.

    The searches of all origins advance together, since one large solve is quicker than many small ones.
    """
    rows = np.arange(len(items)).reshape(len(first_prices), -1)
    prices, trials = first_prices.tolist(), [list[PriceTrial]() for _ in first_prices]
    policies, searching = Policies.blank(len(items)), list(range(len(first_prices)))
    while searching:
        open_rows, open_prices = rows[searching].ravel(), [prices[origin] for origin in searching]
        solved = solver(with_prices(items.take(open_rows), catalogue_target, open_prices))
        for name, column in vars(solved).items():
            getattr(policies, name)[..., open_rows] = column
        for origin in searching.copy():
            at_origin = Policies(*(column[..., rows[origin]] for column in vars(policies).values()))
            trials[origin].append(PriceTrial(ShortagePrice(prices[origin]), totals_of(at_origin, weights)))
            if (price := _next_trial_price(catalogue_target, trials[origin])) is None:
                searching.remove(origin)
            else:
                prices[origin] = price
    return policies, prices


def _next_trial_price(catalogue_target: CatalogueTarget, trials: list[PriceTrial]) -> float | None:
    """The price to try next, or None if the last trial is the one to keep."""
    if abs(catalogue_target.slack(trials[-1].totals)) <= _TARGET_TOLERANCES or len(trials) > _MAX_TRIALS:
        return None
    price = next_price(catalogue_target, trials) if len(trials) < _MAX_TRIALS else None
    # The replay keeps one price for each origin. Where the search ends or would mix two prices, return to the best.
    if price is None or price.share:
        price = best_trial(catalogue_target, trials).price
    return None if price == trials[-1].price else price.base


def _quantity_and_reorder_point(policies: Policies, shape: tuple[int, ...]) -> Floats:
    """Q and r, each as origins by items. Both are 0 where the solver had no answer, so that nothing is ordered."""
    figures = [policies["order_quantity"], policies["reorder_point"]]
    return np.where(policies.no_answer == 0, figures, 0).reshape(2, *shape)
