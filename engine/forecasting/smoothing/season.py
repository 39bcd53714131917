"""The yearly season: one multiplicative index for the catalogue, times each item's own departure from it.

A period's index comes from the same time of the other years, and not from the period itself. So it is as much a
forecast in the past as in the future, and the past shows how far it can be trusted. The one exception is a period that
no other year covers, which keeps its own value in the catalogue's index.

Arrays are items by periods. `sales` is 0 where demand is unknown, and `per_year` is the number of periods in a year.
"""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask

_MIN_INDEX = 0.05  # sales are divided by the index, so it must stay above 0
# An item's largest period is cut back to this many times its next largest.
_OUTLIER_RATIO = 5
# The variances that are tried for items' own indices: from no own season, to seasons in which an item all but stops.
_OWN_INDEX_VARIANCES = (0.0, 0.003, 0.015, 0.06, 0.25, 1.0)
# Until years can be compared, this share of a swing that the items have in common is expected to recur next year.
_RECURRING_SHARE = 0.8


@dataclass(frozen=True)
class Season:
    """The fitted season of a catalogue. Calibrations are stored with these field names."""

    index: list[float]  # for each period of the history and of the year after it; empty if there is no season
    own_strength: float  # how strong items' own seasons are: the variance of their indices around the catalogue's

    def item_indices(self, sales: Floats, active: Mask, per_year: float, ahead: int) -> Floats:
        """Each item's seasonal index, for the periods of `sales` and `ahead` more. 1 is an average period."""
        periods = sales.shape[1]
        if not self.index:
            return np.ones((len(sales), periods + ahead))
        shared = np.array(self.index)[_positions_in_index(len(self.index), periods + ahead, per_year)]
        if self.own_strength == 0:
            return np.broadcast_to(shared, (len(sales), periods + ahead))
        monthly = _monthly_counts(sales, active * shared[:periods], per_year)
        actual, expected = (_sum_of_other_years(counts, per_year, ahead) for counts in monthly)
        return np.asarray(shared * _own_index(actual, expected, self.own_strength))


def fit_season(sales: Floats, active: Mask, per_year: float) -> Season:
    """Fits the season to the items' `active` periods. A history of under a year has no season."""
    periods = sales.shape[1]
    if periods < round(per_year) or not sales.any():
        return Season([], 0.0)
    # One item's outlier must not become a season for all the items.
    sales = np.minimum(sales, _OUTLIER_RATIO * np.partition(sales, -2, axis=1)[:, -2, None])
    index = _catalogue_index(sales, active, per_year)
    return Season(np.round(index, 4).tolist(), _fit_own_strength(sales, active * index[:periods], per_year))


def _catalogue_index(sales: Floats, active: Mask, per_year: float) -> Floats:
    """The index that all items share, for the history and a year more.

    index = 1 + reliability · the mean departure from the trend at the same time of the other years
    """
    periods = sales.shape[1]
    # A launched item's first active period has a sale by definition. Counting it would make a season out of launches.
    active = active & ((np.cumsum(active, axis=1) > 1) | active[:, :1])
    mean = (sales * active).sum(axis=1, keepdims=True) / np.maximum(active.sum(axis=1, keepdims=True), 1)
    relative = sales / np.where(mean > 0, mean, 1)
    # An item counts by the square root of its volume, so that neither the largest nor a crowd of rare ones decides.
    weight = active * np.sqrt(mean)
    total_weight = np.maximum(weight.sum(axis=0), 1e-300)
    average = (weight * relative).sum(axis=0) / total_weight
    sampling_variance = ((weight / total_weight * (relative - average)) ** 2).sum(axis=0)
    has_data = 1.0 * weight.any(axis=0)

    # A daily history is averaged over seven days, which takes out the pattern of the weekdays.
    window = 7 if per_year > 100 else 1
    trend = _trend(average[None], has_data[None], per_year)
    has_data = has_data * (trend > 0)
    departure = _moving_sum(has_data * (average / np.where(trend > 0, trend, 1) - 1), window) / window
    ahead = round(per_year) + 1
    other_years = _sum_of_other_years(has_data, per_year, ahead)[0]
    predicted = _sum_of_other_years(departure, per_year, ahead)[0] / np.maximum(other_years, 1)

    # The reliability is the slope of a regression of the departures on their predictions. Until years can be compared,
    # it rests on a prior: the share of the departures' variance that the items agree on, which takes ten items to
    # measure fully. That prior weighs as much as a third of a year of comparisons.
    variance = float(np.mean(departure**2)) + 1e-12
    enough_items = min((mean > 0).sum() / 10, 1)
    agreement = enough_items * max(1 - sampling_variance.mean() / window / variance, 0) + (1 - enough_items) / 3
    prior_weight = variance * per_year / 3
    past = predicted[:periods] * has_data[0]
    reliability = (past @ departure[0] + prior_weight * _RECURRING_SHARE * agreement) / (past @ past + prior_weight)
    predicted[:periods] = np.where(other_years[:periods] > 0, predicted[:periods], departure[0])
    return np.asarray(np.maximum(1 + np.clip(reliability, 0, 1) * predicted, _MIN_INDEX))


