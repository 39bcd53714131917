"""Chapter III: Hooke and Jeeves's pattern search over (Q, r), with all rows in step.

It finds a local minimum of the cost with no derivatives:

1. Explore: from the base, try a step each way along each direction, and keep whatever is cheaper.
2. If that gained, make the result the base, repeat the whole gain as a pattern move, and explore from there.
3. If it did not, halve the steps. Stop when they are as fine as was asked.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.policies.constrained_model import Candidate, ConstrainedModel, Solution

# Halving from a tenth to a billionth takes 27 rounds; the rest is room to follow a long valley.
_MAX_ROUNDS = 600
_TRIES_PER_EXPLORATION = 6  # three directions, both ways
_BOTH_WAYS = np.array([[1.0], [-1.0]])
# A gain smaller than this is rounding, and following it would never end.
_IMPROVEMENT = 1 - 1e-14


@dataclass
class Steps(Rows):
    quantity: Floats
    reorder_point: Floats


def relative_steps(model: ConstrainedModel, quantity: Floats, share: float) -> Steps:
    """Steps that are a share of Q and of the deviation."""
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
    """Search until steps of the relative size `finest` gain nothing. `watch` sees each move of a lone row."""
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
            # The pattern move: repeat the whole of the last gain, so that a run of gains speeds up.
            repeated = 2 * base.quantity - previous.quantity, 2 * base.reorder_point - previous.reorder_point
            origin = _either(improved, feasible_candidate(model, *repeated), base)
    return found


def feasible_candidate(model: ConstrainedModel, quantity: Floats, r: Floats) -> Candidate:
    """Move a point inside the limits and price it. Rejecting it instead would stall on a fill-rate target."""
    quantity = model.nearest_allowed(quantity)
    r = np.maximum(np.rint(r) if model.whole else r, model.floor)
    if not model.target_depends_on_q:
        return Candidate(quantity, r, model.cost(quantity, r))
    averages = model.averages(quantity, r)
    cost = model.breakdown(quantity, r, averages).total
    short = np.nonzero(model.service_margin(quantity, r, averages) < 0)
    if len(short[0]):
        part, low = model.take(short[-1]), r[short] + model.whole
        r[short] = part.least_r_for_targets(quantity[short], low, low + np.inf, low)
        cost[short] = part.cost(quantity[short], r[short])
    return Candidate(quantity, r, cost)


def _explore(model: ConstrainedModel, point: Candidate, steps: Steps) -> Candidate:
    """Try a step each way in Q, in r, and along r + Q = constant, where valleys and limits run."""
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
    quantity, r = steps.quantity, steps.reorder_point
    if model.discrete_q:
        quantity = np.maximum(np.floor(quantity / model.step), 1) * model.step
    return Steps(quantity, np.maximum(np.floor(r), 1) if model.whole else r)
