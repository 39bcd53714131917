"""The day of each row, or of each column of periods across."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.ingest.dates import parsing as dates
from orderpoint.ingest.dates.timeline import Timeline, believable_span, dated_from, read_timeline
from orderpoint.ingest.history.demand import years
from orderpoint.ingest.history.encoded import Coded, by_appearance
from orderpoint.ingest.history.layout.roles import squash
from orderpoint.ingest.history.layout.shapes import DOWN
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import listed
from orderpoint.tables.cells import Cells
from orderpoint.tables.refusals import Need

# Several times the days in a century. A column with more values holds something else.
_MOST_DATES = 100_000
_GRAIN_IN_HEADER = {
    "week": "week|kw|woche|semaine|semana",
    "month": "month|monat|mois|^mes$",
    "day": "^(day|tag|jour)$",
}


@dataclass
class Days:
    days: NDArray[np.int32]  # a column with one for each row, a row with one for each series, or one for each cell
    grain: str
    dated: bool


def days_of_rows(lines: Lines, options: PlanOptions) -> Days:
    """Refuses the rows whose date is no date, or lies far from the rest."""
    position = lines.layout.columns["date"]
    name, header = lines.labels[position], squash(lines.layout.headers[position])
    hint = next((grain for grain, words in _GRAIN_IN_HEADER.items() if re.search(words, header)), "")
    years.refuse_unreadable(lines)
    if fiscal := years.is_fiscal(lines):
        years.refuse_calendar_months(lines)
    column = _in_order_of_appearance(_with_years(lines, lines.columns[position], hint))
    if len(column.distinct) > _MOST_DATES:
        raise ask("unreadable_dates", [Need("history.date", f"The column {name} does not hold dates.", name)])
    timeline = read_timeline(column.distinct.text.to_list(), column.counts(lines.live), name, options, hint)
    if not timeline.dated and lines.layout.shape == DOWN and "location" not in lines.layout.columns:
        # Week 1 further down is another year's.
        column = Coded(np.arange(len(lines.live)), Cells(column.distinct.text.gather(column.codes)))
        timeline = read_timeline(column.distinct.text.to_list(), column.counts(lines.live), name, options, hint)

    lines.refuse(lines.columns[position].blank(), position, "The date is empty.")
    lines.refuse(
        ~timeline.valid[column.codes], position, f"Not a {timeline.grain} that can be read, as the others are."
    )
    counts = column.counts(lines.live)
    if timeline.dated and counts.any():
        first, last = _believable(timeline, counts, options)
        stray = (timeline.days < first) | (timeline.days > last)
        span = f"{dates.iso_date(first)} to {dates.iso_date(last)}"
        lines.refuse(stray[column.codes], position, f"The date lies far from the others, {span}. Check its year.")
    _warn_of_doubt(timeline, lines)
    return Days(timeline.days.astype(np.int32)[column.codes][:, None], timeline.grain, timeline.dated and not fiscal)


def _warn_of_doubt(timeline: Timeline, lines: Lines) -> None:
    if timeline.doubt:
        lines.warn("period_order_assumed", timeline.doubt)


def _believable(timeline: Timeline, counts: NDArray[Any], options: PlanOptions) -> tuple[int, int]:
    days, which = np.unique(timeline.days[counts > 0], return_inverse=True)
    on_each = np.bincount(which, counts[counts > 0]).astype(np.int64)
    return believable_span(days, on_each, end_is_given=options.history_end is not None)


def _with_years(lines: Lines, column: Coded, hint: str) -> Coded:
    """The date as one text, where the year and perhaps the month have columns of their own."""
    parts = [part for role in ("year", "month") if (part := lines.role(role))]
    if not parts:
        return column
    parts = [years.in_full(parts[0]), *parts[1:], column]
    sizes = [len(part.distinct) for part in parts]
    together, codes = np.unique(np.ravel_multi_index([part.codes for part in parts], sizes), return_inverse=True)
    texts = [part.words.gather(at) for part, at in zip(parts, np.unravel_index(together, sizes), strict=True)]
    if len(parts) == 2 and hint == "week":
        texts[-1] = texts[-1].str.replace(r"^(\d)", "w${1}")
    return Coded(codes, Cells(pl.select(pl.concat_str(texts, separator=" ")).to_series()))


def _in_order_of_appearance(column: Coded) -> Coded:
    firsts, codes = by_appearance(column.codes, len(column.distinct))
    return Coded(codes, Cells(column.distinct.text.gather(column.codes[firsts])))


def days_of_series(lines: Lines, above: Sequence[Sequence[str | None]], options: PlanOptions) -> Days:
    """A header holds for every item, so one that cannot be placed is a fault of the whole file."""
    layout = lines.layout
    headers, each = [layout.headers[at] for at in layout.series], np.ones(len(layout.series), dtype=np.int64)
    timeline = read_timeline(headers, each, None, options)
    if not timeline.dated and timeline.grain != "day" and timeline.valid.all():
        timeline = _with_years_above(timeline, layout.series, headers, above)

    def refuse(faulty: Sequence[bool] | NDArray[np.bool_], trouble: str) -> None:
        if names := [header for header, at_fault in zip(headers, faulty, strict=True) if at_fault]:
            message = f"{trouble}: {listed(names)}. Correct the header."
            raise ask("unreadable_dates", [Need("history.date", message, names[0], names[:5])])

    refuse(~timeline.valid, f"Among the periods, this is no {timeline.grain} like the others")
    # A week 53 may share its days with the next year's first.
    periods = [
        (day, {*map(int, dates.cut(header).numbers)} & {0, 53})
        for day, header in zip(timeline.days, headers, strict=True)
    ]
    refuse(
        pl.Series([str(period) for period in periods]).is_duplicated().to_list(), "A period has more than one column"
    )
    if timeline.dated:
        first, last = _believable(timeline, each, options)
        refuse((timeline.days < first) | (timeline.days > last), "This period lies far from the others")
    years.refuse_a_row_for_each_month(lines, timeline)
    timeline = years.by_row(lines, timeline, headers)
    _warn_of_doubt(timeline, lines)
    return Days(np.atleast_2d(timeline.days).astype(np.int32), timeline.grain, timeline.dated)


def _with_years_above(
    timeline: Timeline, series: list[int], headers: list[str], above: Sequence[Sequence[str | None]]
) -> Timeline:
    for row in reversed(above[-2:]):
        for at, position in enumerate(series):
            if position < len(row) and re.fullmatch(r"(?:19|20)\d\d", (row[position] or "").strip()):
                label = dates.read_label(dates.cut(headers[at]), "dmy")
                if label and label.number <= (12 if timeline.grain == "month" else 53):
                    return dated_from(timeline, at, int(str(row[position])), label.number)
    return timeline
