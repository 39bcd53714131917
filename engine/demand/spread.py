"""The error of a forecast: what the item's own past shows, widened or narrowed by what the catalogue's does."""

import numpy as np

from orderpoint.engine.demand.signals import Signals
from orderpoint.engine.numerics.arrays import Floats

# Of a factor above 1, this power goes on each item's own variance.
OWN_POWER = 0.4
GAP = 0.25
COUNT = 0.0
DRIFT = 0.0


def own_variance(signals: Signals, level: Floats, span: Floats, season: Floats) -> Floats:
    """Of demand over `span` periods. Scatter grows with the span, and a wrong level with its square."""
    exposure = span * season
    sampling = level * signals.dispersion / signals.periods
    # Where a short and a long memory disagree, the truth is as likely at either: half the gap each way.
    disagreement = GAP * (signals.levels[1] - signals.levels[-1]) ** 2
    scatter = level * signals.dispersion * np.clip(signals.sales / 10, 0.05, 1) ** COUNT
    return np.asarray(exposure * scatter + exposure**2 * (sampling + disagreement + DRIFT * level**2))


def calibrated_variance(mean: Floats, variance: Floats, factor: float, typical: float) -> Floats:
    """A typical item's variance is multiplied by the factor. `typical` is its variance over its squared mean.

    Errors beyond what items' own pasts show are mostly shifts of level. Those strike steady items as hard as
    lumpy ones, so most of a widening is in proportion to the mean. A plain factor would pile stock on the lumpy.
    """
    if factor <= 1:
        return variance * factor
    own = factor**OWN_POWER
    return np.asarray(variance * own + (factor - own) * typical * mean * mean)
