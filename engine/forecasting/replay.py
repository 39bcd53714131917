"""How the plans would have done on the recent past. Each uses only what was known when it was made."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orderpoint.engine.forecasting.calibration import Calibration, replay_origins
from orderpoint.engine.forecasting.forecast import demand_ahead
from orderpoint.engine.forecasting.sampling import thin, worth
from orderpoint.engine.forecasting.smoothing.item_statistics import Past
from orderpoint.engine.histories import Histories
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.catalogue_target import (
    CatalogueTarget,
    Price,
    Solver,
    Trial,
    best_trial,
    next_price,
    with_price,
)
from orderpoint.engine.policies.solve import Policies, solve
from orderpoint.engine.policies.totals import totals_of
from orderpoint.engine.simulation.delivered import Delivered, delivered
from orderpoint.engine.simulation.ordering import prepare, steps_in_period
from orderpoint.engine.simulation.quick_policy import quick_policies
from orderpoint.engine.simulation.spreadsheet_rule import spreadsheet_policy

# Bounds on the work: policies found, without an aim and with one, items times steps, and cells forecast from.
_POLICIES, _PRICED_POLICIES, _STEPS, _CELLS = 7_000, 4_000, 300_000, 4_000_000
# A past plan's price need only be near: within this many of the aim's tolerances, or the best of so many trials.
_NEAR_AIM, _MOST_TRIALS = 2, 6
# A replay is one draw of luck. It misses if its shortages pass the promised by a fifth, and by half a point.
_MISS_SHARE, _MISS_LEAST = 0.2, 0.005


class Replay(NamedTuple):
    first_period: int
    last_period: int
    items: int
    sampled: bool
    promised_fill_rate: float  # by value if the aim is
    policies: Delivered
    spreadsheet: Delivered
    current: Delivered | None  # over the items that have a policy today
    misses_promise: bool
    prices: list[float]  # at each origin, for a unit short, or for its worth if the aim is by value


class ItemReplay(NamedTuple):
    first_period: int
    demand: Floats
    stock: Floats
    short: Floats
    reorder_point: Floats
    order_quantity: Floats


def replay(
    sample: Histories,
    calibrations: Sequence[Calibration],
    catalogue_target: CatalogueTarget | None,
    solver: Solver = solve,
) -> Replay | None:
    """None if the history is too short. A budget in the aim is that of this sample."""
    origins = np.array(replay_origins(sample.periods, sample.period, sample.replan_days), dtype=np.int64)
    sample = sample.in_key_order()
    sample = sample.take(np.flatnonzero(np.isfinite(sample.terms.holding_cost)))
    if not len(origins) or not len(sample):
        return None
    rows, weights = _choose_items(sample, origins, catalogue_target)
    chosen = sample.take(rows)
    mean, variance = _forecasts(chosen, calibrations, origins)
    items, simulation = chosen.items(mean, variance), prepare(chosen, origins, mean, variance)
    if catalogue_target:
        guesses = quick_policies(chosen, simulation, mean, variance, catalogue_target, weights).prices
        policies, prices = _solve_for_target(items, catalogue_target, weights, guesses, solver)
    else:
        policies, prices = solver(items), [0.0] * len(origins)
    (quantity, r), first = _orders(policies, mean.shape), items.take(np.arange(len(chosen)))

    def judged(quantity: Floats, r: Floats) -> Delivered | None:
        return delivered(simulation, chosen, items, weights, quantity, r)

    promise = totals_of(policies, np.tile(weights, len(origins)))
    promised = catalogue_target.fill_rate_of(promise) if catalogue_target else promise.fill_rate
    # The rule takes the item's own percentage, or the catalogue's, or else the fill rate that the plan came to.
    service = np.maximum(first.target_fill_rate, first.target_cycle_service_level).clip(
        (catalogue_target or CatalogueTarget()).fill_rate or 0
    )
    planned = np.nan_to_num(policies["fill_rate"]).reshape(mean.shape)
    rule = [
        spreadsheet_policy(chosen.until(origin), np.where(service > 0, service, fill_rate))
        for origin, fill_rate in zip(origins, planned, strict=True)
    ]
    # All three start each item at the same origin, so they are judged on the same demand.
    started = np.logical_or.accumulate(quantity > 0, axis=0)
    rule_quantity, rule_r = np.moveaxis(np.array(rule), 1, 0)
    ours, spreadsheet = judged(quantity, r), judged(rule_quantity * started, rule_r)
    if ours is None or spreadsheet is None:
        return None
    today = np.broadcast_to(np.nan_to_num(first.current_reorder_point), mean.shape)
    achieved = (ours.fill_rate_by_value or 0.0) if catalogue_target and catalogue_target.by_value else ours.fill_rate
    return Replay(
        first_period=int(origins[0]),
        last_period=sample.periods - 1,
        items=len(chosen),
        sampled=len(chosen) < len(sample),
        promised_fill_rate=promised,
        policies=ours,
        spreadsheet=spreadsheet,
        current=judged(first.current_order_quantity * started, today),
        misses_promise=promised - achieved > max(_MISS_SHARE * (1 - promised), _MISS_LEAST),
        prices=prices,
    )


def replay_item(
    one: Histories,
    calibrations: Sequence[Calibration],
    prices: Sequence[float],
    catalogue_target: CatalogueTarget | None = None,
) -> ItemReplay | None:
    """From the first plan that could have stocked the item. None if there was none."""
    origins = np.array(replay_origins(one.periods, one.period, one.replan_days), dtype=np.int64)
    if not len(origins) or len(prices) != len(origins):
        return None
    mean, variance = _forecasts(one, calibrations, origins)
    items = one.items(mean, variance)
    quantity, r = _orders(solve(_priced(items, catalogue_target or CatalogueTarget(), prices)), mean.shape)
    if not quantity.any():
        return None
    course = prepare(one, origins, mean, variance).run(quantity, r)
    periods = np.arange(origins[(quantity > 0).argmax()], one.periods)
    in_force, step = np.searchsorted(origins, periods, side="right") - 1, periods - origins[0]
    return ItemReplay(
        int(periods[0]),
        one.demand[0, periods],
        course.stock[step, 0],
        course.short[step, 0],
        r[in_force, 0],
        quantity[in_force, 0],
    )


def _choose_items(sample: Histories, origins: Ints, catalogue_target: CatalogueTarget | None) -> tuple[Ints, Floats]:
    """By what was known at the first origin. Every item has some chance, since it may be launched later."""
    steps = (sample.periods - int(origins[0])) * steps_in_period(sample)
    policies = min(_PRICED_POLICIES if catalogue_target else _POLICIES, _CELLS // sample.periods)
    count = min(policies // len(origins), _STEPS // steps)
    units = np.nansum(sample.demand[:, max(2 * origins[0] - sample.periods, 0) : origins[0]], axis=1)
    return thin(sample.keys, units * worth(sample, units) + 1 / len(sample), count)


def _forecasts(histories: Histories, calibrations: Sequence[Calibration], origins: Ints) -> tuple[Floats, Floats]:
    """The mean and variance at each origin, from the history cut off there and the last calibration before it."""
    lines = []
    for origin in origins.tolist():
        latest = max((found for found in calibrations if found.end <= origin), key=lambda found: found.end)
        lines.append(demand_ahead(Past(histories.until(origin), latest.season), latest, np.array([origin])))
    mean, variance = np.concatenate(lines, axis=1)
    return mean, variance


def _priced(items: Items, catalogue_target: CatalogueTarget, prices: Sequence[float]) -> Items:
    """`items` has the same items at each origin, and `prices` one price for each origin."""
    priced = with_price(items, catalogue_target, Price(1.0))
    priced.shortage_price = priced.shortage_price * np.repeat(prices, len(items) // len(prices))
    return priced


def _solve_for_target(
    items: Items, catalogue_target: CatalogueTarget, weights: Floats, guesses: Floats, solver: Solver
) -> tuple[Policies, list[float]]:
    """Searches for every origin's price side by side, since one large solve is quicker than many small ones."""
    rows = np.arange(len(items)).reshape(len(guesses), -1)
    prices, trials = guesses.tolist(), [list[Trial]() for _ in guesses]
    found, searching = Policies.blank(len(items)), list(range(len(guesses)))
    while searching:
        tried = solver(
            _priced(items.take(rows[searching].ravel()), catalogue_target, [prices[origin] for origin in searching])
        )
        for name, column in vars(tried).items():
            getattr(found, name)[..., rows[searching].ravel()] = column
        for origin in searching.copy():
            policies = Policies(*(column[..., rows[origin]] for column in vars(found).values()))
            trials[origin].append(Trial(Price(prices[origin]), totals_of(policies, weights)))
            if (price := _next_price(catalogue_target, trials[origin])) is None:
                searching.remove(origin)
            else:
                prices[origin] = price
    return found, prices


def _next_price(catalogue_target: CatalogueTarget, trials: list[Trial]) -> float | None:
    """None when the last trial is the one to keep."""
    if abs(catalogue_target.miss(trials[-1].totals)) <= _NEAR_AIM or len(trials) > _MOST_TRIALS:
        return None
    price = next_price(catalogue_target, trials) if len(trials) < _MOST_TRIALS else None
    if price is None or price.share:
        price = best_trial(catalogue_target, trials).price
    return None if price == trials[-1].price else price.usual


def _orders(policies: Policies, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Q and r as origins by items. An item with no answer is not ordered."""
    quantity, r = (
        np.where(policies.no_answer == 0, policies[name], 0).reshape(shape)
        for name in ("order_quantity", "reorder_point")
    )
    return quantity, r
