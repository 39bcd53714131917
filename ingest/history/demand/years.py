"""Years that stand in a column of their own, beside periods that have none."""

import re

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Ints
from orderpoint.ingest.dates import parsing as dates
from orderpoint.ingest.dates.period_headers import plain_words
from orderpoint.ingest.dates.timeline import Timeline, believable_span, dated_from
from orderpoint.ingest.history import vocabulary
from orderpoint.ingest.history.encoded import Coded
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import listed
from orderpoint.tables.cells import Cells
from orderpoint.tables.refusals import Need

_NUMBERS_IN_A_YEAR = {"month": range(1, 13), "week": range(54)}


def in_full(column: Coded) -> Coded:
    """FY24 and 2024/25 as 2024. What is no year becomes empty."""
    digits = column.words.str.extract(f"^(?:{vocabulary.YEAR})$")
    full = [str(dates.full_year(year)) if year else "" for year in digits]
    return Coded(column.codes, Cells(pl.Series(full)))


def is_fiscal(lines: Lines) -> bool:
    """Such years give the order of the periods but no dates, since the file does not say when one starts."""
    column = lines.role("year")
    if column is None:
        return False
    header = plain_words(lines.layout.headers[lines.layout.columns["year"]])
    values = column.tally(lines.live)["word"]
    return bool(re.search(vocabulary.FISCAL, header) or values.str.contains(rf"{vocabulary.FISCAL}|\d\s*[/-]").any())


def refuse_calendar_months(lines: Lines) -> None:
    """January may come before April of the same fiscal year, or after it."""
    columns, year = lines.layout.columns, lines.labels[lines.layout.columns["year"]]
    position = columns.get("month", columns["date"])
    named = any(dates.cut(text).month for text in lines.columns[position].words)
    if named or plain_words(lines.layout.headers[position]) in vocabulary.HEADERS["month"][0].split():
        message = (
            f"The file does not say in which month {year} starts, so the order of {lines.labels[position]} is open. "
            "Give each month's calendar year in a column named Year, or number the months in one named Period."
        )
        raise ask("ambiguous_date", [Need("history.date", message, year)])


def refuse_unreadable(lines: Lines) -> None:
    column = lines.role("year")
    if column and not column.blank()[lines.live].all():
        lines.refuse(in_full(column).blank(), lines.layout.columns["year"], "Not a year that can be read.")


def by_row(lines: Lines, timeline: Timeline, headers: list[str]) -> Timeline:
    """Periods across, with a row for each item and year: the day of every cell. Otherwise the timeline as it was."""
    column, earliest = lines.role("year"), int(timeline.days.argmin())
    if column is None or timeline.dated:
        return _without_years(lines, timeline)
    first, last = (_number_of(headers[at]) for at in (earliest, timeline.days.argmax()))
    numbers = _NUMBERS_IN_A_YEAR.get(timeline.grain, range(0))
    fits = len(headers) <= len(numbers) and first in numbers and last in numbers
    fiscal, runs_over = is_fiscal(lines), last < first
    if not _differs_within_an_item(lines, column):
        # A year that each item has one of, unlike the others, describes the item.
        values = in_full(column).tally(lines.live)["word"]
        if len(values) != 1 or not values[0] or not fits or runs_over:
            return _without_years(lines, timeline)
    if not fits:
        raise _in_parts(lines, "year")
    if runs_over and not fiscal:
        message = f"Each {lines.layout.mapped['year']} is taken to start with {headers[earliest]}."
        lines.warn("period_order_assumed", f"{message} If it is the calendar year, put the columns in its order.")
    years, of_row = np.unique(_years_of_rows(lines, column), return_inverse=True)
    days = np.array([dated_from(timeline, earliest, int(year), first).days for year in years])
    return Timeline(days[of_row], timeline.valid, timeline.grain, dated=not (fiscal or runs_over))


def _without_years(lines: Lines, timeline: Timeline) -> Timeline:
    lines.layout.columns.pop("year", None)
    return timeline


def _number_of(header: str) -> int:
    label = dates.read_label(dates.cut(header), "dmy")
    assert label
    return label.number


def refuse_a_row_for_each_month(lines: Lines, timeline: Timeline) -> None:
    month = lines.role("month")
    if month and not timeline.dated and _differs_within_an_item(lines, month):
        raise _in_parts(lines, "month")
    lines.layout.columns.pop("month", None)


def _in_parts(lines: Lines, role: str) -> Exception:
    name = lines.labels[lines.layout.columns[role]]
    headers = listed([lines.labels[at] for at in lines.layout.series], 3)
    message = (
        f"Each item has a row for each {name}, and the columns {headers} cannot be placed in it. "
        "Send a line for each item and date, or a column for each date."
    )
    return ask("ambiguous_date", [Need("history.date", message, name)])


def _differs_within_an_item(lines: Lines, column: Coded) -> bool:
    sku = lines.role("sku")
    rows = pl.DataFrame({"sku": sku.words.gather(sku.codes) if sku else "", "value": column.words.gather(column.codes)})
    return bool(rows.filter(lines.live).unique()["sku"].is_duplicated().any())


def _years_of_rows(lines: Lines, column: Coded) -> Ints:
    """Refuses the rows whose year is none, or lies far from the rest. They are given a year of the others."""
    refuse_unreadable(lines)
    column, position = in_full(column), lines.layout.columns["year"]
    years = column.spread(column.words.cast(pl.Int64, strict=False).fill_null(0))
    if not lines.live.any():
        return np.full_like(years, 1970)
    distinct, rows = np.unique(years[lines.live], return_counts=True)
    first, last = (day // 365 for day in believable_span(distinct * 365, rows, end_is_given=True))
    lines.refuse((years < first) | (years > last), position, f"The year lies far from the others, {first} to {last}.")
    return np.asarray(years.clip(first, last))
