"""Warns of last periods that may not have been over. A report shows them as 0 or in part, like a fall in demand."""

import numpy as np
from numpy.typing import NDArray

from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.ingest.dates.parsing import iso_date
from orderpoint.ingest.dates.periods import PERIODS_IN_A_YEAR, Calendar
from orderpoint.ingest.history.demand.entries import Entries
from orderpoint.ingest.history.lines.account import LineAccount
from orderpoint.messages.message import counted, say

# A period looks unfinished if its demand is under this share of the lowest among the periods before it.
_LOW_SHARE = 0.5
# The most and the fewest earlier periods that the last period with a sale is compared with.
_MOST_COMPARED, _FEWEST_COMPARED = 12, 3
# Where a smaller share of the periods have a sale, a quiet stretch is chance or a season.
_LEAST_BUSY_SHARE = 0.9


def warn_of_low_ending(entries: Entries, calendar: Calendar, account: LineAccount) -> None:
    """Warn if all items together sold far less in the last periods than before, and say how to leave those out."""
    periods, totals = _known_totals(entries, calendar)
    if low := _count_low_periods(totals, calendar.period):
        first = int(periods[-low])
        start = int(calendar.edges[first])
        stretch = counted(calendar.periods - first, calendar.period).removeprefix("1 ")
        if calendar.dated:
            message = say("history_low_ending", periods=stretch, first=iso_date(start), end=iso_date(start - 1))
        else:
            message = say("history_low_ending_undated", periods=stretch)
        account.warn("low_last_periods", message)


def _known_totals(entries: Entries, calendar: Calendar) -> tuple[Ints, Floats]:
    """Return the periods for which the file states most of its figures, and the demand of all items in each."""
    earliest = min(int(entries.days.min()), calendar.first_day)
    days, edges = entries.days - earliest, calendar.edges - earliest

    def by_period(of_days: NDArray[np.int32], weights: Floats | None = None) -> Floats:
        return np.add.reduceat(np.bincount(of_days, weights, edges[-1])[: edges[-1]], edges[:-1]).astype(float)

    cells, unknown = by_period(days), by_period(days[np.isnan(entries.quantities)])
    all_empty = (cells > 0) & (by_period(days[entries.empty]) == cells)
    periods = np.flatnonzero((2 * unknown <= cells) & ~all_empty)
    return periods, by_period(days, np.fmax(entries.quantities, 0))[periods]


def _count_low_periods(totals: Floats, period: str) -> int:
    """Return how many last periods look unfinished: an unusually long run with no sale, and low ones before it."""
    sold = np.flatnonzero(totals > 0)
    if len(sold) < _FEWEST_COMPARED:
        return 0
    without_sale, longest_before = len(totals) - 1 - int(sold[-1]), int(np.diff(sold).max()) - 1
    unusual = without_sale if without_sale > 2 * longest_before else 0
    if period == "day":
        return max(unusual, _count_low_days(totals))
    before = totals[: sold[-1]][-_MOST_COMPARED:]
    last_is_low = len(before) >= _FEWEST_COMPARED and totals[sold[-1]] < _LOW_SHARE * before.min()
    return max(unusual, (without_sale + 1) * last_is_low, _length_of_low_run(totals, period))


def _length_of_low_run(totals: Floats, period: str) -> int:
    """Return how many last periods are all low, as they are when orders are still open.

    They are compared with the whole year before them, so that a low season does not count.
    """
    year = PERIODS_IN_A_YEAR[period]
    # A fall of more than half a year is more likely to be real.
    for count in range(min(year // 2, len(totals) // 3), 1, -1):
        before = totals[:-count][-year:]
        sold = before[before > 0]
        if len(sold) >= _LEAST_BUSY_SHARE * len(before) and totals[-count:].max() < _LOW_SHARE * sold.min():
            return count
    return 0


def _count_low_days(totals: Floats) -> int:
    """Return how many last days are low.

    Single days are too uneven to judge. So find the low weeks first, and then the last ordinary day before them.
    """
    weeks = totals[len(totals) % 7 :].reshape(-1, 7).sum(axis=1)
    days = 7 * _length_of_low_run(weeks, "week")
    if not days:
        return 0
    ordinary = np.flatnonzero(totals[:-days] >= _LOW_SHARE * weeks[: -days // 7].mean() / 7)
    return len(totals) - 1 - int(ordinary[-1])
