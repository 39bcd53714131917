"""Warns of last periods that may not have been over. A report shows them as 0 or in part, like a fall in demand."""

import numpy as np
from numpy.typing import NDArray

from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.ingest.dates.parsing import iso_date
from orderpoint.ingest.dates.periods import IN_A_YEAR, Calendar
from orderpoint.ingest.history.demand.coverage import Entries
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.messages.message import counted

# A period looks unfinished at under this share of the lowest of so many before it.
_LOW_SHARE, _COMPARED = 0.5, 12
_FEWEST_BEFORE = 3
# Where fewer of the periods have a sale, a quiet stretch is chance or a season.
_BUSY = 0.9


def warn_of_low_ending(entries: Entries, calendar: Calendar, lines: Lines) -> None:
    periods, totals = _known_totals(entries, calendar)
    low = _low_at_the_end(totals, calendar.period)
    if not low:
        return
    first = int(periods[-low])
    start = int(calendar.edges[first])
    last = f"the last {counted(calendar.periods - first, calendar.period).removeprefix('1 ')}"
    if calendar.dated:
        last, advice = f"{last}, from {iso_date(start)}", f"send history_end={iso_date(start - 1)}"
    else:
        advice = "take them out of the file."
    message = f"All items together sold far less than before in {last}, which lowers the forecast."
    lines.warn("low_last_periods", f"{message} If those figures are not complete, {advice}")


def _known_totals(entries: Entries, calendar: Calendar) -> tuple[Ints, Floats]:
    """The periods for which the file states most of its figures, and the demand of all items in each."""
    origin = min(int(entries.days.min()), calendar.first_day)
    days, edges = entries.days - origin, calendar.edges - origin

    def by_period(of_days: NDArray[np.int32], weights: Floats | None = None) -> Floats:
        return np.add.reduceat(np.bincount(of_days, weights, edges[-1])[: edges[-1]], edges[:-1]).astype(float)

    cells, unknown = by_period(days), by_period(days[np.isnan(entries.quantities)])
    all_empty = (cells > 0) & (by_period(days[entries.empty]) == cells)
    periods = np.flatnonzero((2 * unknown <= cells) & ~all_empty)
    return periods, by_period(days, np.fmax(entries.quantities, 0))[periods]


def _low_at_the_end(totals: Floats, period: str) -> int:
    """How many periods: those with no sale, if that silence is unusual, and the low ones before them."""
    sold = np.flatnonzero(totals > 0)
    if len(sold) < _FEWEST_BEFORE:
        return 0
    silent, longest_before = len(totals) - 1 - int(sold[-1]), int(np.diff(sold).max()) - 1
    unusual = silent if silent > 2 * longest_before else 0
    if period == "day":
        return max(unusual, _low_days(totals))
    before = totals[: sold[-1]][-_COMPARED:]
    last_is_low = len(before) >= _FEWEST_BEFORE and totals[sold[-1]] < _LOW_SHARE * before.min()
    return max(unusual, (silent + 1) * last_is_low, _low_run(totals, period))


def _low_run(totals: Floats, period: str) -> int:
    """Open orders leave several low periods. The year before them is compared, so that a low season is not one."""
    year = IN_A_YEAR[period]
    # A fall of more than half a year is more likely to be real.
    for count in range(min(year // 2, len(totals) // 3), 1, -1):
        before = totals[:-count][-year:]
        sold = before[before > 0]
        if len(sold) >= _BUSY * len(before) and totals[-count:].max() < _LOW_SHARE * sold.min():
            return count
    return 0


def _low_days(totals: Floats) -> int:
    """Single days are too uneven to judge, so they are judged seven at a time, and then the fall is looked for."""
    weeks = totals[len(totals) % 7 :].reshape(-1, 7).sum(axis=1)
    days = 7 * _low_run(weeks, "week")
    if not days:
        return 0
    usual = np.flatnonzero(totals[:-days] >= _LOW_SHARE * weeks[: -days // 7].mean() / 7)
    return len(totals) - 1 - int(usual[-1])
