"""The error of a forecast: what the item's own past shows, widened or narrowed by what the catalogue's does."""

import numpy as np

from orderpoint.engine.forecasting.smoothing.item_statistics import Signals
from orderpoint.engine.numerics.arrays import Floats, Ints

# Of a factor above 1, this power goes on each item's own variance.
_OWN_POWER = 0.4
# A new item's first sales may be the start of a climb, or a rush that passes.
_LAUNCH_ERROR = 0.7
# The level's error, as a share of the gap between a short and a long memory. The blend lies between the two.
_GAP_ERROR = 1 / 3
# Items differ in how far they follow a season: by about half of its swing.
_SEASON_ERROR = 0.55


def own_variance(signals: Signals, level: Floats, span: Floats | Ints, season: Floats) -> Floats:
    """Of demand over `span` periods. Scatter grows with the span, and a wrong level with its square."""
    exposure, scatter = span * season, level * signals.dispersion
    level_error = scatter / signals.periods + (_GAP_ERROR * (signals.levels[1] - signals.levels[-1])) ** 2
    level_error += (_LAUNCH_ERROR * level) ** 2 * signals.youth
    return np.asarray(exposure * scatter + exposure**2 * level_error)


def season_variance(signals: Signals, level: Floats, span: Ints) -> Floats:
    """One policy serves through the season's rise and fall, and the index may be wrong for this item."""
    return np.asarray((span * level) ** 2 * (signals.season_variance + (_SEASON_ERROR * (signals.season - 1)) ** 2))


def calibrated_variance(mean: Floats, variance: Floats, factor: float, typical: float) -> Floats:
    """A typical item's variance is multiplied by the factor. `typical` is its variance over its squared mean.

    Errors beyond what items' own pasts show are mostly shifts of level. Those strike steady items as hard as
    lumpy ones, so most of a widening is in proportion to the mean. A plain factor would pile stock on the lumpy.
    """
    if factor <= 1:
        return variance * factor
    own = factor**_OWN_POWER
    return np.asarray(variance * own + (factor - own) * typical * mean * mean)
