"""The variance of the forecast error, as far as an item's own history shows it. Calibration corrects it afterwards."""

import numpy as np

from orderpoint.engine.forecasting.smoothing.item_statistics import ItemStatistics
from orderpoint.engine.numerics.arrays import Floats, Ints

# The standard error of a newly launched item's level, as a share of that level. Its first sales may be the start of a
# climb, or a rush that passes.
_LAUNCH_ERROR = 0.7
# The standard error of a level that is changing, as a share of the gap between a short and a long half-life's levels.
# The blend lies between the two.
_GAP_ERROR = 1 / 3
# The standard error of a seasonal index, as a share of its distance from 1. Items differ in how far they follow it.
_SEASON_ERROR = 0.55


def own_variance(stats: ItemStatistics, level: Floats, periods: Floats | Ints, mean_index: Floats) -> Floats:
    """The variance of demand over this many `periods`, whose mean seasonal index is taken as known.

    With the index sum n = periods · mean_index, random noise grows with n and an error in the level with its square:

        variance = n · level · dispersion + n² · (standard error of the level)²

    The level's error comes from the few periods that it rests on, from recent change, and from a recent launch.
    """
    index_sum, period_variance = periods * mean_index, level * stats.dispersion
    gap = stats.levels[1] - stats.levels[-1]
    level_variance = period_variance / stats.effective_periods + (_GAP_ERROR * gap) ** 2
    level_variance += (_LAUNCH_ERROR * level) ** 2 * stats.newness
    return np.asarray(index_sum * period_variance + index_sum**2 * level_variance)


def season_variance(stats: ItemStatistics, level: Floats, horizon: Ints) -> Floats:
    """What the season adds to the variance of demand over the horizon.

    One policy has to serve while the season rises and falls, and the index may be wrong for this item.
    """
    index_variance = stats.coming_index_variance + (_SEASON_ERROR * (stats.coming_index - 1)) ** 2
    return np.asarray((horizon * level) ** 2 * index_variance)
