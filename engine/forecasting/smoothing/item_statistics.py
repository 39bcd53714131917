"""What each item's history shows at a forecast origin: its smoothed levels, and how much its demand varies.

The statistics use no demand from the origin on, except through the seasonal indices.
"""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.forecasting.smoothing.season import Season
from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints, Mask

# The half-lives of the smoothed levels, in periods. Each is three to five times the last, up to a year or more.
_HALF_LIVES = {"day": (5, 18, 70, 365), "week": (1.5, 5, 16, 60), "month": (1, 3, 9, 30)}
# A first sale is a launch only after this many periods without one. Any earlier, it is just the start of the history.
_PERIODS_BEFORE_LAUNCH = 3
_TINY = 1e-300


@dataclass(frozen=True)
class ItemStatistics:
    """Arrays of origins by items. Means and counts are smoothed with the longest half-life, unless stated otherwise."""

    levels: Floats  # in units a period, over the active periods; has a first axis for the half-lives
    level_with_leading_zeros: Floats  # counts the periods before the item's first sale too
    sale_size: Floats  # the mean demand of the periods that had a sale
    periods_with_sales: Floats  # 0 before the first sale
    effective_periods: Floats  # the number of equally weighted periods that would make the level as precise
    dispersion: Floats  # the variance of a period's demand over its mean
    effective_sales: Floats  # (level / its standard error)²: in effect, the number of independent sales seen
    newness: Floats  # 1 just after a launch during the history, and fading to 0
    coming_index: Floats  # the mean seasonal index over the horizons of the orders that the next policy will place
    coming_index_variance: Floats  # the variance of the index between those horizons


class SeasonalHistories:
    """Histories together with each item's seasonal indices, for the past and as far ahead as a policy must cover."""

    def __init__(self, histories: Histories, season: Season) -> None:
        self.histories = histories
        ahead = histories.replan_periods + int(histories.horizon.max(initial=1))
        self._indices = season.item_indices(histories.sales, histories.active, histories.periods_per_year, ahead)
        self.past_index = self._indices[:, : histories.periods]
        self._active_index = histories.active * self.past_index

    def statistics(self, origins: Ints) -> ItemStatistics:
        """The statistics at each origin. A level is Σ weight · sales / Σ weight · index, with weights that decay."""
        sales, known = self.histories.sales, ~np.isnan(self.histories.demand)
        age = origins[:, None] - 1 - np.arange(self.histories.periods)
        half_lives = np.array(_HALF_LIVES[self.histories.period])[:, None, None]
        weights = 0.5 ** (np.maximum(age, 0) / half_lives) * (age >= 0)  # half-lives by origins by periods
        longest = weights[-1]
        sold, index_sums = weights @ sales.T, np.maximum(weights @ self._active_index.T, _TINY)
        levels = sold / index_sums
        periods_with_sales = longest @ (sales > 0).T.astype(float)
        sale_size = sold[-1] / np.maximum(periods_with_sales, _TINY)
        periods = np.maximum(index_sums[-1] ** 2 / np.maximum(longest**2 @ self._active_index.T, _TINY), 1)

        long_run, recent, successive = self._dispersions(weights, sold, levels, sale_size, periods)
        coming_indices = self._coming_indices(origins)
        return ItemStatistics(
            levels=levels,
            level_with_leading_zeros=sold[-1] / np.maximum(longest @ (known * self.past_index).T, _TINY),
            sale_size=sale_size,
            periods_with_sales=periods_with_sales,
            effective_periods=periods,
            dispersion=np.sqrt(recent) * np.sqrt(np.minimum(successive, long_run)),
            effective_sales=(sold[-2] / recent + sold[-1] / long_run) / 2,
            newness=self._newness(origins),
            coming_index=coming_indices.mean(axis=0),
            coming_index_variance=coming_indices.var(axis=0),
        )

    def totals_after(self, origins: Ints) -> list[Floats]:
        """The demand, the index sum and the number of active periods in the time that each origin's policy covers."""
        histories, start = self.histories, origins[:, None]
        end = np.minimum(start + histories.replan_periods + histories.horizon - 1, histories.periods)
        return [_sum_between(values, start, end) for values in (histories.sales, self._active_index, histories.active)]

    def _dispersions(
        self, weights: Floats, sold: Floats, levels: Floats, sale_size: Floats, periods: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Three estimates of dispersion: around the longest level, around the next longest, and by successive changes.

        The last leaves out slow changes. The level follows those, so they are not errors of the forecast.
        """
        sales = self.histories.sales
        adjusted = sales / self.past_index
        squares = np.maximum(weights[-2:] @ (sales * adjusted).T - levels[-2:] * sold[-2:], 0)
        # One period shows no variation, so demand is taken to be lumpy until there are a few periods.
        prior = sale_size * (periods**-2 + 1e-9) + _TINY
        long_run = squares[1] / np.maximum(sold[-1], _TINY) + prior
        # The long-run estimate is mixed in with the weight of half a sale. It holds this one up while nothing sells.
        recent = (squares[0] + long_run * sale_size / 2) / np.maximum(sold[-2] + sale_size / 2, _TINY) + _TINY

        pairs, longest = self._active_index[:, 1:] * self.histories.active[:, :-1], weights[-1, :, 1:]
        changes = longest @ (np.diff(adjusted, axis=1) ** 2 / 2 * pairs).T
        expected = levels[-1] * (longest @ pairs.T)
        return long_run, recent, np.where(expected > 0, changes / np.maximum(expected, _TINY) + prior, long_run)

    def _newness(self, origins: Ints) -> Floats:
        launch = self.histories.active.argmax(axis=1)
        age = np.maximum(origins[:, None] - 1 - launch, 0)
        return np.asarray(0.5 ** (age / _HALF_LIVES[self.histories.period][1]) * (launch >= _PERIODS_BEFORE_LAUNCH))

    def _coming_indices(self, origins: Ints) -> Floats:
        """The mean index over the horizon of an order, for up to five order dates while a policy is in force."""
        replan, horizon = self.histories.replan_periods, self.histories.horizon
        starts = origins[:, None] + np.linspace(0, replan - 1, min(replan, 5)).round().astype(np.int64)[:, None, None]
        return _sum_between(self._indices, starts, starts + horizon) / horizon


def _sum_between(values: Floats | Mask, start: Ints, end: Ints) -> Floats:
    """Sums `values` (items by periods) from `start` to just before `end`, whose last axes run over the items."""
    cumulative, items = np.zeros((len(values), values.shape[1] + 1)), np.arange(len(values))
    np.cumsum(values, axis=1, out=cumulative[:, 1:])
    return np.asarray(np.maximum(cumulative[items, end] - cumulative[items, start], 0))
