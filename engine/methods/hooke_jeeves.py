"""Chapter III: Hooke and Jeeves's pattern search over (Q, r), with all rows in step."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Rows
from orderpoint.engine.optimisation import Found, Optimisation
from orderpoint.engine.position_averages import window

_MAX_ROUNDS = 600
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


def relative_steps(problem: Optimisation, quantity: Floats, share: float) -> Steps:
    """Steps that are a share of Q and of the deviation."""
    return _on_lattice(
        problem, Steps(share * quantity, share * (quantity if problem.case.constant else problem.lead.std))
    )


def hooke_jeeves(
    problem: Optimisation,
    start: Found,
    steps: Steps,
    finest: float,
    watch: Callable[[str, Trial], None] | None = None,
    rounds: int = _MAX_ROUNDS,
) -> Found:
    """Search until steps of the relative size `finest` gain nothing. `watch` sees each move of a lone row."""
    found = Found(start.quantity.copy(), start.reorder_point.copy(), start.evaluations + 1)
    rows = np.arange(len(start.quantity))
    steps = _on_lattice(problem, steps)
    base = origin = feasible_trial(problem, start.quantity, start.reorder_point)
    jumped = np.zeros(len(rows), dtype=bool)
    if watch:
        watch("start", base)

    for _ in range(rounds):
        reached = _explore(problem, origin, steps)
        gained = reached.cost < base.cost * _GAIN
        if watch and gained[0]:
            watch("pattern" if jumped[0] else "explore", reached)
        previous, base = base, _either(gained, reached, base)
        found.quantity[rows], found.reorder_point[rows] = base.quantity, base.reorder_point
        found.evaluations[rows] += 6 + gained

        # After a pattern move that failed, explore around the base again before shrinking the steps.
        stuck = ~gained & ~jumped
        least = relative_steps(problem, base.quantity, finest)
        coarse = (steps.quantity > 1.01 * least.quantity) | (steps.reorder_point > 1.01 * least.reorder_point)
        going = np.flatnonzero(~stuck | coarse)
        if not len(going):
            break
        shrink = np.where(stuck, 0.5, 1.0)
        steps = _on_lattice(problem, Steps(steps.quantity * shrink, steps.reorder_point * shrink))
        if len(going) < len(rows):
            rows, gained, problem = rows[going], gained[going], problem.take(going)
            steps, base, previous = steps.take(going), base.take(going), previous.take(going)

        origin, jumped = base, gained
        if gained.any():
            # The pattern move: repeat the whole of the last gain, so that a run of gains speeds up.
            ahead = 2 * base.quantity - previous.quantity, 2 * base.reorder_point - previous.reorder_point
            origin = _either(gained, feasible_trial(problem, *ahead), base)
    return found


def feasible_trial(problem: Optimisation, quantity: Floats, r: Floats) -> Trial:
    """Move a point inside the limits and price it. Rejecting it instead would stall on a fill-rate target."""
    quantity = problem.allowed(quantity)
    r = np.maximum(np.rint(r) if problem.whole else r, problem.floor)
    if not problem.case.fill_target:
        return Trial(quantity, r, problem.cost(quantity, r))
    seen = window(problem.lead, quantity, r)
    cost = problem.breakdown(quantity, r, seen).total
    short = np.nonzero(problem.target_margin(seen.shortfall, problem.fill_target) < 0)
    if len(short[0]):
        part, low = problem.take(short[-1]), r[short] + problem.whole
        r[short] = part.least_for_fill_rate(quantity[short], low, low + np.inf, low)
        cost[short] = part.cost(quantity[short], r[short])
    return Trial(quantity, r, cost)


def _explore(problem: Optimisation, point: Trial, steps: Steps) -> Trial:
    """Try a step each way in Q, in r, and along r + Q = constant, where valleys and limits run."""
    for along_q, along_r in (
        (steps.quantity, 0.0),
        (0.0, steps.reorder_point),
        (steps.quantity, -steps.quantity),
    ):
        tried = feasible_trial(
            problem, point.quantity + _BOTH_WAYS * along_q, point.reorder_point + _BOTH_WAYS * along_r
        )
        if (tried.cost < point.cost * _GAIN).any():
            for way in range(2):
                trial = Trial(tried.quantity[way], tried.reorder_point[way], tried.cost[way])
                point = _either(trial.cost < point.cost * _GAIN, trial, point)
    return point


def _either(first_wins: np.ndarray, first: Trial, second: Trial) -> Trial:
    return Trial(*(np.where(first_wins, value, vars(second)[name]) for name, value in vars(first).items()))


def _on_lattice(problem: Optimisation, steps: Steps) -> Steps:
    quantity, r = steps.quantity, steps.reorder_point
    if problem.stepped:
        quantity = np.maximum(np.floor(quantity / problem.step), 1) * problem.step
    return Steps(quantity, np.maximum(np.floor(r), 1) if problem.whole else r)
