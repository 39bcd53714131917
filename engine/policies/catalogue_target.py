"""Meets a catalogue target: one fill rate for all the items together, or one budget for their stock.

Every item is charged the same *shortage price* p for each unit short (times its unit cost, if the target is by value),
and then gets its own cheapest policy. Together they minimise

    Σ K(Q, r) + p·Σ λ·(1 − fill rate)

So p is a Lagrange multiplier, and no other set of policies reaches the resulting fill rate at a lower cost. The fill
rate and the stock both rise with p, which leaves a search in one variable. A *trial* solves all items at one price.

1. Step the price up or down until two trials lie on either side of the target.
2. Narrow that bracket by false position, on logarithmic scales that make the curve nearly straight.
3. Whole units make the curve a staircase. If the target lies within one step, as it does when many items are alike,
   give a share of the items the price above the step, and the rest the price below.

`find_price` runs the whole search. `next_price` needs only the trials so far, so for a large catalogue each trial can
be shared among many workers.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.solve import Policies, solve
from orderpoint.engine.policies.totals import Totals, totals_of

Solver = Callable[[Items], Policies]

# The fill rate may exceed its target by this much, and the stock may fall short of its budget by this share.
FILL_TOLERANCE, BUDGET_TOLERANCE = 0.001, 0.005
# The search tries to do better: it stops inside a window that is this share of the tolerance.
_WINDOW = 0.5
# How much `_overshoot` is assumed to rise when log(price) rises by 1, until two trials have measured it.
_TYPICAL_FILL_SLOPE, _TYPICAL_STOCK_SLOPE = 1.0, 0.15
_LONGEST_STEP = math.log(100)  # one step changes the price by at most a factor of 100
# Prices within this ratio lie on one step of the staircase. Mixing them wastes under a millionth of the cost.
_SAME_PRICE = 1.002
# A trial stays this share of the bracket away from both its ends, so that false position cannot stall at one end.
_MARGIN = 0.15
_MAX_TRIALS, _MAX_MIXES = 45, 10  # a mix is a trial with two prices, as in step 3
_ALL_FILLED = 1 - 1e-9  # from this fill rate on, a higher price gains nothing


@dataclass(frozen=True)
class CatalogueTarget:
    """What a whole catalogue should achieve: a fill rate, or else a budget. Jobs store the fields by name.

    `fill_rate` is a fraction, and `stock_budget` is the value of the average stock at unit cost. With `by_value`, each
    unit of demand is weighted by its unit cost.
    """

    fill_rate: float | None = None
    stock_budget: float | None = None
    by_value: bool = False

    def fill_rate_of(self, totals: Totals) -> float:
        """Return the fill rate of these totals, by units or by value as this target counts it."""
        return totals.fill_rate_by_value if self.by_value else totals.fill_rate

    def slack(self, totals: Totals) -> float:
        """Return how far the totals are on the safe side of the target, in multiples of the tolerance.

        From 0 to 1, the target is met. Below 0 the fill rate is too low, or the stock is over the budget.
        """
        if self.fill_rate is not None:
            return (self.fill_rate_of(totals) - self.fill_rate) / FILL_TOLERANCE
        assert self.stock_budget is not None
        return (1 - totals.stock_value / self.stock_budget) / BUDGET_TOLERANCE


class ShortagePrice(NamedTuple):
    """The cost charged for each unit short, or for each unit of value short. Jobs store the fields by position.

    Items pay `base`, except that a `share` of them pay `higher`, to reach a target within a step of the staircase.
    """

    base: float
    higher: float = 0.0
    share: float = 0.0


class PriceTrial(NamedTuple):
    """A shortage price, and the totals of the policies that it leads to."""

    price: ShortagePrice
    totals: Totals


def with_price(items: Items, target: CatalogueTarget, price: ShortagePrice, draws: Floats | None = None) -> Items:
    """Return the items with their `shortage_price` set.

    `draws` has a number from 0 to 1 for each item, and an item pays the higher price if its draw is under the price's
    share. By default the draws are evenly spaced in the order of the items, so the answer depends on that order.
    """
    if draws is None:
        draws = (np.arange(len(items)) + 0.5) / max(len(items), 1)
    each = np.where(draws < price.share, price.higher, price.base)
    return replace(items, shortage_price=each * np.nan_to_num(items.unit_cost) if target.by_value else each)


def with_prices(items: Items, target: CatalogueTarget, prices: Sequence[float] | Floats) -> Items:
    """Return the items with one shortage price for each of the equal, consecutive blocks into which they divide."""
    each = np.repeat(prices, len(items) // len(prices))
    return replace(items, shortage_price=each * np.nan_to_num(items.unit_cost) if target.by_value else each)


def first_price(items: Items, target: CatalogueTarget, weights: Floats) -> float:
    """Return a first guess at the shortage price, at which a typical item runs out in a third of its order cycles.

    An item's best r has S(r) = h·Q/(λ·p), so that price is 3·h·Q/λ, with Q taken as the EOQ plus 1. The guess is its
    geometric mean over the items, weighted by `weights` and by demand.
    """
    with np.errstate(all="ignore"):
        unit_weight = items.unit_cost if target.by_value else 1.0
        eoq = np.sqrt(2 * items.annual_demand * items.order_cost / items.holding_cost)
        logs = np.log(3 * items.holding_cost * (eoq + 1) / (items.annual_demand * unit_weight))
    known = np.isfinite(logs)
    if not known.any():
        return 1.0
    return math.exp(np.average(logs[known], weights=(weights * items.annual_demand * unit_weight)[known]))


def find_price(
    items: Items, target: CatalogueTarget, weights: Floats, draws: Floats | None = None, solver: Solver = solve
) -> PriceTrial:
    """Search for the shortage price that meets the target, and return the best trial.

    Each item counts `weights` times in the totals, so a sample can stand for a catalogue. `draws` is as in
    `with_price`, and `solver` stands in for `solve`. If the target cannot be met, the trial is the nearest that was
    found.

    Two items that differ only in their holding cost share a fill rate of 98%. The one that is cheap to hold fills more:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 1000, "order_cost": 5, "holding_cost": 1, "target_fill_rate": 0.5}
    >>> item |= {"lead_time_demand_mean": 100, "lead_time_demand_std": 30}
    >>> items = load_item(item).columns.take(np.array([0, 0])).having(holding_cost=np.array([1.0, 4.0]))
    >>> target = CatalogueTarget(fill_rate=0.98)
    >>> trial = find_price(items, target, weights=np.ones(2))
    >>> round(trial.totals.fill_rate, 3)
    0.98
    >>> solve(with_price(items, target, trial.price))["fill_rate"].round(2).tolist()
    [0.99, 0.97]
    """
    trials: list[PriceTrial] = []
    price: ShortagePrice | None = ShortagePrice(first_price(items, target, weights))
    while price is not None:
        trials.append(PriceTrial(price, totals_of(solver(with_price(items, target, price, draws)), weights)))
        price = next_price(target, trials)
    return best_trial(target, trials)


def best_trial(target: CatalogueTarget, trials: Sequence[PriceTrial]) -> PriceTrial:
    """Return the trial nearest to the target on its safe side, or else the nearest. The lowest price wins a tie."""
    return min(trials, key=lambda trial: (target.slack(trial.totals) < 0, abs(target.slack(trial.totals)), trial.price))


def next_price(target: CatalogueTarget, trials: Sequence[PriceTrial]) -> ShortagePrice | None:
    """Return the price to try after these trials (at least one), or None if the search is over."""
    if 0 <= target.slack(trials[-1].totals) <= _window(target) or len(trials) >= _MAX_TRIALS:
        return None
    above = min((trial for trial in trials if _overshoot(target, trial) > 0), key=_rank, default=None)
    under = [
        trial for trial in trials if _overshoot(target, trial) <= 0 and (above is None or _rank(trial) < _rank(above))
    ]
    below = max(under, key=_rank, default=None)
    if above is None:
        assert below is not None
        return None if target.fill_rate_of(below.totals) >= _ALL_FILLED else _step_from(target, below, trials)
    if below is None:
        if above.price.base == 0:
            return None
        # If two steps down have not reached the target, try a price of 0, to see whether any price can.
        return ShortagePrice(0.0) if len(trials) > 2 else _step_from(target, above, trials)
    if below.price.base == 0:
        return _step_from(target, above, trials)

    rise = _overshoot(target, above) - _overshoot(target, below)
    along = min(max(-_overshoot(target, below) / rise, _MARGIN), 1 - _MARGIN)
    low, high = below.price.base, above.price.higher or above.price.base
    if high > _SAME_PRICE * low:
        return ShortagePrice(low * (high / low) ** along)
    if sum(trial.price.share > 0 for trial in trials) >= _MAX_MIXES:
        return None
    least, most = below.price.share, above.price.share or 1.0
    return ShortagePrice(low, high, least + along * (most - least))


def _rank(trial: PriceTrial) -> tuple[float, float]:
    """Return a key that sorts trials by rising price."""
    return trial.price.base, trial.price.share


def _window(target: CatalogueTarget) -> float:
    """Return how far beyond the target the search may stop, in multiples of the tolerance.

    Near 100%, a tenth of a point takes much stock, so the window is at most a twentieth of the demand left unfilled.
    """
    return _WINDOW if target.fill_rate is None else min(_WINDOW, (1 - target.fill_rate) / 20 / FILL_TOLERANCE)


def _overshoot(target: CatalogueTarget, trial: PriceTrial) -> float:
    """Return how far the trial went past the middle of the window, on a scale that is nearly linear in log(price).

    It is positive if the price was too high.
    """
    if target.fill_rate is not None:
        wanted = target.fill_rate + FILL_TOLERANCE * _window(target) / 2
        return math.log((1 - wanted) / max(1 - target.fill_rate_of(trial.totals), 1e-15))
    assert target.stock_budget is not None
    wanted = target.stock_budget * (1 - BUDGET_TOLERANCE * _window(target) / 2)
    return math.log(max(trial.totals.stock_value / wanted, 1e-15))


def _step_from(target: CatalogueTarget, nearest: PriceTrial, trials: Sequence[PriceTrial]) -> ShortagePrice:
    """Return the price one secant step from `nearest` towards the target. Where the curve is flat, the steps grow."""
    slope = _TYPICAL_STOCK_SLOPE if target.fill_rate is None else _TYPICAL_FILL_SLOPE
    price, overshoot = nearest.price.base, _overshoot(target, nearest)
    step = abs(overshoot) / slope
    if others := [trial for trial in trials if trial.price.base not in (0, price)]:
        run = math.log(price / others[-1].price.base)
        slope = (overshoot - _overshoot(target, others[-1])) / run
        # Go a tenth too far, so that the next trial is likely to bracket the target.
        step = min(1.1 * abs(overshoot) / max(slope, 1e-9), max(8 * abs(run), step))
    return ShortagePrice(price * math.exp(math.copysign(min(step, _LONGEST_STEP), -overshoot)))
