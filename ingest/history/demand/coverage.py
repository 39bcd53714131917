"""Which periods a history covers, and what to sum it by."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask
from orderpoint.ingest.dates.parsing import iso_date
from orderpoint.ingest.dates.periods import MONDAY, Calendar, days_later, first_days_of, months_of
from orderpoint.ingest.dates.timeline import grain_of_days
from orderpoint.ingest.history.demand.dating import Days
from orderpoint.ingest.history.layout.shapes import LINES
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import counted, listed
from orderpoint.tables.refusals import Need

MAX_PERIODS = 4000
# Fewer weeks than this are too few to learn from, or to replay.
_FEWEST_WEEKS = 26
# Below this share of days with a sale, days add little but zeros, at seven times the work.
_LEAST_BUSY = 0.25


@dataclass
class Entries:
    """The live lines, or the live cells of a table."""

    items: NDArray[np.int32]
    days: NDArray[np.int32]
    quantities: Floats  # negative for a return, and NaN where unknown
    empty: Mask

    def only(self, kept: Mask) -> "Entries":
        return Entries(self.items[kept], self.days[kept], self.quantities[kept], self.empty[kept])


def cover(entries: Entries, found: Days, lines: Lines, options: PlanOptions) -> Calendar:
    earliest = int(entries.days.min())
    on_each = np.bincount(entries.days - earliest)
    days = np.flatnonzero(on_each) + earliest
    grain = _grain(days, on_each[days - earliest], found, lines, options)
    week_start = int(days[-1]) % 7 if grain == "week" else MONDAY

    def start_of(day: int) -> int:
        if grain == "month":
            return int(first_days_of(months_of(day)))
        return day - (day - week_start) % 7 if grain == "week" else day

    first, last = _filled_span(entries, days, lines, options)
    first, last = start_of(first), int(days_later(grain, start_of(last), 1)) - 1
    last = last if options.history_end is None else options.history_end
    period = options.period or (grain if grain != "day" or not found.dated else _day_or_week(entries, first, last))
    calendar = Calendar.covering(period, first, last, week_start=week_start, dated=found.dated, grain=grain)
    _check_length(calendar, options)
    if lines.layout.shape != LINES:
        _check_steps(days, grain)
    _account_for_edges(entries, calendar, first, last, lines)
    _warn_of_silence(days, calendar, lines)
    return calendar


def _grain(days: Ints, on_each: Ints, found: Days, lines: Lines, options: PlanOptions) -> str:
    grain, are_lines = found.grain, lines.layout.shape == LINES
    if grain == "day" and found.dated:
        grain = grain_of_days(days, on_each, 3 if are_lines else 2)
        if are_lines and options.period not in (None, grain):
            return "day"
    if grain != "day" and options.period not in (None, grain):
        message = f"The history is kept by the {grain}, which cannot be turned into {options.period}s."
        raise ask("period_not_possible", [Need("period", message, option=f"period={grain}")])
    return grain


def _filled_span(entries: Entries, days: Ints, lines: Lines, options: PlanOptions) -> tuple[int, int]:
    """A table often has columns for the rest of the year, still empty."""
    if options.blank or lines.layout.shape == LINES or not entries.empty.any() or entries.empty.all():
        return int(days[0]), int(days[-1])
    filled = entries.days[~entries.empty]
    first, last = int(filled.min()), int(filled.max())
    if count := np.count_nonzero((days < first) | ((days > last) & (options.history_end is None))):
        message = f"Left out at the start or end, as empty for every item: {counted(int(count), 'period')}."
        lines.warn("empty_periods_left_out", f"{message} If nothing was sold then, send blank=zero")
    return first, last


def _day_or_week(entries: Entries, first: int, last: int) -> str:
    """By the demand alone, so that the history's shape and order make no difference."""
    length = last + 1 - first
    if length < 7 * _FEWEST_WEEKS:
        return "day"
    sold = entries.quantities > 0
    least = _LEAST_BUSY * length * np.count_nonzero(np.bincount(entries.items[sold]))
    if length > MAX_PERIODS or np.count_nonzero(sold) < least:
        return "week"
    busy_days = pl.DataFrame({"item": entries.items[sold], "day": entries.days[sold]}).n_unique()
    return "day" if busy_days >= least else "week"


def _check_length(calendar: Calendar, options: PlanOptions) -> None:
    if calendar.periods > MAX_PERIODS:
        message = f"The history spans {calendar.periods:,} {calendar.period}s, and the limit is {MAX_PERIODS:,}."
        if calendar.period == "day" and calendar.dated:
            raise ask("too_large", [Need("period", message, option="period=week")])
        raise ask("too_large", [Need("history_end", f"{message} Check the years, or leave out the oldest.")])
    if not calendar.periods:
        finer = "period=day" if calendar.grain == "day" else None
        raise ask("no_rows", [Need("period", f"The history covers no whole {calendar.period}.", option=finer)])


def _check_steps(days: Ints, grain: str) -> None:
    """A table of quarters or fortnights, read as months or weeks, would show lumps that were never there."""
    steps = np.unique(np.diff(months_of(days) if grain == "month" else days // 7 if grain == "week" else days))
    if len(days) > 3 and len(steps) == 1 and steps[0] > 1:
        message = f"The periods are {steps[0]} {grain}s long. Send the history by the day, the week or the month."
        raise ask("period_not_possible", [Need("period", message)])


def _account_for_edges(entries: Entries, calendar: Calendar, first: int, last: int, lines: Lines) -> None:
    stretches = [(first, calendar.first_day - 1), (calendar.last_day + 1, last)]
    parts = [f"{iso_date(start)} to {iso_date(end)}" for start, end in stretches if start <= end]
    if parts and calendar.dated:
        outside = (entries.days < calendar.first_day) | (entries.days > calendar.last_day)
        if lines.layout.shape == LINES:
            lines.counts["outside"] += int(np.count_nonzero(outside))
        units = np.nansum(entries.quantities[outside].clip(0))
        message = f"Left out as only part of a {calendar.period}: {' and '.join(parts)}, with {units:,.0f} units."
        lines.warn("part_period_left_out", message)


def _warn_of_silence(days: Ints, calendar: Calendar, lines: Lines) -> None:
    """Closed days are usual, but a week with no line at all may be missing from the export."""
    if calendar.period == "day":
        calendar = replace(calendar, period="week", periods=calendar.periods // 7)
    edges = calendar.edges
    silent = np.flatnonzero(np.diff(np.searchsorted(days, edges)) == 0)
    if len(silent):
        names = [iso_date(edges[at]) if calendar.dated else f"number {at + 1}" for at in silent]
        message = f"The history has nothing for {counted(len(silent), calendar.period)}, taken as zero for every item"
        lines.warn("periods_missing", f"{message}: {listed(names, 3)}.")
