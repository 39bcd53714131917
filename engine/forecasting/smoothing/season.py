"""The yearly season: one index for the catalogue, and each item's own departure from it.

A period's index comes from the same time in the other years, never from the period itself. So it is as much a
forecast in the past as in the future, and how far to trust it can be read off the past.
"""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask

_LOWEST_INDEX = 0.05
# A period counts for at most this many times the item's next largest.
_FREAK = 5
# The variances tried for items' own indices, from none to seasons in which an item all but stops.
_OWN_STRENGTHS = (0.0, 0.003, 0.015, 0.06, 0.25, 1.0)
# The share of a swing common to the items that is taken to come again next year, until years can be compared.
_RECURRING = 0.8


@dataclass(frozen=True)
class Season:
    index: list[float]  # for each period of the history and of the year after it; empty for no season
    own_strength: float  # the variance of items' own indices about the catalogue's

    def indices(self, sales: Floats, known: Mask, per_year: float, ahead: int) -> Floats:
        """Items by periods, from the first to `ahead` past the last."""
        periods = sales.shape[1]
        if not self.index:
            return np.ones((len(sales), periods + ahead))
        index = np.array(self.index)
        shared = index[_within_a_year_of(len(index), periods + ahead, per_year)]
        if self.own_strength == 0:
            return np.broadcast_to(shared, (len(sales), periods + ahead))
        seen, expected, _ = _own_evidence(sales, known * shared[:periods], per_year, ahead)
        return np.asarray(shared * _own_index(seen, expected, self.own_strength))


def fit_season(sales: Floats, known: Mask, per_year: float) -> Season:
    """`sales` is 0 where demand is not `known`, and the periods before an item's launch are not known."""
    periods = sales.shape[1]
    if periods < round(per_year) or not sales.any():
        return Season([], 0.0)
    # One item's freak order must not become a season for all.
    sales = np.minimum(sales, _FREAK * np.partition(sales, -2, axis=1)[:, -2, None])
    index = _shared_index(sales, known, per_year)
    strength = _own_strength(sales, known * index[:periods], per_year)
    return Season(np.round(index, 4).tolist(), strength)


def _shared_index(sales: Floats, known: Mask, per_year: float) -> Floats:
    periods = sales.shape[1]
    # An item's first period is a sale by definition, and would make a season of launches.
    known = known & ((np.cumsum(known, axis=1) > 1) | known[:, :1])
    mean = (sales * known).sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1, keepdims=True), 1)
    relative = sales / np.where(mean > 0, mean, 1)
    # By the root of its volume, so that neither the largest item nor a crowd of rare ones decides.
    weight = known * np.sqrt(mean)
    total = np.maximum(weight.sum(axis=0), 1e-300)
    path = (weight * relative).sum(axis=0) / total
    noise = ((weight / total * (relative - path)) ** 2).sum(axis=0)
    present = 1.0 * weight.any(axis=0)

    week = 7 if per_year > 100 else 1
    trend = _trend(path[None], present[None], per_year)
    present = present * (trend > 0)
    departure = _moving_sum(present * (path / np.where(trend > 0, trend, 1) - 1), week) / week
    ahead = round(per_year) + 1
    years = _other_years(present, per_year, ahead)[0]
    foreseen = _other_years(departure, per_year, ahead)[0] / np.maximum(years, 1)

    # Until years can be compared, trust what the items agree on. A third of a year's comparison counts as much.
    spread = float(np.mean(departure**2)) + 1e-12
    several = min((mean > 0).sum() / 10, 1)
    agreed = several * max(1 - noise.mean() / week / spread, 0) + (1 - several) / 3
    prior_weight = spread * per_year / 3
    past = foreseen[:periods] * present[0]
    trust = (past @ departure[0] + prior_weight * _RECURRING * agreed) / (past @ past + prior_weight)
    foreseen[:periods] = np.where(years[:periods] > 0, foreseen[:periods], departure[0])
    return np.asarray(np.maximum(1 + np.clip(trust, 0, 1) * foreseen, _LOWEST_INDEX))


