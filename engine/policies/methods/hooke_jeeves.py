"""Hooke and Jeeves's pattern search over (Q, r), for all rows at once (Chapter III of the thesis).

It finds a local minimum of the cost without derivatives. The *base* is the best policy so far.

1. Explore: try a step each way along each direction, and keep every step that lowers the cost.
2. If that beat the base, make the result the new base. Repeat the whole move from the old base to the new (the *pattern
   move*), and explore from there.
3. If exploring around the base found nothing cheaper, halve the steps. Stop when they are as small as was asked.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution

# Halving the steps from a tenth to a billionth takes 27 rounds. The rest leave room to follow a long valley.
_MAX_ROUNDS = 600
_TRIES_PER_EXPLORATION = 6  # three directions, both ways
_BOTH_WAYS = np.array([[1.0], [-1.0]])
# A cost must fall below this share of the last. A smaller improvement is rounding error, and could go on for ever.
_IMPROVEMENT = 1 - 1e-14


@dataclass
class Steps(Rows):
    """The step sizes in Q and in r, in units."""

    quantity: Floats
    reorder_point: Floats


def relative_steps(model: ConstrainedModel, quantity: Floats, share: float) -> Steps:
    """Return steps that are this share of Q and of the standard deviation, rounded to what the items allow."""
    r_scale = model.drawdown_std if model.demand_varies else quantity
    return _rounded_steps(model, Steps(share * quantity, share * r_scale))


def hooke_jeeves(
    model: ConstrainedModel,
    start: Solution,
    steps: Steps,
    finest: float,
    on_move: Callable[[str, Candidate], None] | None = None,
    rounds: int = _MAX_ROUNDS,
) -> Solution:
    """Search from `start`, with these first `steps`, and return a local minimum of the cost.

    It stops when steps of the relative size `finest` find nothing cheaper, or after `rounds` rounds. For a model of one
    item, `on_move` is called with "start" and the first policy, and then with "explore" or "pattern" and the policy
    reached by each move that lowered the cost.

    The thesis's Example 1, for which Table 2 prints Q = 45 and a safety factor of 0.45, or r = 102.7:

    >>> from orderpoint.schemas.item import load_item
    >>> item = {"annual_demand": 960, "order_cost": 6, "holding_cost": 7, "stockout_cost_per_unit": 1}
    >>> item |= {"lead_time_demand_mean": 100, "lead_time_demand_std": 6, "whole_units": False}
    >>> model = ConstrainedModel.of(load_item(item).columns)
    >>> start = Solution(np.array([40.0]), np.array([100.0]), evaluations=np.zeros(1))
    >>> found = hooke_jeeves(model, start, relative_steps(model, start.quantity, 0.1), finest=1e-6)
    >>> found.quantity.round(1).item(), found.reorder_point.round(1).item()
    (44.7, 102.7)
    """
    found = Solution(start.quantity.copy(), start.reorder_point.copy(), start.evaluations + 1)
    rows = np.arange(len(start.quantity))
    steps = _rounded_steps(model, steps)
    base = origin = feasible_candidate(model, start.quantity, start.reorder_point)
    jumped = np.zeros(len(rows), dtype=bool)
    if on_move:
        on_move("start", base)

    for _ in range(rounds):
        reached = _explore(model, origin, steps)
        improved = reached.cost < base.cost * _IMPROVEMENT
        if on_move and improved[0]:
            on_move("pattern" if jumped[0] else "explore", reached)
        previous, base = base, _either(improved, reached, base)
        found.quantity[rows], found.reorder_point[rows] = base.quantity, base.reorder_point
        found.evaluations[rows] += _TRIES_PER_EXPLORATION + improved

        # After a pattern move that failed, explore around the base again before shrinking the steps.
        stuck = ~improved & ~jumped
        least = relative_steps(model, base.quantity, finest)
        coarse = (steps.quantity > 1.01 * least.quantity) | (steps.reorder_point > 1.01 * least.reorder_point)
        active = np.flatnonzero(~stuck | coarse)
        if not len(active):
            break
        shrink = np.where(stuck, 0.5, 1.0)
        steps = _rounded_steps(model, Steps(steps.quantity * shrink, steps.reorder_point * shrink))
        if len(active) < len(rows):
            rows, improved, model = rows[active], improved[active], model.take(active)
            steps, base, previous = steps.take(active), base.take(active), previous.take(active)

        origin, jumped = base, improved
        if improved.any():
            # The pattern move repeats the whole of the last move, so that a run of successes speeds up.
            repeated = 2 * base.quantity - previous.quantity, 2 * base.reorder_point - previous.reorder_point
            origin = _either(improved, feasible_candidate(model, *repeated), base)
    return found


def feasible_candidate(model: ConstrainedModel, quantity: Floats, r: Floats) -> Candidate:
    """Move (Q, r) to a policy that meets all the constraints, and return it with its annual cost.

    Rejecting an infeasible policy instead would stall the search at the boundary of a fill-rate target.
    """
    quantity = model.nearest_allowed(quantity)
    r = np.maximum(np.rint(r) if model.whole else r, model.floor)
    if not model.target_depends_on_q:
        return Candidate(quantity, r, model.cost(quantity, r))
    averages = model.averages(quantity, r)
    cost = model.breakdown(quantity, r, averages).total
    misses = np.nonzero(model.service_margin(quantity, r, averages) < 0)
    if len(misses[0]):
        part, low = model.take(misses[-1]), r[misses] + model.whole
        r[misses] = part.least_r_for_targets(quantity[misses], low, low + np.inf, low)
        cost[misses] = part.cost(quantity[misses], r[misses])
    return Candidate(quantity, r, cost)


def _explore(model: ConstrainedModel, point: Candidate, steps: Steps) -> Candidate:
    """Try a step each way in Q, in r, and along r + Q = constant, since valleys and constraints run that way too."""
    for along_q, along_r in ((steps.quantity, 0.0), (0.0, steps.reorder_point), (steps.quantity, -steps.quantity)):
        quantity, r = point.quantity + _BOTH_WAYS * along_q, point.reorder_point + _BOTH_WAYS * along_r
        tried = feasible_candidate(model, quantity, r)
        if (tried.cost < point.cost * _IMPROVEMENT).any():
            for way in range(2):
                candidate = Candidate(tried.quantity[way], tried.reorder_point[way], tried.cost[way])
                point = _either(candidate.cost < point.cost * _IMPROVEMENT, candidate, point)
    return point


def _either(first_wins: np.ndarray, first: Candidate, second: Candidate) -> Candidate:
    return Candidate(**{name: np.where(first_wins, value, vars(second)[name]) for name, value in vars(first).items()})


def _rounded_steps(model: ConstrainedModel, steps: Steps) -> Steps:
    """Round the steps down to whole units or packs, where the items need that, but not to 0."""
    quantity, r = steps.quantity, steps.reorder_point
    if model.discrete_q:
        quantity = np.maximum(np.floor(quantity / model.step), 1) * model.step
    return Steps(quantity, np.maximum(np.floor(r), 1) if model.whole else r)
