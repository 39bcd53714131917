"""The stages that meet a target over a whole catalogue, and the one that draws its exchange curve.

Every item is charged the same price for each unit short, and the search is for the price at which the catalogue just
meets its fill rate or its budget. The stage `price` searches on a sample. Unless that is the whole catalogue,
`measure` then totals every chunk at the price found, and `settle` either accepts it or sends the job back to measure
a better one.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from orderpoint.engine.policies.catalogue_target import (
    CatalogueTarget,
    PriceTrial,
    ShortagePrice,
    best_trial,
    find_price,
    first_price,
    next_price,
    with_price,
)
from orderpoint.engine.policies.exchange_curve import exchange_curve
from orderpoint.engine.policies.totals import Totals, totals_of
from orderpoint.ingest.catalogue.target import defaults_for_new_target
from orderpoint.messages.message import say
from orderpoint.planning.catalogue_sample import load_sample
from orderpoint.planning.chunks import Chunk
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import GUIDE, MEASURED_TOTALS, SAMPLE_CANDIDATES, SHORTAGE_PRICE, TALLY, TRIALS
from orderpoint.planning.stages import Part, PartResult, Stage, each_chunk, one_part
from orderpoint.planning.summary import NEW, curve_point, totals_in


def only_with_target(count_parts: Callable[[JobData], int]) -> Callable[[JobData], int]:
    """Wrap a stage's `count_parts`, so that the stage is skipped in a job with no catalogue target."""
    return lambda data: count_parts(data) if data[GUIDE].catalogue_target else 0


def _search_on_sample(part: Part) -> PartResult:
    """Find the price that meets the target on the sample. It is final if the sample is the whole catalogue."""
    guide = part.data[GUIDE]
    target, sample = guide.catalogue_target, load_sample(part.data, guide)
    assert target is not None
    trial = find_price(sample.items, target, sample.weights, sample.random_numbers, part.solve)
    if sample.is_whole:
        return replace(_accept(target, trial), part_counts={"measure": 0, "settle": 0})
    # The search over all rows goes on from the sample's price. It multiplies prices, so it cannot start from 0.
    start = ShortagePrice(trial.price.base or first_price(sample.items, target, sample.weights))
    return PartResult([SHORTAGE_PRICE.holding(start)])


def _measure(part: Part) -> PartResult:
    """Solve one chunk at the price that is being tried, and store only its totals."""
    rows = Chunk.of(part).rows_at_shortage_price(part.data)
    return PartResult([MEASURED_TOTALS[part.number].holding(totals_of(part.solve(rows.items.take(rows.valid))))])


def _settle(part: Part) -> PartResult:
    """Add up the chunks' totals, and either choose the next price to measure or accept the best one so far."""
    data, guide = part.data, part.data[GUIDE]
    assert guide.catalogue_target is not None
    totals = Totals(*map(math.fsum, zip(*data.each(MEASURED_TOTALS, guide.chunks), strict=True)))
    trials = [*(data.find(TRIALS) or ()), PriceTrial(data[SHORTAGE_PRICE], totals)]
    if price := next_price(guide.catalogue_target, trials):
        return PartResult([SHORTAGE_PRICE.holding(price), TRIALS.holding(trials)], back_to="measure")
    return _accept(guide.catalogue_target, best_trial(guide.catalogue_target, trials))


def _accept(target: CatalogueTarget, trial: PriceTrial) -> PartResult:
    """Make the trial's price the one to solve with, and warn if it does not meet the target closely."""
    is_met = 0 <= target.slack(trial.totals) <= 1 or not trial.totals.demand
    return PartResult(
        [SHORTAGE_PRICE.holding(trial.price)],
        summary={"implied_stockout_cost": trial.price.base},
        warnings=[] if is_met else [{"code": "aim_not_met", "message": _why_missed(target, trial)}],
    )


def _why_missed(target: CatalogueTarget, trial: PriceTrial) -> str:
    fill_rate = target.fill_rate_of(trial.totals)
    if trial.price.base == 0:
        cause = say("items_already_take_more")
    elif target.fill_rate is None and fill_rate > 0.99999:
        cause = say("less_stock_fills_all")
    else:
        cause = say("stock_comes_in_steps")
    # The nearest figure is rounded towards the side on which it can be met.
    if target.fill_rate is None:
        nearest = math.ceil(100 * trial.totals.stock_value) / 100
        return say("budget_not_met", asked=target.stock_budget, cause=cause, nearest=nearest)
    return say("fill_rate_not_met", asked=target.fill_rate, cause=cause, nearest=math.floor(1e5 * fill_rate) / 1e5)


def _draw_exchange_curve(part: Part) -> PartResult:
    """Estimate from the sample how much stock and cost each fill rate would take, for the job's summary."""
    data, guide = part.data, part.data[GUIDE]
    target, as_solved = guide.catalogue_target, load_sample(data, guide)
    if target:
        sample = as_solved
        solved_items = with_price(sample.items, target, data[SHORTAGE_PRICE], sample.random_numbers)
    else:
        # The curve shows what a catalogue target would give in place of the default target or stockout cost.
        with_target = replace(guide, defaults=defaults_for_new_target(guide.defaults, had_target=False))
        sample, solved_items = load_sample(data, with_target), as_solved.items
    items = sample.items
    points = exchange_curve(items, target or CatalogueTarget(), sample.weights, part.solve) if len(items) else []

    # The true totals are known at one point, the job's own policies. Every point is corrected by the same ratios.
    correction: Any = 1.0
    if not sample.is_whole:
        true = np.sum([totals_in(tally, NEW) for tally in data.each(TALLY, guide.chunks)], axis=0)
        estimate = np.array(totals_of(part.solve(solved_items), as_solved.weights))
        correction = np.divide(true, estimate, out=np.ones(len(true)), where=estimate > 0)
    curve = [curve_point(Totals(*(np.array(totals) * correction).tolist())) for totals in points]
    return PartResult(summary={"exchange_curve": curve}, removed=[SAMPLE_CANDIDATES[n] for n in range(guide.chunks)])


TARGET_SEARCH = (
    Stage("price", _search_on_sample, only_with_target(one_part)),
    Stage("measure", _measure, only_with_target(each_chunk)),
    Stage("settle", _settle, only_with_target(one_part)),
)
# The policies are of use without the curve, so a failure here does not fail the job.
EXCHANGE_CURVE = Stage("curve", _draw_exchange_curve, only_with_target(one_part), give_up=lambda part: PartResult())