def _fit_own_strength(sales: Floats, active_index: Floats, per_year: float) -> float:
    """The variance at which items' own indices best predict their months from the other years, by Poisson deviance."""
    monthly, month = _monthly_counts(sales, active_index, per_year), _periods_in_month(per_year)
    actual, expected = (counts[:, ::-month] for counts in monthly)
    other_actual, other_expected = (_sum_of_other_years(counts, per_year, 0)[:, ::-month] for counts in monthly)
    # Items with large counts are weighted down, so that no single item decides.
    weight = 1 / np.sqrt(1 + expected.mean(axis=1, keepdims=True))
    scores = []
    for variance in _OWN_INDEX_VARIANCES[1:]:
        index = _own_index(other_actual, other_expected, variance)
        gain = weight * (actual * np.log(index) - expected * (index - 1))  # in log-likelihood, over an index of 1
        gains = gain.sum(axis=1) if len(gain) >= 10 else gain.ravel()
        scores.append(gains.sum() - np.sqrt((gains**2).sum()))  # less one standard error, to guard against luck
    return _OWN_INDEX_VARIANCES[int(np.argmax([0.0, *scores]))]


def _monthly_counts(sales: Floats, active_index: Floats, per_year: float) -> tuple[Floats, Floats]:
    """The actual and the expected sales in the month around each period, without any season of the item's own.

    Both are divided by the item's dispersion, so that they vary as Poisson counts do whatever the unit of measure.
    `active_index` is the catalogue's index in an item's active periods, and 0 elsewhere.
    """
    expected = active_index * _trend(sales, active_index, per_year)
    # Until an item has been active for most of a year, its launch cannot be told from a season.
    old_enough = (active_index > 0).sum(axis=1, keepdims=True) >= 0.75 * per_year
    # Changes from one period to the next measure the noise, and leave out most of the season.
    both_active = (active_index[:, 1:] > 0) & (active_index[:, :-1] > 0)
    change = np.diff(sales - expected, axis=1) * both_active
    noise = (change**2).sum(axis=1, keepdims=True) / 2
    total = sales.sum(axis=1, keepdims=True)
    counts_per_unit = old_enough * total / np.maximum(noise, 1e-4 * total * total / sales.shape[1] + 1e-300)
    month = _periods_in_month(per_year)
    return _moving_sum(sales * counts_per_unit, month), _moving_sum(expected * counts_per_unit, month)


def _own_index(actual: Floats, expected: Floats, variance: float) -> Floats:
    """The ratio actual / expected, shrunk towards 1: the posterior mean under a gamma prior with this variance."""
    return np.asarray(np.maximum((variance * actual + 1) / (variance * expected + 1), _MIN_INDEX))


def _periods_in_month(per_year: float) -> int:
    """An odd number of periods that is close to a month, so that a window of this width has a middle."""
    return int(per_year / 24) * 2 + 1


def _trend(sales: Floats, active_index: Floats, per_year: float) -> Floats:
    """The level over the year centred on each period. Near the ends, it is extrapolated at its yearly growth rate."""
    periods, year = sales.shape[1], round(per_year)
    sold, index_sum = (np.cumsum(np.pad(figure, ((0, 0), (1, 0))), axis=1) for figure in (sales, active_index))
    level = (sold[:, year:] - sold[:, :-year]) / np.maximum(index_sum[:, year:] - index_sum[:, :-year], 1e-9)
    last = level.shape[1] - 1
    window_start = np.arange(periods) - (year - 1) // 2
    nearest = np.clip(window_start, 0, last)
    trend = np.maximum(level[:, nearest], 0)
    if last:
        gap = min(last, year)
        for outside, early, late in ((window_start < 0, 0, gap), (window_start > last, last - gap, last)):
            change = 2 * (level[:, late] - level[:, early]) / np.maximum(level[:, late] + level[:, early], 1e-300)
            growth = change / (gap + year / 12)  # a month is added, so that windows a few days apart make no trend
            trend[:, outside] *= np.exp(np.clip(growth[:, None] * (window_start - nearest)[outside], -1, 1))
    return np.asarray(trend)


def _moving_sum(values: Floats, width: int) -> Floats:
    """The sum over a window of this odd width, centred on each period."""
    if width == 1:
        return values
    cumulative = np.cumsum(np.pad(values, ((0, 0), (width // 2 + 1, width // 2))), axis=1)
    return np.asarray(cumulative[:, width:] - cumulative[:, :-width])


def _sum_of_other_years(values: Floats, per_year: float, ahead: int) -> Floats:
    """For each period, and `ahead` more, the sum of the values at the same time of all other years."""
    periods = values.shape[1]
    total = np.zeros((len(values), periods + ahead))
    for years in range(1, int((periods + ahead) / per_year) + 2):
        shift = round(years * per_year)
        overlap = max(min(periods, periods + ahead - shift), 0)
        total[:, shift : shift + overlap] += values[:, :overlap]
        total[:, : max(periods - shift, 0)] += values[:, shift:]
    return total


def _positions_in_index(length: int, periods: int, per_year: float) -> Ints:
    """Each period's position in an index of this length. Past its end, the index repeats its last year."""
    period = np.arange(periods)
    years_back = np.ceil(np.maximum(period - length + 1, 0) / per_year)
    return np.asarray(np.minimum(period - np.round(years_back * per_year).astype(int), length - 1))
