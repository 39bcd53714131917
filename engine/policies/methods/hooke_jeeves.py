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
from orderpoint.engine.policies.constrained_model import Found, Optimisation

# Halving from a tenth to a billionth takes 27 rounds; the rest is room to follow a long valley.
_MAX_ROUNDS = 600
_TRIES_PER_EXPLORATION = 6  # three directions, both ways
_BOTH_WAYS = np.array([[1.0], [-1.0]])
# A gain smaller than this is rounding, and following it would never end.
_GAIN = 1 - 1e-14


@dataclass
class Trial(Rows):
    quantity: Floats
    reorder_point: Floats
    cost: Floats


@dataclass
class Steps(Rows):
    quantity: Floats
    reorder_point: Floats


def relative_steps(model: Optimisation, quantity: Floats, share: float) -> Steps:
    """Steps that are a share of Q and of the deviation."""
    return _on_lattice(model, Steps(share * quantity, share * (model.deviation if model.varies else quantity)))


def hooke_jeeves(
    model: Optimisation,
    start: Found,
    steps: Steps,
    finest: float,
    watch: Callable[[str, Trial], None] | None = None,
    rounds: int = _MAX_ROUNDS,
) -> Found:
    """Search until steps of the relative size `finest` gain nothing. `watch` sees each move of a lone row."""
    found = Found(start.quantity.copy(), start.reorder_point.copy(), start.evaluations + 1)
    rows = np.arange(len(start.quantity))
    steps = _on_lattice(model, steps)
    base = origin = feasible_trial(model, start.quantity, start.reorder_point)
    jumped = np.zeros(len(rows), dtype=bool)
    if watch:
        watch("start", base)

    for _ in range(rounds):
        reached = _explore(model, origin, steps)
        gained = reached.cost < base.cost * _GAIN
        if watch and gained[0]:
            watch("pattern" if jumped[0] else "explore", reached)
        previous, base = base, _either(gained, reached, base)
        found.quantity[rows], found.reorder_point[rows] = base.quantity, base.reorder_point
        found.evaluations[rows] += _TRIES_PER_EXPLORATION + gained

        # After a pattern move that failed, explore around the base again before shrinking the steps.
        stuck = ~gained & ~jumped
        least = relative_steps(model, base.quantity, finest)
        coarse = (steps.quantity > 1.01 * least.quantity) | (steps.reorder_point > 1.01 * least.reorder_point)
        going = np.flatnonzero(~stuck | coarse)
        if not len(going):
            break
        shrink = np.where(stuck, 0.5, 1.0)
        steps = _on_lattice(model, Steps(steps.quantity * shrink, steps.reorder_point * shrink))
        if len(going) < len(rows):
            rows, gained, model = rows[going], gained[going], model.take(going)
            steps, base, previous = steps.take(going), base.take(going), previous.take(going)

        origin, jumped = base, gained
        if gained.any():
            # The pattern move: repeat the whole of the last gain, so that a run of gains speeds up.
            repeated = 2 * base.quantity - previous.quantity, 2 * base.reorder_point - previous.reorder_point
            origin = _either(gained, feasible_trial(model, *repeated), base)
    return found


def feasible_trial(model: Optimisation, quantity: Floats, r: Floats) -> Trial:
    """Move a point inside the limits and price it. Rejecting it instead would stall on a fill-rate target."""
    quantity = model.allowed(quantity)
    r = np.maximum(np.rint(r) if model.whole else r, model.floor)
    if not model.has_moving_target:
        return Trial(quantity, r, model.cost(quantity, r))
    averages = model.averages(quantity, r)
    cost = model.breakdown(quantity, r, averages).total
    short = np.nonzero(model.margin(quantity, r, averages) < 0)
    if len(short[0]):
        part, low = model.take(short[-1]), r[short] + model.whole
        r[short] = part.least_for_targets(quantity[short], low, low + np.inf, low)
        cost[short] = part.cost(quantity[short], r[short])
    return Trial(quantity, r, cost)


def _explore(model: Optimisation, point: Trial, steps: Steps) -> Trial:
    """Try a step each way in Q, in r, and along r + Q = constant, where valleys and limits run."""
    for along_q, along_r in (
        (steps.quantity, 0.0),
        (0.0, steps.reorder_point),
        (steps.quantity, -steps.quantity),
    ):
        tried = feasible_trial(model, point.quantity + _BOTH_WAYS * along_q, point.reorder_point + _BOTH_WAYS * along_r)
        if (tried.cost < point.cost * _GAIN).any():
            for way in range(2):
                trial = Trial(tried.quantity[way], tried.reorder_point[way], tried.cost[way])
                point = _either(trial.cost < point.cost * _GAIN, trial, point)
    return point


def _either(first_wins: np.ndarray, first: Trial, second: Trial) -> Trial:
    return Trial(**{name: np.where(first_wins, value, vars(second)[name]) for name, value in vars(first).items()})


def _on_lattice(model: Optimisation, steps: Steps) -> Steps:
    quantity, r = steps.quantity, steps.reorder_point
    if model.stepped:
        quantity = np.maximum(np.floor(quantity / model.step), 1) * model.step
    return Steps(quantity, np.maximum(np.floor(r), 1) if model.whole else r)
