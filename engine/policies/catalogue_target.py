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
_USUAL_FILL_SLOPE, _USUAL_STOCK_SLOPE = 1.0, 0.15
_LONGEST_STEP = math.log(100)
# Prices this close lie on one step of the staircase. Mixing them wastes under a millionth of the cost.
_SAME_PRICE = 1.002
# A trial stays this far inside its bracket, so that one end cannot stall the search.
_MARGIN = 0.15
_MOST_TRIALS, _MOST_MIXES = 45, 10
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


class Price(NamedTuple):
    """For each unit short. Items whose draw is under `share` pay `higher` instead."""

    usual: float
    higher: float = 0.0
    share: float = 0.0


class Trial(NamedTuple):
    price: Price
    totals: Totals


def with_price(items: Items, catalogue_target: CatalogueTarget, price: Price, draws: Floats | None = None) -> Items:
    """`draws` has a number from 0 to 1 for each item, which must not depend on the order of the items."""
    if draws is None:
        draws = (np.arange(len(items)) + 0.5) / max(len(items), 1)
    each = np.where(draws < price.share, price.higher, price.usual)
    return replace(items, shortage_price=each * np.nan_to_num(items.unit_cost) if catalogue_target.by_value else each)


def first_price(items: Items, catalogue_target: CatalogueTarget, weights: Floats) -> float:
    """The price at which a typical item runs out in a third of its cycles: h·Q/(λ·⅓)."""
    with np.errstate(all="ignore"):
        worth = items.unit_cost if catalogue_target.by_value else 1.0
        wilson = np.sqrt(2 * items.annual_demand * items.order_cost / items.holding_cost)
        logs = np.log(3 * items.holding_cost * (wilson + 1) / (items.annual_demand * worth))
    known = np.isfinite(logs)
    return (
        math.exp(np.average(logs[known], weights=(weights * items.annual_demand * worth)[known]))
        if known.any()
        else 1.0
    )


def find_price(
    items: Items,
    catalogue_target: CatalogueTarget,
    weights: Floats,
    draws: Floats | None = None,
    solver: Solver = solve,
) -> Trial:
    """The best trial for items that are all at hand. Each counts `weights` times."""
    trials: list[Trial] = []
    price: Price | None = Price(first_price(items, catalogue_target, weights))
    while price is not None:
        trials.append(Trial(price, totals_of(solver(with_price(items, catalogue_target, price, draws)), weights)))
        price = next_price(catalogue_target, trials)
    return best_trial(catalogue_target, trials)


def best_trial(catalogue_target: CatalogueTarget, trials: Sequence[Trial]) -> Trial:
    """The nearest to the aim on its right side, or failing that on the wrong one. In a tie, the lowest price."""
    return min(
        trials,
        key=lambda trial: (
            catalogue_target.miss(trial.totals) < 0,
            abs(catalogue_target.miss(trial.totals)),
            trial.price,
        ),
    )


def next_price(catalogue_target: CatalogueTarget, trials: Sequence[Trial]) -> Price | None:
    """None when the search is over."""
    if 0 <= catalogue_target.miss(trials[-1].totals) <= _window(catalogue_target) or len(trials) >= _MOST_TRIALS:
        return None
    above = min((trial for trial in trials if _excess(catalogue_target, trial) > 0), key=_rank, default=None)
    under = [
        trial
        for trial in trials
        if _excess(catalogue_target, trial) <= 0 and (above is None or _rank(trial) < _rank(above))
    ]
    below = max(under, key=_rank, default=None)
    if above is None:
        assert below is not None
        return (
            None
            if catalogue_target.fill_rate_of(below.totals) >= _ALL_FILLED
            else _step_from(catalogue_target, below, trials)
        )
    if below is None:
        # Two steps down have not done it, so see whether the items' floors allow it at all.
        return (
            None
            if above.price.usual == 0
            else Price(0.0)
            if len(trials) > 2
            else _step_from(catalogue_target, above, trials)
        )
    if below.price.usual == 0:
        return _step_from(catalogue_target, above, trials)

    rise = _excess(catalogue_target, above) - _excess(catalogue_target, below)
    along = min(max(-_excess(catalogue_target, below) / rise, _MARGIN), 1 - _MARGIN)
    low, high = below.price.usual, above.price.higher or above.price.usual
    if high > _SAME_PRICE * low:
        return Price(low * (high / low) ** along)
    if sum(trial.price.share > 0 for trial in trials) >= _MOST_MIXES:
        return None
    least, most = below.price.share, above.price.share or 1.0
    return Price(low, high, least + along * (most - least))


def _rank(trial: Trial) -> tuple[float, float]:
    return trial.price.usual, trial.price.share


def _window(catalogue_target: CatalogueTarget) -> float:
    """In tolerances. Near 100%, a tenth of a point is much stock, so the window is a twentieth of what is left."""
    return (
        _WINDOW
        if catalogue_target.fill_rate is None
        else min(_WINDOW, (1 - catalogue_target.fill_rate) / 20 / FILL_TOLERANCE)
    )


def _excess(catalogue_target: CatalogueTarget, trial: Trial) -> float:
    """How far past the middle of the window the trial went, on a scale that is nearly linear in log price."""
    if catalogue_target.fill_rate is not None:
        wanted = catalogue_target.fill_rate + FILL_TOLERANCE * _window(catalogue_target) / 2
        return math.log((1 - wanted) / max(1 - catalogue_target.fill_rate_of(trial.totals), 1e-15))
    assert catalogue_target.stock_budget is not None
    wanted = catalogue_target.stock_budget * (1 - BUDGET_TOLERANCE * _window(catalogue_target) / 2)
    return math.log(max(trial.totals.stock_value / wanted, 1e-15))


def _step_from(catalogue_target: CatalogueTarget, nearest: Trial, trials: Sequence[Trial]) -> Price:
    """A secant step towards the aim. Over a flat stretch, the steps grow."""
    slope = _USUAL_STOCK_SLOPE if catalogue_target.fill_rate is None else _USUAL_FILL_SLOPE
    price, excess = nearest.price.usual, _excess(catalogue_target, nearest)
    step = abs(excess) / slope
    if others := [trial for trial in trials if trial.price.usual not in (0, price)]:
        run = math.log(price / others[-1].price.usual)
        slope = (excess - _excess(catalogue_target, others[-1])) / run
        # A tenth too far, to make a bracket.
        step = min(1.1 * abs(excess) / max(slope, 1e-9), max(8 * abs(run), step))
    return Price(price * math.exp(math.copysign(min(step, _LONGEST_STEP), -excess)))
