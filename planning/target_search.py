"""The stages that find the price for one aim over a catalogue, and the one that draws its exchange curve.

`price` searches on the sample. Unless that is the whole catalogue, `measure` then totals every chunk at that price,
and `settle` either accepts it or sends the job back to measure a better one.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import orjson

from orderpoint.engine.policies.catalogue_target import (
    CatalogueTarget,
    Price,
    Trial,
    best_trial,
    find_price,
    first_price,
    next_price,
    with_price,
)
from orderpoint.engine.policies.exchange_curve import exchange_curve
from orderpoint.engine.policies.totals import Totals, totals_of
from orderpoint.ingest.catalogue.target import defaults_for_new_target
from orderpoint.planning.catalogue_sample import load_sample, sample_names
from orderpoint.planning.chunks import PRICE, Chunk, guide_of, stored_price
from orderpoint.planning.stages import Part, Stage
from orderpoint.planning.summary import NEW, curve_point, tallied
from orderpoint.workers.store.stage_results import Outcome

_TRIALS = "trials"


def _search_on_sample(part: Part) -> Outcome:
    guide = guide_of(part)
    assert guide.catalogue_target is not None
    sample = load_sample(part, guide)
    trial = find_price(sample.items, guide.catalogue_target, sample.weights, sample.draws, part.solve)
    if sample.is_whole:
        return replace(_accept(guide.catalogue_target, trial), parts={"measure": 0, "settle": 0})
    # The whole catalogue has steps of its own, and a search from a price of 0 would have no scale.
    return Outcome(
        stored_price(Price(trial.price.usual or first_price(sample.items, guide.catalogue_target, sample.weights)))
    )


def _measure(part: Part) -> Outcome:
    read = Chunk.of(part).priced(part)
    totals = totals_of(part.solve(read.items.take(read.valid)))
    return Outcome({f"measured:{part.number}": orjson.dumps(tuple(totals))})


def _settle(part: Part) -> Outcome:
    guide = guide_of(part)
    assert guide.catalogue_target is not None
    measured = [orjson.loads(part.stored(f"measured:{chunk}")) for chunk in range(guide.chunks)]
    lines = orjson.loads(part.read(_TRIALS)[0] or b"[]")
    lines.append([orjson.loads(part.stored(PRICE)), [math.fsum(figure) for figure in zip(*measured, strict=True)]])
    trials = [Trial(Price(*price), Totals(*totals)) for price, totals in lines]
    if price := next_price(guide.catalogue_target, trials):
        return Outcome(stored_price(price) | {_TRIALS: orjson.dumps(lines)}, back_to="measure")
    return _accept(guide.catalogue_target, best_trial(guide.catalogue_target, trials))


def _accept(catalogue_target: CatalogueTarget, trial: Trial) -> Outcome:
    met = 0 <= catalogue_target.miss(trial.totals) <= 1 or not trial.totals.demand
    warnings = [] if met else [{"code": "aim_not_met", "message": _why_missed(catalogue_target, trial)}]
    return Outcome(stored_price(trial.price), summary={"implied_stockout_cost": trial.price.usual}, warnings=warnings)


def _why_missed(catalogue_target: CatalogueTarget, trial: Trial) -> str:
    fill_rate = catalogue_target.fill_rate_of(trial.totals)
    if catalogue_target.fill_rate is None:
        asked = f"A stock_budget of {catalogue_target.stock_budget:,.2f}"
        nearest = f"stock_budget={math.ceil(100 * trial.totals.stock_value) / 100:.2f}"
    else:
        asked = f"A catalogue_fill_rate of {catalogue_target.fill_rate:g}"
        nearest = f"catalogue_fill_rate={math.floor(1e5 * fill_rate) / 1e5:g}"
    if trial.price.usual == 0:
        cause = "the items' own targets, stockout costs and cheapest orders already take more"
    elif catalogue_target.fill_rate is None and fill_rate > 0.99999:
        cause = "less stock already fills all demand"
    else:
        cause = "stock comes in steps, and no set of policies lands on it"
    return f"{asked} cannot be met closely: {cause}. These policies are the nearest possible, at {nearest}."


def _draw_curve(part: Part) -> Outcome:
    guide = guide_of(part)
    as_solved = load_sample(part, guide)
    if guide.catalogue_target:
        sample, price = as_solved, Price(*orjson.loads(part.stored(PRICE)))
        solved = with_price(sample.items, guide.catalogue_target, price, sample.draws)
    else:
        # The curve shows what an aim would give in place of a default target or cost.
        aimed = replace(guide, defaults=defaults_for_new_target(guide.defaults, had_target=False))
        sample, solved = load_sample(part, aimed), as_solved.items
    points = (
        exchange_curve(sample.items, guide.catalogue_target or CatalogueTarget(), sample.weights, part.solve)
        if len(sample.items)
        else []
    )

    # The sample's error at the policies that the whole catalogue got is taken out of every point.
    scale: Any = 1.0
    if not sample.is_whole:
        tallies = (orjson.loads(part.stored(f"tally:{chunk}")) for chunk in range(guide.chunks))
        whole = np.sum([tallied(tally, NEW) for tally in tallies], axis=0)
        estimate = np.array(totals_of(part.solve(solved), as_solved.weights))
        scale = np.divide(whole, estimate, out=np.ones(len(whole)), where=estimate > 0)
    curve = [curve_point(Totals(*(np.array(totals) * scale).tolist())) for totals in points]
    return Outcome(summary={"exchange_curve": curve}, removed=sample_names(guide))


SEARCH = (Stage("price", _search_on_sample), Stage("measure", _measure), Stage("settle", _settle))
# The policies stand without the curve.
CURVE = Stage("curve", _draw_curve, give_up=lambda part: Outcome())
