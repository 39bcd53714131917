"""The exchange curve: the least cost, and the stock, at which a catalogue reaches each fill rate."""

from dataclasses import replace

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.catalogue_target import CatalogueTarget, ShortagePrice, Solver, first_price, with_price
from orderpoint.engine.policies.totals import Totals, totals_of

# Multiples of a typical price that survey the curve from its foot to past 99.9%.
_SURVEY = np.array([0.01, 0.1, 1, 10, 1000])
# The share of demand that is short at each point. They shrink where the floors alone fill over 80%.
_SHORTFALLS = np.array([0.2, 0.15, 0.1, 0.07, 0.05, 0.035, 0.02, 0.01, 0.005, 0.002])


def exchange_curve(items: Items, target: CatalogueTarget, weights: Floats, solver: Solver) -> list[Totals]:
    """About ten points, by rising fill rate. Each is exact; the survey only spaces them out."""

    def totals_at(prices: Floats) -> list[Totals]:
        # One call for all prices: on a small sample, most of a call's time is overhead.
        count, at_one = len(items), with_price(items, target, ShortagePrice(1.0))
        repeated = at_one.take(np.tile(np.arange(count), len(prices)))
        policies = solver(replace(repeated, shortage_price=repeated.shortage_price * np.repeat(prices, count)))
        return [totals_of(policies, np.outer(chosen, weights).ravel()) for chosen in np.eye(len(prices))]

    prices = first_price(items, target, weights) * _SURVEY
    surveyed = totals_at(prices)
    shortfalls = np.maximum([1 - target.fill_rate_of(totals) for totals in surveyed], 1e-12)
    wanted = _SHORTFALLS * min(shortfalls[0] / _SHORTFALLS[0], 1)
    chosen = np.interp(-np.log(wanted), np.maximum.accumulate(-np.log(shortfalls)), np.log(prices))
    points = {target.fill_rate_of(totals): totals for totals in totals_at(np.exp(np.unique(chosen)))}
    return [points[fill_rate] for fill_rate in sorted(points)]
