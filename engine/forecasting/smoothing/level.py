"""The level of demand: a blend of six estimates, with weights that are fitted to the whole catalogue's past.

The weights form a table with a column for each estimate and a row for each group of items. An item belongs to
neighbouring groups in part, so that its forecast does not jump as it moves from one group to the next:

    level = Σ over groups g and estimates e of membership[g] · weight[g, e] · estimate[e]
"""

import numpy as np

from orderpoint.engine.forecasting.sampling import cap_largest
from orderpoint.engine.forecasting.smoothing.item_statistics import ItemStatistics, SeasonalHistories
from orderpoint.engine.forecasting.smoothing.variance import own_variance
from orderpoint.engine.numerics.arrays import Floats, Ints

# The groups are centred on these effective numbers of sales: one or two, several, and plenty. Newly launched items
# have three more groups like them, since what follows a launch says nothing about other items.
_LOG_GROUP_SALES = np.log([1.5, 8, 60])
# The columns are the four smoothed levels (shortest half-life first), the level with leading zeros, and a share of the
# mean size of a sale. These weights hold until a catalogue shows better ones: the more that an item sells, the more
# its latest periods count.
DEFAULT_WEIGHTS = np.array(
    [
        [0.00, 0.10, 0.20, 0.45, 0.25, 0.0],
        [0.05, 0.25, 0.35, 0.35, 0.00, 0.0],
        [0.25, 0.35, 0.30, 0.10, 0.00, 0.0],
    ]
    * 2
)
# The weight on the size of a sale acts as one probability of a sale that all rare sellers share. This scale only
# brings that weight near the others in magnitude.
_SALE_SIZE_SCALE = 0.05
# However dead an item looks, its level is at least this share of the level with the longest half-life.
_MIN_LEVEL_SHARE = 0.05
# In the fit, the default weights count as much as this many observations.
_PRIOR_OBSERVATIONS = 3.0
# Demand more than this many standard deviations above its forecast is an outlier, and is cut back to that.
_OUTLIER_DEVIATIONS = 12
# Large items decide the fill rate, but small ones say more about the other items. As a compromise, an observation
# counts by its standard deviation to this power.
_SIZE_POWER = 0.75


def blended_level(stats: ItemStatistics, weights: Floats) -> Floats:
    """The level in units a period, as origins by items. `weights` has the shape of `DEFAULT_WEIGHTS`."""
    blend = (np.tensordot(weights, _estimates(stats), 1) * _group_memberships(stats)).sum(axis=0)
    return np.asarray(np.maximum(blend, _MIN_LEVEL_SHARE * stats.levels[-1]))


def fit_level_weights(seasonal: SeasonalHistories, origins: Ints) -> Floats:
    """The weights that would best have forecast the demand after the `origins`, by non-negative ridge regression.

    An observation is one item at one origin. With its weight w, and the standard deviation σ of its demand, the fit
    minimises

        Σ w · ((demand − level · index sum) / σ)²  +  Σ penalty · (weight − default weight)²
    """
    stats = seasonal.statistics(origins)
    demand, index_sum, periods = seasonal.totals_after(origins)
    usable = (stats.periods_with_sales > 0) & (periods > 0)
    if not usable.any():
        return DEFAULT_WEIGHTS
    default_level, length = blended_level(stats, DEFAULT_WEIGHTS), np.maximum(periods, 1)
    # A forecast near 0 has a variance near 0. The second term keeps it from outweighing the rest when a sale does come.
    variance = own_variance(stats, default_level, length, index_sum / length) + (0.1 * stats.sale_size) ** 2 * length
    std = np.where(usable, np.sqrt(variance), 1)
    weight = _observation_weights(seasonal, origins, std * usable, periods)[usable]

    scale, memberships = (index_sum / std)[usable], _group_memberships(stats)[:, usable]
    design = (memberships[:, None] * (_estimates(stats)[:, usable] * scale)).reshape(DEFAULT_WEIGHTS.size, -1)
    observed = np.minimum((demand / std)[usable], default_level[usable] * scale + _OUTLIER_DEVIATIONS)
    gram, moments = (design * weight) @ design.T, (design * weight) @ observed
    observations = np.repeat(memberships @ weight, DEFAULT_WEIGHTS.shape[1])
    penalty = _PRIOR_OBSERVATIONS * (1 + np.diag(gram) / np.maximum(observations, 1e-9))
    # Imported here, because scipy.optimize would add a fifth to the start of every process that never plans.
    from scipy.optimize import nnls

    # The Cholesky factor turns the normal equations back into a small least-squares problem, which nnls takes.
    cholesky = np.linalg.cholesky(gram + np.diag(penalty))
    fitted, _ = nnls(cholesky.T, np.linalg.solve(cholesky, moments + penalty * DEFAULT_WEIGHTS.ravel()))
    return np.asarray(fitted.reshape(DEFAULT_WEIGHTS.shape).round(4))


def _observation_weights(seasonal: SeasonalHistories, origins: Ints, std: Floats, periods: Floats) -> Floats:
    """How much each observation counts in the fit, as origins by items. `std` is 0 for one that is left out.

    weight = size · item cap · normalisation · recency · share of its periods that are known
    """
    histories = seasonal.histories
    by_size = std**_SIZE_POWER
    # No item may decide the weights alone, so each item's total over the origins is capped.
    item_totals = by_size.sum(axis=0)
    capped = by_size * (cap_largest(item_totals) / np.maximum(item_totals, 1e-300))
    # The total becomes the effective number of observations, (Σw)²/Σw², so that it can be set against the prior's.
    normalised = capped * (capped.sum() / (capped**2).sum())
    # The oldest origin counts half as much as one at the end of the history would.
    age = histories.periods - origins[:, None]
    recency = 0.5 ** (age / age.max())
    # An observation that the end of the history cuts short, or that has unknown periods, counts for less.
    full_periods = histories.replan_periods + histories.horizon - 1
    return np.asarray(normalised * (recency * periods / full_periods))


def _estimates(stats: ItemStatistics) -> Floats:
    """The six estimates of the level, as estimates by origins by items."""
    rare = stats.effective_sales < np.exp(_LOG_GROUP_SALES[-1])
    return np.concatenate([stats.levels, [stats.level_with_leading_zeros, _SALE_SIZE_SCALE * stats.sale_size * rare]])


def _group_memberships(stats: ItemStatistics) -> Floats:
    """The share by which an item belongs to each group, as groups by origins by items. Its shares add up to 1."""
    log_sales = np.log(np.maximum(stats.effective_sales, 1e-9))
    by_sales = np.array([np.interp(log_sales, _LOG_GROUP_SALES, group) for group in np.eye(len(_LOG_GROUP_SALES))])
    return np.concatenate([by_sales * (1 - stats.newness), by_sales * stats.newness])
