"""Where in time a history's dates lie, taken together."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from orderpoint.engine.numerics.arrays import Ints, Mask
from orderpoint.ingest.dates import parsing as dates
from orderpoint.ingest.dates.parsing import Label
from orderpoint.ingest.dates.periods import IN_A_YEAR, MONDAY, days_later, first_days_of, months_of
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import listed
from orderpoint.tables.refusals import Need

# Between neighbouring dates, more than this is a slip whatever else the file holds.
_LONGEST_SILENCE = 3653
# A stray date at the end makes every item look dead, so less doubt is borne there than at the start.
_STRAY_AT_START, _STRAY_AT_END = 300, 45
_NEVER = 2_500_000  # the year 8814: ERPs write 9999-12-31 for no date
_NUMBERED_UP_TO = IN_A_YEAR | {"day": 31}
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass
class Timeline:
    days: Ints  # for each text: the first day of what it names
    valid: Mask
    grain: str  # what the texts name: a day, a week or a month
    dated: bool
    doubt: str = ""  # a sentence, if their order was assumed


def read_timeline(
    texts: Sequence[str], lines: Ints, column: str | None, options: PlanOptions, hint: str = ""
) -> Timeline:
    """`texts` are in the file's order, each on so many `lines`. `hint` is the grain that the column's header names."""
    written = [dates.cut(text) for text in texts]
    if not options.date_order:
        _refuse_half_converted(written, column)
    try:
        order = options.date_order or dates.settle_order(written)
    except dates.OpenOrderError as error:
        raise ask("ambiguous_date", [_which_order(error, texts, column)]) from None
    numbered = "week" if hint == "week" else dates.numbered_grain(written)
    labels = [dates.read_label(text, order, numbered) for text in written]
    if len({text.other_words for text in written if text.numbers}) > 1:
        # A word that is not the same throughout may be a month in another language: 5 sty 2026 is not May.
        labels = [
            label if label and (not text.other_words or label[:2] == ("day", True)) else None
            for text, label in zip(written, labels, strict=True)
        ]
    kinds = Counter[tuple[str, bool]]()
    for label, count in zip(labels, lines, strict=True):
        if label and count:
            kinds[label.grain, label.dated] += int(count)
    grain, dated = max(sorted(kinds), key=kinds.__getitem__, default=("day", True))
    valid = np.array(
        [label is not None and label[:2] == (grain, dated) and label.number < _NEVER for label in labels], dtype=bool
    )
    days = np.array([label.number if label else 0 for label in labels], dtype=np.int64)
    shown = [text for text, fits in zip(texts, valid, strict=True) if fits]
    doubt = ""
    if not dated:
        grain = grain or hint or options.period or _ask_for_period(shown, column)
        numbers = days[valid].tolist()
        if _count_back(numbers, shown):
            steps = [max(numbers) - number for number in numbers]
        else:
            steps = _in_sequence(numbers, _NUMBERED_UP_TO[grain], shown, column)
            doubt = _doubt_of_hyphens(steps, shown)
        days[valid] = days_later(grain, MONDAY if grain == "week" else 0, np.array(steps))
    elif grain == "month":
        _refuse_days_taken_for_years(days[valid], shown, column)
    return Timeline(days, valid, grain, dated, doubt)


def _mostly_end_in(pattern: str, texts: Sequence[str]) -> bool:
    """The current period, M0, has no sign."""
    return 2 * sum(bool(re.search(rf"{pattern}\d+\D*$", text)) for text in texts) > len(texts)


def _count_back(numbers: list[int], texts: Sequence[str]) -> bool:
    """Month -1 is last month, and so is the end of M-3, M-2, M-1."""
    counts_down = all(b < a for a, b in pairwise(numbers)) and min(numbers, default=2) <= 1
    return _mostly_end_in(r"(?:^|[\s(])[-−]", texts) or (counts_down and _mostly_end_in(r"[-−]\s*", texts))


def _doubt_of_hyphens(steps: list[int], texts: Sequence[str]) -> str:
    """Month-1 may be the first month, or last month. Nobody writes last month as Month-01."""
    in_order = [text for _, text in sorted(dict(zip(steps, texts, strict=True)).items())]
    if len(in_order) < 2 or not _mostly_end_in(r"[-−]\s*", texts) or re.search(r"[-−]\s*0\d", " ".join(texts)):
        return ""
    return (
        f"{in_order[0]} is taken to come before {in_order[1]}. If the numbers count back from today, "
        "write a space before each minus, or give the periods their dates."
    )


def _refuse_half_converted(written: Sequence[dates.Written], column: str | None) -> None:
    """A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as text."""
    whole = [text.numbers for text in written if len(text.numbers) == 3 and not text.month]
    converted = [int(day) <= 12 for first, _, day in whole if len(first) == 4]
    left = [max(int(first), int(second)) > 12 for first, second, _ in whole if len(first) < 4]
    if min(len(converted), len(left)) > 2 and all(converted + left):
        message = (
            "Days up to the 12th are real dates and later ones are text, so a spreadsheet may have swapped day and "
            "month. Export the file again. If the dates are right, any date_order that fits the text ones will do."
        )
        raise ask("ambiguous_date", [Need("date_order", message, column)])


def _which_order(error: dates.OpenOrderError, texts: Sequence[str], column: str | None) -> Need:
    example, first = texts[error.example], error.orders[0]
    others = " or ".join(f"date_order={order} for {_ORDER_NAMES[order]}" for order in error.orders[1:])
    if error.mixed:
        doubt = f"Some dates are day first and some month first, such as {example}. Those that do not fit are refused."
    else:
        doubt = f"No date settles the order of day and month in {example}."
    message = f"{doubt} There is {others}; or is it {_ORDER_NAMES[first]}?"
    return Need("date_order", message, column, [example], f"date_order={first}")


def _ask_for_period(texts: Sequence[str], column: str | None) -> str:
    likeliest = "month" if len(texts) in (12, 24, 36, 48) else "week"
    message = f"The periods are only numbered: {listed(texts, 3)}. Is each a day, a week or a month?"
    raise ask("ambiguous_date", [Need("period", message, column, texts[:3], f"period={likeliest}")])


def _in_sequence(numbers: list[int], year: int, texts: Sequence[str], column: str | None) -> list[int]:
    """How far each of Week 51, Week 52, Week 1 lies from the earliest, whichever way they run."""
    falling = sum(b < a for a, b in pairwise(numbers)) > sum(b > a for a, b in pairwise(numbers))
    rising = numbers[::-1] if falling else numbers
    drops = [(a, b) for a, b in pairwise(rising) if b < a]
    distinct = len(set(numbers)) == len(numbers)
    if all(a - b > year / 2 for a, b in drops) and not (distinct and len(drops) > 1):
        steps = np.cumsum([0, *(b - a if b >= a else max(year - a + b, 1) for a, b in pairwise(rising))]).tolist()
        return list(steps[::-1] if falling else steps)
    if distinct:
        return [number - min(numbers) for number in numbers]
    message = f"The periods have no year, and repeat out of order: {listed(texts)}. Write each with its year."
    raise ask("ambiguous_date", [Need("history.date", message, column, texts[:5])])


def _refuse_days_taken_for_years(days: Ints, texts: Sequence[str], column: str | None) -> None:
    """Jan-26 is a month, but Jan-24, Jan-25, Jan-26 are days, or what Excel makes of months that it took for days."""
    months = np.unique(months_of(days))
    if len(months) > 2 and np.median(np.diff(months)) > 3 and not any(len(dates.cut(t).numbers[0]) > 2 for t in texts):
        message = f"Dates such as {listed(texts, 3)} seem to be days with no year. Write each with its year."
        raise ask("ambiguous_date", [Need("history.date", message, column, texts[:3])])


def dated_from(timeline: Timeline, text: int, year: int, number: int) -> Timeline:
    """An undated timeline, once one of its weeks or months is known to be in this year."""
    anchor: Label = dates.of_year(timeline.grain, year, number)
    if timeline.grain == "month":
        steps = months_of(timeline.days) - months_of(timeline.days[text])
    else:
        steps = (timeline.days - timeline.days[text]) // 7
    return Timeline(days_later(timeline.grain, anchor.number, steps), timeline.valid, timeline.grain, True)


def believable_span(days: Ints, lines: Ints, *, end_is_given: bool) -> tuple[int, int]:
    """The first and last day, leaving out the few dates that lie far from the rest, as mistyped years do.

    `days` are distinct and sorted, each on so many `lines`.
    """
    runs = np.concatenate([[0], np.cumsum(np.diff(days) > _LONGEST_SILENCE)])
    heaviest = runs == np.bincount(runs, lines).argmax()
    days, lines = days[heaviest], lines[heaviest]
    total, gaps = lines.sum(), np.diff(days)
    few = min(max(2, total // 100), total // 4)
    before = np.cumsum(lines)[:-1]
    at_start, at_end = before <= few, total - before <= few
    usual = 3 * gaps[~at_start & ~at_end].max(initial=0)
    starts = np.flatnonzero(at_start & (gaps > max(usual, _STRAY_AT_START)))
    # Few lines may leave a season between them by chance.
    ends = np.flatnonzero(at_end & (gaps > max(usual, _STRAY_AT_END if total >= 50 else _STRAY_AT_START)))
    first = days[starts[-1] + 1] if len(starts) else days[0]
    return int(first), int(days[ends[0]] if len(ends) and not end_is_given else days[-1])


def grain_of_days(days: Ints, lines: Ints, fewest: int) -> str:
    """Whether dates, distinct and sorted, stand for days, or for the weeks or months that they fall in.

    It takes the `fewest` dates to show a pattern. An odd line, such as a correction, does not hide it.
    """

    def mostly(keeping: Mask) -> bool:
        return bool(keeping[-1] and keeping.sum() >= fewest and lines[keeping].sum() >= 0.95 * lines.sum())

    months = months_of(days)
    day_of_month = days - first_days_of(months)
    if mostly(day_of_month == day_of_month[-1]) or mostly(months_of(days + 1) > months):
        return "month"
    if mostly(days % 7 == days[-1] % 7):
        return "week"
    # Such as the last working day of each month.
    return "month" if len(days) >= 6 and (np.diff(months) == 1).all() and np.diff(days).min() >= 25 else "day"
