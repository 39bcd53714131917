"""What an item's past says at a given time: its level by several memories, and how it scatters.

Arrays are origins by items. An origin is the first period that is not yet known, and nothing here looks at or
past it, except through the seasonal indices.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orderpoint.engine.forecasting.smoothing.season import Season
from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints, Mask

# In periods: from the last few, each about three times the one before, to a year or more.
_HALF_LIVES = {"day": (5, 18, 70, 365), "week": (1.5, 5, 16, 60), "month": (1, 3, 9, 30)}
# A first sale after fewer periods than this is just the start of the history.
_BEFORE_A_LAUNCH = 3
_TINY = 1e-300


@dataclass(frozen=True)
class Signals:
    levels: Floats  # demand a period without the season, by each half-life, since the item's first sale
    level_with_zeros: Floats  # by the longest, counting the periods before its first sale too
    size: Floats  # the mean of the periods with a sale
    sales: Floats  # how many such periods the longest memory holds; 0 before the first
    periods: Floats  # how many periods that memory is worth
    dispersion: Floats  # the variance of a period over its mean
    evidence: Floats  # the level over its sampling error, squared: in effect, the lumps seen
    youth: Floats  # 1 just after a first sale that came during the history, and fading to 0
    season: Floats  # the mean index over the spans that the policy must cover
    season_variance: Floats  # how the index varies between those spans


class Past:
    """A chunk of histories, with its season."""

    def __init__(self, histories: Histories, season: Season) -> None:
        self.histories = histories
        self.sales, self.live = sales_and_life(histories.demand)
        # No forecast sees further than a few years, so a longer span is taken as that long.
        self.span = np.clip(np.round(histories.terms.protection), 1, 3 * histories.per_year).astype(np.int64)
        ahead = histories.replan_periods + int(self.span.max(initial=1))
        self._indices = season.indices(self.sales, self.live, histories.per_year, ahead)
        self.exposure = self.live * self._indices[:, : histories.periods]

    def signals(self, origins: Ints) -> Signals:
        sales, index = self.sales, self._indices[:, : self.histories.periods]
        age = origins[:, None] - 1 - np.arange(self.histories.periods)
        half_lives = np.array(_HALF_LIVES[self.histories.period])[:, None, None]
        weights = 0.5 ** (np.maximum(age, 0) / half_lives) * (age >= 0)
        longest = weights[-1]
        sold, exposed = weights @ sales.T, np.maximum(weights @ self.exposure.T, _TINY)
        levels = sold / exposed
        count = longest @ (sales > 0).T.astype(float)
        size = sold[-1] / np.maximum(count, _TINY)
        periods = np.maximum(exposed[-1] ** 2 / np.maximum(longest**2 @ self.exposure.T, _TINY), 1)

        lasting, recent, local = self._dispersions(weights, sold, levels, size, periods)
        known = ~np.isnan(self.histories.demand)
        spans = self._span_indices(origins)
        return Signals(
            levels=levels,
            level_with_zeros=sold[-1] / np.maximum(longest @ (known * index).T, _TINY),
            size=size,
            sales=count,
            periods=periods,
            dispersion=np.sqrt(recent) * np.sqrt(np.minimum(local, lasting)),
            evidence=(sold[-2] / recent + sold[-1] / lasting) / 2,
            youth=self._youth(origins),
            season=spans.mean(axis=0),
            season_variance=spans.var(axis=0),
        )

    def outcome(self, origins: Ints) -> tuple[Floats, Floats, Floats]:
        """The sales, the sum of indices and the known periods in the time that each origin's policy covers."""
        start = origins[:, None]
        end = np.minimum(start + self.histories.replan_periods + self.span - 1, self.histories.periods)
        sales, exposure, live = (_between(_running(by), start, end) for by in (self.sales, self.exposure, self.live))
        return sales, exposure, live

    def _dispersions(
        self, weights: Floats, sold: Floats, levels: Floats, size: Floats, periods: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Variance over mean: about the longest level, about the next longest, and between neighbouring periods.

        The last leaves out slow changes, which the level follows and so are no error of the forecast.
        """
        plain = self.sales / self._indices[:, : self.histories.periods]
        squares = np.maximum(weights[-2:] @ (self.sales * plain).T - levels[-2:] * sold[-2:], 0)
        # One period shows no scatter, so the first few are taken as lumps.
        unseen = size * (periods**-2 + 1e-9) + _TINY
        lasting = squares[1] / np.maximum(sold[-1], _TINY) + unseen
        # Half a sale's worth of the lasting figure holds the recent one up while nothing sells.
        recent = (squares[0] + lasting * size / 2) / np.maximum(sold[-2] + size / 2, _TINY) + _TINY

        pairs, longest = self.exposure[:, 1:] * self.live[:, :-1], weights[-1, :, 1:]
        changes = longest @ (np.diff(plain, axis=1) ** 2 / 2 * pairs).T
        expected = levels[-1] * (longest @ pairs.T)
        return lasting, recent, np.where(expected > 0, changes / np.maximum(expected, _TINY) + unseen, lasting)

    def _youth(self, origins: Ints) -> Floats:
        launch = self.live.argmax(axis=1)
        age = np.maximum(origins[:, None] - 1 - launch, 0)
        return np.asarray(0.5 ** (age / _HALF_LIVES[self.histories.period][1]) * (launch >= _BEFORE_A_LAUNCH))

    def _span_indices(self, origins: Ints) -> Floats:
        """The mean index over the span of an order placed at each of a few times in the policy's life."""
        replan = self.histories.replan_periods
        starts = origins[:, None] + np.linspace(0, replan - 1, min(replan, 5)).round().astype(np.int64)[:, None, None]
        return _between(self._running_indices, starts, starts + self.span) / self.span

    @cached_property
    def _running_indices(self) -> Floats:
        return _running(self._indices)


def sales_and_life(demand: Floats) -> tuple[Floats, Mask]:
    """Demand with 0 for unknown, and the known periods from the item's first sale on."""
    known = ~np.isnan(demand)
    sales = np.where(known, demand, 0.0)
    return sales, known & np.logical_or.accumulate(sales > 0, axis=1)


def _running(values: Floats | Mask) -> Floats:
    totals = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=totals[:, 1:])
    return totals


def _between(running: Floats, start: Ints, end: Ints) -> Floats:
    items = np.arange(len(running))
    return np.asarray(np.maximum(running[items, end] - running[items, start], 0))
