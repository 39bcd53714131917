"""Chooses the periods that a history covers, and whether to sum it by the day, the week or the month."""

from dataclasses import replace

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Ints
from orderpoint.ingest.dates.parsing import iso_date
from orderpoint.ingest.dates.periods import MONDAY, Calendar, first_days_of, months_of, period_start
from orderpoint.ingest.dates.timeline import resolution_of_days
from orderpoint.ingest.history.demand.dating import CellDates
from orderpoint.ingest.history.demand.entries import Entries
from orderpoint.ingest.history.lines.account import LineAccount
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import refusal_with_questions
from orderpoint.messages.message import counted, joined, say
from orderpoint.schemas.reading import LINES
from orderpoint.tables.refusals import Need

MAX_PERIODS = 4000
# Fewer weeks than this are too few to learn from, or to replay.
_FEWEST_WEEKS = 26
# Below this share of days with a sale, days add little but zeros, at seven times the work.
_LEAST_BUSY_SHARE = 0.25


def choose_calendar(
    entries: Entries, dates: CellDates, shape: str, options: PlanOptions, account: LineAccount
) -> Calendar:
    """Return the whole periods that the entries cover, and warn of part periods at the ends and of gaps.

    Raises FileRefusedError if there are none or too many, or if the file cannot be summed by the period asked for.
    """
    earliest = int(entries.days.min())
    entries_per_day = np.bincount(entries.days - earliest)
    days = np.flatnonzero(entries_per_day) + earliest
    resolution = _resolution(days, entries_per_day[days - earliest], dates, shape, options.period)
    week_start = int(days[-1]) % 7 if resolution == "week" else MONDAY

    def start_of(day: int) -> int:
        if resolution == "month":
            return int(first_days_of(months_of(day)))
        return day - (day - week_start) % 7 if resolution == "week" else day

    first, last = _span_with_figures(entries, days, shape, options, account)
    first, last = start_of(first), int(period_start(resolution, start_of(last), 1)) - 1
    last = last if options.history_end is None else options.history_end
    period = options.period or (
        _day_or_week(entries, first, last) if resolution == "day" and dates.dated else resolution
    )
    calendar = Calendar.covering(period, first, last, week_start=week_start, dated=dates.dated, resolution=resolution)
    _check_length(calendar)
    if shape != LINES:
        _refuse_longer_periods(days, resolution)
    _account_for_part_periods(entries, calendar, first, last, shape, account)
    _warn_of_missing_periods(days, calendar, account)
    return calendar


def _resolution(days: Ints, counts: Ints, dates: CellDates, shape: str, period: str | None) -> str:
    """Return what one date stands for. Dates that are all Mondays, for example, stand for weeks."""
    resolution = dates.resolution
    if resolution == "day" and dates.dated:
        resolution = resolution_of_days(days, counts, fewest=3 if shape == LINES else 2)
        if shape == LINES and period not in (None, resolution):
            return "day"  # The sender's choice of period shows that the pattern is chance.
    if resolution != "day" and period not in (None, resolution):
        message = say("history_period_not_possible", resolution=resolution, period=period)
        raise refusal_with_questions("period_not_possible", [Need("period", message, option=f"period={resolution}")])
    return resolution


def _span_with_figures(
    entries: Entries, days: Ints, shape: str, options: PlanOptions, account: LineAccount
) -> tuple[int, int]:
    """Return the first and last day with a figure. A table often has columns for the rest of the year, still empty."""
    if options.blank or shape == LINES or not entries.empty.any() or entries.empty.all():
        return int(days[0]), int(days[-1])
    filled = entries.days[~entries.empty]
    first, last = int(filled.min()), int(filled.max())
    if count := int(np.count_nonzero((days < first) | ((days > last) & (options.history_end is None)))):
        account.warn("empty_periods_left_out", say("history_empty_periods_left_out", count=count))
    return first, last


def _day_or_week(entries: Entries, first: int, last: int) -> str:
    """Return the period to sum daily figures by. Only the demand decides, and not the file's shape or order."""
    length = last + 1 - first
    if length < 7 * _FEWEST_WEEKS:
        return "day"
    sold = entries.quantities > 0
    fewest_busy_days = _LEAST_BUSY_SHARE * length * np.count_nonzero(np.bincount(entries.items[sold]))
    if length > MAX_PERIODS or np.count_nonzero(sold) < fewest_busy_days:
        return "week"
    busy_days = pl.DataFrame({"item": entries.items[sold], "day": entries.days[sold]}).n_unique()
    return "day" if busy_days >= fewest_busy_days else "week"


def _check_length(calendar: Calendar) -> None:
    if calendar.periods > MAX_PERIODS:
        problem = say("history_too_many_periods", count=calendar.periods, period=calendar.period, limit=MAX_PERIODS)
        if calendar.period == "day" and calendar.dated:
            raise refusal_with_questions("too_large", [Need("period", problem, option="period=week")])
        raise refusal_with_questions("too_large", [Need("history_end", say("history_too_many_years", problem=problem))])
    if not calendar.periods:
        message, by_day = say("history_no_whole_period", period=calendar.period), calendar.grain == "day"
        raise refusal_with_questions("no_rows", [Need("period", message, option="period=day" if by_day else None)])


def _refuse_longer_periods(days: Ints, resolution: str) -> None:
    """Raise FileRefusedError for quarters or fortnights. Read as months or weeks, they would show false lumps."""
    periods = months_of(days) if resolution == "month" else days // 7 if resolution == "week" else days
    steps = np.unique(np.diff(periods))
    if len(days) > 3 and len(steps) == 1 and steps[0] > 1:
        message = say("history_periods_too_long", length=int(steps[0]), resolution=resolution)
        raise refusal_with_questions("period_not_possible", [Need("period", message)])


def _account_for_part_periods(
    entries: Entries, calendar: Calendar, first: int, last: int, shape: str, account: LineAccount
) -> None:
    """Warn of the days from `first` to `last` that are outside the whole periods, and count their lines."""
    ends = [(first, calendar.first_day - 1), (calendar.last_day + 1, last)]
    ranges = [
        say("history_date_range", first=iso_date(start), last=iso_date(end)) for start, end in ends if start <= end
    ]
    if ranges and calendar.dated:
        outside = (entries.days < calendar.first_day) | (entries.days > calendar.last_day)
        if shape == LINES:
            account.counts["outside"] += int(np.count_nonzero(outside))
        units = np.nansum(entries.quantities[outside].clip(0))
        message = say(
            "history_part_periods_left_out", period=calendar.period, ranges=joined(" and ", ranges), units=units
        )
        account.warn("part_period_left_out", message)


def _warn_of_missing_periods(days: Ints, calendar: Calendar, account: LineAccount) -> None:
    """Warn of weeks or months with no line, which may be missing from the export. A day with none is usual."""
    if calendar.period == "day":
        calendar = replace(calendar, period="week", periods=calendar.periods // 7)
    edges = calendar.edges
    if missing := np.flatnonzero(np.diff(np.searchsorted(days, edges)) == 0).tolist():
        names = [
            iso_date(edges[at]) if calendar.dated else say("history_period_number", number=at + 1) for at in missing
        ]
        message = say("history_periods_missing", periods=counted(len(missing), calendar.period), names=names)
        account.warn("periods_missing", message)
