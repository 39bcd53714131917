"""Reads dates, weeks and months as people write them. A date counts as written, whatever its time or time zone."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from orderpoint.ingest.vocabulary import MONTHS, Words

ORDERS = ("dmy", "mdy", "ymd")  # of day, month and year
_EPOCH = datetime.date(1970, 1, 1)
_EXCEL_EPOCH = -25569  # the day whose serial number in Excel is 0
# Excel's serial numbers for 1982 to 2064. Other numbers are more likely an id or an amount.
_EXCEL_SERIALS = range(30_000, 60_000)
DAYS_IN_A_DECADE = 3653

_RESOLUTION_OF_WORD = {
    word: resolution
    for resolution in ("day", "week", "month", "")
    for word in Words(f"dates.{resolution or 'period'}").listed
}
_LONGER_PERIODS = set(Words("dates.longer_period").listed)
_IGNORED_WORDS = set(Words("dates.fillers", "dates.weekdays").listed)
_ZONE = r"(?:\s*(?:z|[a-z]{3,4})?\s*(?:[+-]\d\d(?::?\d\d)?)?)"
_TIME = rf"(?i)(?:t|,?\s+(?:at\s+)?)\d{{1,2}}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m\.?)?{_ZONE}"
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")


class DateParts(NamedTuple):
    """The numbers and words in a cell or header that may be a date."""

    numbers: tuple[str, ...]  # as written, since 05 and 2005 differ in more than their value
    month: int | None  # from a month's name
    resolution: str | None  # from a word such as Week; empty for a word such as Period, which leaves it open
    other_words: str  # those that are not understood


class NamedPeriod(NamedTuple):
    """The day, week or month that a text names."""

    resolution: str  # empty for a bare number, which could be any of the three
    dated: bool  # whether its year is known
    number: int  # if dated, its first day; otherwise the number as written, such as the 5 of Week 5


def day_number(date: datetime.date) -> int:
    """Return the number of days from 1 January 1970 to the date."""
    return (date - _EPOCH).days


def iso_date(day: int) -> str:
    """Return a day, counted from 1970, as text such as 2026-03-31."""
    return (_EPOCH + datetime.timedelta(int(day))).isoformat()


def without_times(cells: pl.Series) -> pl.Series:
    """Return each timestamp as the text of its date, so that millions of cells have few distinct texts."""
    distinct = cells.unique()
    if distinct.str.contains(":", literal=True).any():
        cells = cells.str.replace(_TIME, " ")
    # These are Excel's serial numbers with a fraction, compact forms such as 20260105T120000, and Unix times.
    if distinct.str.contains(r"^\s*(?:[0-9]{5}[.,]|[0-9]{8}T|[0-9]{10})").any():
        cells = cells.str.replace(r"^\s*([0-9]{5})[.,][0-9]+\s*$", "${1}")
        cells = cells.str.replace(r"^((?:19|20)[0-9]{6})T?[0-9]{6}Z?$", "${1}")
        unix_seconds = cells.str.extract(r"^([12][0-9]{9})(?:[0-9]{3}){0,3}$").cast(pl.Int64)
        cells = (unix_seconds // 86_400).cast(pl.Date).cast(pl.String).fill_null(cells)
    return cells


@lru_cache(16_384)
def split_date(text: str) -> DateParts:
    """Return the parts of any text, without any time of day, weekday or filler word.

    >>> split_date("Qty Monday, 5 März 2026 10:30")
    DateParts(numbers=('5', '2026'), month=3, resolution=None, other_words='qty')
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:80]).casefold() if not unicodedata.combining(c))
    plain = re.sub(r"^([0-9]{5})[.,][0-9]+$", r"\1", re.sub(_TIME, " ", unicodedata.normalize("NFC", plain)))
    # pandas writes a week as its first and last day.
    plain = re.sub(r"^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$", r"\1", plain)
    numbers, others = list[str](), list[str]()
    month = resolution = None
    for token in _TOKEN.findall(plain):
        if token.isascii() and token.isdigit():
            numbers.append(token)
        elif token in MONTHS and month is None:
            month = MONTHS[token]
        elif token in _RESOLUTION_OF_WORD and resolution is None:
            resolution = _RESOLUTION_OF_WORD[token]
        elif token not in _IGNORED_WORDS:
            others.append(token)
    if resolution and len(numbers) == 2 and not month and all(len(number) < 4 for number in numbers):
        # In 26W05 the year comes first, and in W05-26 last.
        year, number = numbers if plain.lstrip()[0].isdigit() else numbers[::-1]
        numbers = [str(full_year(year)), number] if len(year) == 2 else numbers
    return DateParts(tuple(numbers), month, resolution, " ".join(others))


