"""One aim over a catalogue: a fill rate, or a budget for stock.

Every item is charged the same price for each unit short (times its unit cost, to weigh by value), and gets its own
cheapest policy. That price is a Lagrange multiplier, so no other set of policies reaches the resulting fill rate more
cheaply. The fill rate and the stock rise with the price, which leaves a search in one variable:

1. Step the price up or down until two trials lie on either side of the aim.
2. Narrow that bracket by false position, on scales that make the curve nearly straight.
3. Whole units make the curve a staircase. If the aim lies within one step, as it does when many items are alike, give
   a share of the items the price above the step and the rest the price below.

The search is a function of the trials so far, so that each trial can be a pass of many workers over a large catalogue.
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

# A fill rate may pass the aim by this much, and stock may fall short of the budget by this share.
FILL_TOLERANCE, BUDGET_TOLERANCE = 0.001, 0.005
# The search itself aims closer, at a window of this share of the tolerance.
_WINDOW = 0.5
# The rise of each scale for a rise of 1 in the logarithm of the price, until trials have shown it.
_TYPICAL_FILL_SLOPE, _TYPICAL_STOCK_SLOPE = 1.0, 0.15
_LONGEST_STEP = math.log(100)
# Prices this close lie on one step of the staircase. Mixing them wastes under a millionth of the cost.
_SAME_PRICE = 1.002
# A trial stays this far inside its bracket, so that one end cannot stall the search.
_MARGIN = 0.15
_MAX_TRIALS, _MAX_MIXES = 45, 10
_ALL_FILLED = 1 - 1e-9


@dataclass(frozen=True)
class CatalogueTarget:
    fill_rate: float | None = None
    stock_budget: float | None = None
    by_value: bool = False

    def fill_rate_of(self, totals: Totals) -> float:
        return totals.fill_rate_by_value if self.by_value else totals.fill_rate

    def miss(self, totals: Totals) -> float:
        """From 0 to 1 where the aim is met, in tolerances. Negative for too little service, or too much stock."""
        if self.fill_rate is not None:
            return (self.fill_rate_of(totals) - self.fill_rate) / FILL_TOLERANCE
        assert self.stock_budget is not None
        return (1 - totals.stock_value / self.stock_budget) / BUDGET_TOLERANCE


class ShortagePrice(NamedTuple):
    """For each unit short. Items whose draw is under `share` pay `higher` instead."""

    usual: float
    higher: float = 0.0
    share: float = 0.0


class PriceTrial(NamedTuple):
    price: ShortagePrice
    totals: Totals


def with_price(items: Items, target: CatalogueTarget, price: ShortagePrice, draws: Floats | None = None) -> Items:
    """`draws` has a number from 0 to 1 for each item, which must not depend on the order of the items."""
    if draws is None:
        draws = (np.arange(len(items)) + 0.5) / max(len(items), 1)
    each = np.where(draws < price.share, price.higher, price.usual)
    return replace(items, shortage_price=each * np.nan_to_num(items.unit_cost) if target.by_value else each)


def first_price(items: Items, target: CatalogueTarget, weights: Floats) -> float:
    """The price at which a typical item runs out in a third of its cycles: h·Q/(λ·⅓)."""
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
    """The best trial for items that are all at hand. Each counts `weights` times."""
    trials: list[PriceTrial] = []
    price: ShortagePrice | None = ShortagePrice(first_price(items, target, weights))
    while price is not None:
        trials.append(PriceTrial(price, totals_of(solver(with_price(items, target, price, draws)), weights)))
        price = next_price(target, trials)
    return best_trial(target, trials)


def best_trial(target: CatalogueTarget, trials: Sequence[PriceTrial]) -> PriceTrial:
    """The nearest to the aim on its right side, or failing that on the wrong one. In a tie, the lowest price."""
    return min(trials, key=lambda trial: (target.miss(trial.totals) < 0, abs(target.miss(trial.totals)), trial.price))


def next_price(target: CatalogueTarget, trials: Sequence[PriceTrial]) -> ShortagePrice | None:
    """None when the search is over."""
    if 0 <= target.miss(trials[-1].totals) <= _window(target) or len(trials) >= _MAX_TRIALS:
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
        if above.price.usual == 0:
            return None
        # Two steps down have not done it, so see whether the items' floors allow it at all.
        return ShortagePrice(0.0) if len(trials) > 2 else _step_from(target, above, trials)
    if below.price.usual == 0:
        return _step_from(target, above, trials)

    rise = _overshoot(target, above) - _overshoot(target, below)
    along = min(max(-_overshoot(target, below) / rise, _MARGIN), 1 - _MARGIN)
    low, high = below.price.usual, above.price.higher or above.price.usual
    if high > _SAME_PRICE * low:
        return ShortagePrice(low * (high / low) ** along)
    if sum(trial.price.share > 0 for trial in trials) >= _MAX_MIXES:
        return None
    least, most = below.price.share, above.price.share or 1.0
    return ShortagePrice(low, high, least + along * (most - least))


def _rank(trial: PriceTrial) -> tuple[float, float]:
    return trial.price.usual, trial.price.share


def _window(target: CatalogueTarget) -> float:
    """In tolerances. Near 100%, a tenth of a point is much stock, so the window is a twentieth of what is left."""
    return _WINDOW if target.fill_rate is None else min(_WINDOW, (1 - target.fill_rate) / 20 / FILL_TOLERANCE)


def _overshoot(target: CatalogueTarget, trial: PriceTrial) -> float:
    """How far past the middle of the window the trial went, on a scale that is nearly linear in log price."""
    if target.fill_rate is not None:
        wanted = target.fill_rate + FILL_TOLERANCE * _window(target) / 2
        return math.log((1 - wanted) / max(1 - target.fill_rate_of(trial.totals), 1e-15))
    assert target.stock_budget is not None
    wanted = target.stock_budget * (1 - BUDGET_TOLERANCE * _window(target) / 2)
    return math.log(max(trial.totals.stock_value / wanted, 1e-15))


def _step_from(target: CatalogueTarget, nearest: PriceTrial, trials: Sequence[PriceTrial]) -> ShortagePrice:
    """A secant step towards the aim. Over a flat stretch, the steps grow."""
    slope = _TYPICAL_STOCK_SLOPE if target.fill_rate is None else _TYPICAL_FILL_SLOPE
    price, overshoot = nearest.price.usual, _overshoot(target, nearest)
    step = abs(overshoot) / slope
    if others := [trial for trial in trials if trial.price.usual not in (0, price)]:
        run = math.log(price / others[-1].price.usual)
        slope = (overshoot - _overshoot(target, others[-1])) / run
        # A tenth too far, to make a bracket.
        step = min(1.1 * abs(overshoot) / max(slope, 1e-9), max(8 * abs(run), step))
    return ShortagePrice(price * math.exp(math.copysign(min(step, _LONGEST_STEP), -overshoot)))


Price = ShortagePrice  # RENAMED
Trial = PriceTrial  # RENAMED