def _own_strength(sales: Floats, exposure: Floats, per_year: float) -> float:
    """The strength at which items' own indices best foretell their months, by Poisson deviance."""
    seen, expected, (month_seen, month_expected) = _own_evidence(sales, exposure, per_year, 0)
    month = _month(per_year)
    seen, expected, month_seen, month_expected = (
        figure[:, ::-month] for figure in (seen, expected, month_seen, month_expected)
    )
    # No item speaks for more than a steady one's worth, however large.
    weight = 1 / np.sqrt(1 + month_expected.mean(axis=1, keepdims=True))
    gains = []
    for strength in _OWN_STRENGTHS[1:]:
        index = _own_index(seen, expected, strength)
        gain = weight * (month_seen * np.log(index) - month_expected * (index - 1))
        by_item = gain.sum(axis=1) if len(gain) >= 10 else gain.ravel()
        gains.append(by_item.sum() - np.sqrt((by_item**2).sum()))  # less one standard error, against luck
    return _OWN_STRENGTHS[int(np.argmax([0.0, *gains]))]


def _own_evidence(
    sales: Floats, exposure: Floats, per_year: float, ahead: int
) -> tuple[Floats, Floats, tuple[Floats, Floats]]:
    """Sales seen and expected in the month around each period: of the other years, then of its own. In lumps."""
    expected = exposure * _trend(sales, exposure, per_year)
    # Under most of a year of life, a launch cannot be told from a season.
    aged = (exposure > 0).sum(axis=1, keepdims=True) >= 0.75 * per_year
    # Changes from one period to the next measure the noise, and leave out most of the season.
    both = (exposure[:, 1:] > 0) & (exposure[:, :-1] > 0)
    change = np.diff(sales - expected, axis=1) * both
    noise = (change**2).sum(axis=1, keepdims=True) / 2
    total = sales.sum(axis=1, keepdims=True)
    per_lump = aged * total / np.maximum(noise, 1e-4 * total * total / sales.shape[1] + 1e-300)
    month = _month(per_year)
    seen, expected = _moving_sum(sales * per_lump, month), _moving_sum(expected * per_lump, month)
    return _other_years(seen, per_year, ahead), _other_years(expected, per_year, ahead), (seen, expected)


def _own_index(seen: Floats, expected: Floats, strength: float) -> Floats:
    return np.asarray(np.maximum((strength * seen + 1) / (strength * expected + 1), _LOWEST_INDEX))


def _month(per_year: float) -> int:
    """An odd number of periods near a month, so that it has a middle."""
    return int(per_year / 24) * 2 + 1


def _trend(sales: Floats, exposure: Floats, per_year: float) -> Floats:
    """The level over the year around each period. Near the ends it goes on as it went from year to year."""
    periods, year = sales.shape[1], round(per_year)
    sold, exposed = (np.cumsum(np.pad(figure, ((0, 0), (1, 0))), axis=1) for figure in (sales, exposure))
    level = (sold[:, year:] - sold[:, :-year]) / np.maximum(exposed[:, year:] - exposed[:, :-year], 1e-9)
    last = level.shape[1] - 1
    place = np.arange(periods) - (year - 1) // 2
    inside = np.clip(place, 0, last)
    trend = np.maximum(level[:, inside], 0)
    if last:
        span = min(last, year)
        for edge, early, late in ((place < 0, 0, span), (place > last, last - span, last)):
            change = 2 * (level[:, late] - level[:, early]) / np.maximum(level[:, late] + level[:, early], 1e-300)
            slope = change / (span + year / 12)  # a month more, so that a few days' overlap makes no trend
            trend[:, edge] *= np.exp(np.clip(slope[:, None] * (place - inside)[edge], -1, 1))
    return np.asarray(trend)


def _moving_sum(values: Floats, width: int) -> Floats:
    if width == 1:
        return values
    so_far = np.cumsum(np.pad(values, ((0, 0), (width // 2 + 1, width // 2))), axis=1)
    return np.asarray(so_far[:, width:] - so_far[:, :-width])


def _other_years(values: Floats, per_year: float, ahead: int) -> Floats:
    """For each period, and `ahead` more, the sum of the values at the same time of the other years."""
    periods = values.shape[1]
    total = np.zeros((len(values), periods + ahead))
    for years in range(1, int((periods + ahead) / per_year) + 2):
        shift = round(years * per_year)
        later = max(min(periods, periods + ahead - shift), 0)
        total[:, shift : shift + later] += values[:, :later]
        total[:, : max(periods - shift, 0)] += values[:, shift:]
    return total


def _within_a_year_of(length: int, periods: int, per_year: float) -> Ints:
    """Each period's place in an index of this length, which repeats by the year past its end."""
    place = np.arange(periods)
    years = np.ceil(np.maximum(place - length + 1, 0) / per_year)
    return np.asarray(np.minimum(place - np.round(years * per_year).astype(int), length - 1))