def full_year(digits: str) -> int:
    """Return the year with these four or two digits. Two mean 1970 to 2069. Raises ValueError for any other length."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if len(digits) != 4:
        raise ValueError(digits)
    return int(digits)


def _day(year: str, month: str | int, day: str) -> NamedPeriod:
    return NamedPeriod("day", True, day_number(datetime.date(full_year(year), int(month), int(day))))


def period_of_year(resolution: str, year: int, number: int) -> NamedPeriod:
    """Return the month or ISO week with this number. Raises ValueError if the year has none."""
    if resolution == "month":
        return NamedPeriod(resolution, True, day_number(datetime.date(year, number, 1)))
    if resolution != "week" or not 0 <= number <= 53:
        raise ValueError(number)
    # Other calendars have a week 0, or a week 53 in every year. Those days belong to the week beside them.
    return NamedPeriod(resolution, True, day_number(datetime.date.fromisocalendar(year, 1, 1)) + 7 * (number - 1))


def read_period(parts: DateParts, order: str = "dmy", numbered: str = "month") -> NamedPeriod | None:
    """Return the day, week or month that a text names, or None if it names none.

    Args:
        parts: The text, from `split_date`.
        order: One of `ORDERS`. It matters only where the text itself leaves the order open.
        numbered: Whether the 05 of 2026-05 is a "month" or a "week", where no word says.

    >>> iso_date(read_period(split_date("03/04/2026"), "mdy").number)
    '2026-03-04'
    >>> week = read_period(split_date("KW 02/2026"))
    >>> week.resolution, iso_date(week.number)
    ('week', '2026-01-05')
    >>> read_period(split_date("Week 5"))
    NamedPeriod(resolution='week', dated=False, number=5)
    >>> read_period(split_date("Q1 2026")) is None
    True
    """
    if _LONGER_PERIODS.intersection(parts.other_words.split()):
        return None
    try:
        return _read_with_month_name(parts, order) if parts.month else _read_numbers(parts, order, numbered)
    except (ValueError, OverflowError):
        return None


def _read_with_month_name(parts: DateParts, order: str) -> NamedPeriod | None:
    assert parts.month
    match parts.numbers:
        case ():
            return NamedPeriod("month", False, parts.month)
        case (year,):
            return period_of_year("month", full_year(year), parts.month)
        case (first, last):
            year_first = len(first) == 4 or (order == "ymd" and len(last) < 4)
            return _day(first, parts.month, last) if year_first else _day(last, parts.month, first)
    return None


def _read_numbers(parts: DateParts, order: str, numbered: str) -> NamedPeriod | None:
    match _separate_numbers(parts):
        case (serial,) if parts.resolution is None and int(serial) in _EXCEL_SERIALS:
            return NamedPeriod("day", True, int(serial) + _EXCEL_EPOCH)
        case (number,) if len(number) <= 4:
            return NamedPeriod(parts.resolution or "", False, int(number))
        case (first, last):
            year, number = (first, last) if len(first) == 4 else (last, first)
            if len(year) == 4 and len(number) <= 3:
                return period_of_year(parts.resolution or numbered, int(year), int(number))
        case (first, middle, last) if len(first) == 4 or order == "ymd":
            return _day(first, middle, last)
        case (first, middle, last):
            return _day(last, middle, first) if order == "dmy" else _day(last, first, middle)
    return None


def _separate_numbers(parts: DateParts) -> tuple[str, ...]:
    """Return the numbers, with a compact date such as 20260105 or 202601 taken apart."""
    if len(parts.numbers) == 1:
        for pattern in (r"((?:19|20)\d\d)(0[1-9]|1[0-2])(\d\d)", r"(\d\d)(\d\d)(\d{4})", r"((?:19|20)\d\d)(\d\d)"):
            if found := re.fullmatch(pattern, parts.numbers[0]):
                return found.groups()
    return parts.numbers


def could_be_period(parts: DateParts) -> bool:
    """Whether the text names a day, a week or a month in any order of day, month and year."""
    return any(read_period(parts, order, "week") for order in ORDERS)


def infer_numbered_resolution(dates: Sequence[DateParts]) -> str:
    """Return whether the 05 of 2026-05 is a "month" or a "week". One or two numbers past 12 are typing mistakes."""
    pairs = (numbers for parts in dates if not parts.month and len(numbers := _separate_numbers(parts)) == 2)
    past_twelve = {number for pair in pairs for number in pair if len(number) == 2 and int(number) > 12}
    return "week" if len(past_twelve) > 2 else "month"


class AmbiguousOrderError(Exception):
    """The dates do not show the order of day, month and year.

    Attributes:
        example: The index of a date that depends on the order.
        orders: The possible orders, the likeliest first.
        mixed: Whether some dates fit only one order and some only another.
    """

    def __init__(self, example: int, orders: list[str], mixed: bool) -> None:
        super().__init__(example)
        self.example, self.orders, self.mixed = example, orders, mixed


def infer_order(dates: Sequence[DateParts]) -> str:
    """Return the one of `ORDERS` in which most of these distinct dates can be read. Raises AmbiguousOrderError.

    >>> infer_order([split_date("01/02/2026"), split_date("01/13/2026")])
    'mdy'
    """
    # Only three numbers that do not start with a four-digit year depend on the order. Each order is tried on those.
    numeric = ((at, _separate_numbers(parts)) for at, parts in enumerate(dates) if not parts.month)
    ambiguous = [at for at, numbers in numeric if len(numbers) == 3 and len(numbers[0]) < 4]
    days = {order: {at: day.number for at in ambiguous if (day := read_period(dates[at], order))} for order in ORDERS}
    most = max(map(len, days.values()))
    best = [order for order in ORDERS if len(days[order]) == most]
    if len(best) > 1 and "ymd" in best and most:
        # With two-digit years, the wrong reading takes the days for years, and scatters the dates over decades.
        span = {order: max(days[order].values()) - min(days[order].values()) for order in best}
        shortest = min(span[order] for order in best[:-1])
        if span["ymd"] > shortest:
            best.pop()
        elif span["ymd"] < DAYS_IN_A_DECADE < shortest:
            best = ["ymd"]
    chosen = days[best[0]]
    for order in best[1:]:
        if differing := [at for at in days[order] if days[order][at] != chosen.get(at)]:
            raise AmbiguousOrderError(differing[0], best, mixed=days[order].keys() != chosen.keys())
    if best[0] != "ymd":
        # A few dates that fit only the other order are mistakes. More than one in ten make the file a mixture.
        swapped = days["mdy" if best[0] == "dmy" else "dmy"]
        against = sorted(swapped.keys() - chosen.keys())
        if 10 * len(against) > len(chosen.keys() - swapped.keys()):
            raise AmbiguousOrderError(against[0], ["dmy", "mdy"], mixed=True)
    return best[0]
