"""The level of demand: a blend of an item's signals, with weights learned from the whole catalogue's past."""

import numpy as np
from scipy.optimize import nnls

from orderpoint.engine.forecasting.sampling import capped
from orderpoint.engine.forecasting.smoothing.item_statistics import Past, Signals
from orderpoint.engine.forecasting.smoothing.variance import own_variance
from orderpoint.engine.numerics.arrays import Floats, Ints

# An item takes its weights from the lines that its evidence lies between: a lump or two, several, and plenty.
# New items have the three lines over again, since what follows a launch says nothing about the rest.
_EVIDENCE = np.log([1.5, 8, 60])
# The columns are the four levels, shortest memory first, the level with zeros, and a share of the size of a sale.
# These stand until a catalogue shows better: the more that an item sells, the more its last periods tell.
USUAL_WEIGHTS = np.array(
    [
        [0.00, 0.10, 0.20, 0.45, 0.25, 0.0],
        [0.05, 0.25, 0.35, 0.35, 0.00, 0.0],
        [0.25, 0.35, 0.30, 0.10, 0.00, 0.0],
    ]
    * 2
)
# The size lets rare sellers share one chance of a sale. This only brings its weight near the others'.
_SIZE_SCALE = 0.05
# However dead an item looks, it keeps this share of its long level.
_LEAST_SHARE = 0.05
# The usual weights count for this many outcomes.
_PRIOR_OUTCOMES = 3.0
# An outcome further than this many deviations above its forecast is a freak, and counts as this far.
_FREAK = 12
# Large items decide the fill rate, and small ones say more about the rest. An item counts by its size to this power.
_SIZE_POWER = 0.75


def level(signals: Signals, weights: Floats) -> Floats:
    blend = (np.tensordot(weights, _candidates(signals), 1) * _shares(signals)).sum(axis=0)
    return np.asarray(np.maximum(blend, _LEAST_SHARE * signals.levels[-1]))


def fit_weights(past: Past, origins: Ints) -> Floats:
    """Weighted least squares on what followed each origin, with no weight below 0, pulled towards the usual."""
    signals = past.signals(origins)
    sales, exposure, periods = past.outcome(origins)
    usable = (signals.sales > 0) & (periods > 0)
    if not usable.any():
        return USUAL_WEIGHTS
    usual, span = level(signals, USUAL_WEIGHTS), np.maximum(periods, 1)
    # A forecast near 0 has a variance near 0, and must not outweigh the rest when a sale comes after all.
    variance = own_variance(signals, usual, span, exposure / span) + (0.1 * signals.size) ** 2 * span
    deviation = np.where(usable, np.sqrt(variance), 1)

    importance = deviation**_SIZE_POWER * usable
    by_item = importance.sum(axis=0)
    importance *= capped(by_item) / np.maximum(by_item, 1e-300)
    importance *= importance.sum() / (importance**2).sum()
    age = past.histories.periods - origins[:, None]
    importance *= 0.5 ** (age / age.max()) * periods / (past.histories.replan_periods + past.span - 1)

    scale, importance = (exposure / deviation)[usable], importance[usable]
    shares = _shares(signals)[:, usable]
    design = (shares[:, None] * (_candidates(signals)[:, usable] * scale)).reshape(USUAL_WEIGHTS.size, -1)
    outcome = np.minimum((sales / deviation)[usable], usual[usable] * scale + _FREAK)
    gram, moments = (design * importance) @ design.T, (design * importance) @ outcome
    outcomes = np.repeat(shares @ importance, USUAL_WEIGHTS.shape[1])
    pull = _PRIOR_OUTCOMES * (1 + np.diag(gram) / np.maximum(outcomes, 1e-9))
    root = np.linalg.cholesky(gram + np.diag(pull))
    weights, _ = nnls(root.T, np.linalg.solve(root, moments + pull * USUAL_WEIGHTS.ravel()))
    return np.asarray(weights.reshape(USUAL_WEIGHTS.shape).round(4))


def _candidates(signals: Signals) -> Floats:
    rare = signals.evidence < np.exp(_EVIDENCE[-1])
    return np.concatenate([signals.levels, [signals.level_with_zeros, _SIZE_SCALE * signals.size * rare]])


def _shares(signals: Signals) -> Floats:
    evidence = np.log(np.maximum(signals.evidence, 1e-9))
    by_evidence = np.array([np.interp(evidence, _EVIDENCE, line) for line in np.eye(len(_EVIDENCE))])
    return np.concatenate([by_evidence * (1 - signals.youth), by_evidence * signals.youth])
