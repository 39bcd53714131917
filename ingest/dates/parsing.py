"""Dates, weeks and months as people write them. A date counts as written, whatever its time or zone."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import polars as pl

ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = datetime.date(1970, 1, 1)
_EXCEL_EPOCH = -25569
# Excel's numbers for 1982 to 2064. Others are more likely an id or an amount.
_SERIALS = range(30_000, 60_000)
_DECADE = 3653

_MONTH_NAMES = [
    "jan january januar janner janv janvier ene enero janeiro gen gennaio januari",
    "feb febr february februar fev fevr fevrier febrero fevereiro febbraio februari",
    "mar march marz maerz mrz mars marzo marco mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo maio mag maggio mei",
    "jun june juni juin junio junho giu giugno",
    "jul july juli juil juillet julio julho lug luglio",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set setembro settembre",
    "oct october okt oktober octobre octubre out outubro ott ottobre",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dezembro dicembre",
]
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_COUNTED = {
    "week": "w wk week cw kw woche s sem semaine semana",
    "month": "m month monat mois mes",
    "day": "d day tag jour dia",
    "": "p period periode periodo",
}
_GRAIN_WORDS = {word: grain for grain, words in _COUNTED.items() for word in words.split()}
_LONGER_PERIODS = {"q", "qtr", "quarter", "quartal", "t", "trim", "trimestre", "h", "half", "semester", "semestre"}
_FILLERS = (
    "of de del st nd rd th er y 年 月 日 년 월 일 mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday "
    "thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag"
)
_FILLER_WORDS = set(_FILLERS.split())
_ZONE = r"(?:\s*(?:z|[a-z]{3,4})?\s*(?:[+-]\d\d(?::?\d\d)?)?)"
_TIME = rf"(?i)(?:t|,?\s+(?:at\s+)?)\d{{1,2}}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m\.?)?{_ZONE}"
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")


class Label(NamedTuple):
    """A day, a week or a month."""

    grain: str  # day, week or month; empty for a bare number, which could be any
    dated: bool
    number: int  # if dated, its first day, counted from 1970; otherwise as written: the 5 of Week 5


class Written(NamedTuple):
    """A cell or header, cut into its parts."""

    numbers: tuple[str, ...]
    month: int | None
    grain: str | None  # that of a word such as Week
    other_words: str


def day_number(date: datetime.date) -> int:
    return (date - _EPOCH).days


def iso_date(day: int) -> str:
    return (_EPOCH + datetime.timedelta(int(day))).isoformat()


def without_times(cells: pl.Series) -> pl.Series:
    """Each timestamp as its date, so that millions of cells have few distinct texts."""
    distinct = cells.unique()
    if distinct.str.contains(":", literal=True).any():
        cells = cells.str.replace(_TIME, " ")
    if distinct.str.contains(r"^\s*(?:[0-9]{5}[.,]|[0-9]{8}T|[0-9]{10})").any():
        cells = cells.str.replace(r"^\s*([0-9]{5})[.,][0-9]+\s*$", "${1}")
        cells = cells.str.replace(r"^((?:19|20)[0-9]{6})T?[0-9]{6}Z?$", "${1}")
        unix_seconds = cells.str.extract(r"^([12][0-9]{9})(?:[0-9]{3}){0,3}$").cast(pl.Int64)
        cells = (unix_seconds // 86_400).cast(pl.Date).cast(pl.String).fill_null(cells)
    return cells


@lru_cache(16_384)
def cut(text: str) -> Written:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:80]).casefold() if not unicodedata.combining(c))
    plain = re.sub(r"^([0-9]{5})[.,][0-9]+$", r"\1", re.sub(_TIME, " ", unicodedata.normalize("NFC", plain)))
    # pandas writes a week as its first and last day.
    plain = re.sub(r"^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$", r"\1", plain)
    numbers, others = list[str](), list[str]()
    month = grain = None
    for token in _TOKEN.findall(plain):
        if token.isascii() and token.isdigit():
            numbers.append(token)
        elif token in _MONTHS and month is None:
            month = _MONTHS[token]
        elif token in _GRAIN_WORDS and grain is None:
            grain = _GRAIN_WORDS[token]
        elif token not in _FILLER_WORDS:
            others.append(token)
    if grain and len(numbers) == 2 and not month and all(len(number) < 4 for number in numbers):
        # In 26W05 the year comes first, and in W05-26 last.
        year, number = numbers if plain.lstrip()[0].isdigit() else numbers[::-1]
        numbers = [str(full_year(year)), number] if len(year) == 2 else numbers
    return Written(tuple(numbers), month, grain, " ".join(others))


def full_year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if len(digits) != 4:
        raise ValueError(digits)
    return int(digits)


def _day(year: str, month: str | int, day: str) -> Label:
    return Label("day", True, day_number(datetime.date(full_year(year), int(month), int(day))))


def of_year(grain: str, year: int, number: int) -> Label:
    """Raises ValueError if the year has no such week or month. Weeks are ISO weeks."""
    if grain == "month":
        return Label(grain, True, day_number(datetime.date(year, number, 1)))
    if grain != "week" or not 0 <= number <= 53:
        raise ValueError(number)
    # Other calendars have a week 0, or a week 53 in every year. Those days belong to the week beside them.
    return Label(grain, True, day_number(datetime.date.fromisocalendar(year, 1, 1)) + 7 * (number - 1))


def read_label(written: Written, order: str, numbered: str = "month") -> Label | None:
    """`numbered` is the grain of 2026-05, where no word names it."""
    if _LONGER_PERIODS.intersection(written.other_words.split()):
        return None
    try:
        return _with_month_name(written, order) if written.month else _in_numbers(written, order, numbered)
    except (ValueError, OverflowError):
        return None


def _with_month_name(written: Written, order: str) -> Label | None:
    assert written.month
    match written.numbers:
        case ():
            return Label("month", False, written.month)
        case (year,):
            return of_year("month", full_year(year), written.month)
        case (first, last):
            year_first = len(first) == 4 or (order == "ymd" and len(last) < 4)
            return _day(first, written.month, last) if year_first else _day(last, written.month, first)
    return None


def _in_numbers(written: Written, order: str, numbered: str) -> Label | None:
    numbers = _spaced_out(written)
    match numbers:
        case (serial,) if written.grain is None and int(serial) in _SERIALS:
            return Label("day", True, int(serial) + _EXCEL_EPOCH)
        case (number,) if len(number) <= 4:
            return Label(written.grain or "", False, int(number))
        case (first, last):
            year, number = (first, last) if len(first) == 4 else (last, first)
            if len(year) == 4 and len(number) <= 3:
                return of_year(written.grain or numbered, int(year), int(number))
        case (first, middle, last) if len(first) == 4 or order == "ymd":
            return _day(first, middle, last)
        case (first, middle, last):
            return _day(last, middle, first) if order == "dmy" else _day(last, first, middle)
    return None


def _spaced_out(written: Written) -> tuple[str, ...]:
    """20260105 and 202601 as their parts."""
    if len(written.numbers) == 1:
        for pattern in (r"((?:19|20)\d\d)(0[1-9]|1[0-2])(\d\d)", r"(\d\d)(\d\d)(\d{4})", r"((?:19|20)\d\d)(\d\d)"):
            if parts := re.fullmatch(pattern, written.numbers[0]):
                return parts.groups()
    return written.numbers


def could_be_label(written: Written) -> bool:
    return any(read_label(written, order, "week") for order in ORDERS)


def numbered_grain(texts: Sequence[Written]) -> str:
    """Whether the 05 of 2026-05 counts months or weeks. One or two numbers past 12 are slips of the keys."""
    pairs = (numbers for text in texts if not text.month and len(numbers := _spaced_out(text)) == 2)
    past_twelve = {number for pair in pairs for number in pair if len(number) == 2 and int(number) > 12}
    return "week" if len(past_twelve) > 2 else "month"


class OpenOrderError(Exception):
    def __init__(self, example: int, orders: list[str], mixed: bool) -> None:
        super().__init__(example)
        self.example, self.orders, self.mixed = example, orders, mixed


def settle_order(texts: Sequence[Written]) -> str:
    """The order of day, month and year that these distinct dates show. Raises OpenOrderError if they leave it open."""
    at = [n for n, text in enumerate(texts) if not text.month and len(p := _spaced_out(text)) == 3 and len(p[0]) < 4]
    read = {order: {n: label.number for n in at if (label := read_label(texts[n], order))} for order in ORDERS}
    most = max(map(len, read.values()))
    best = [order for order in ORDERS if len(read[order]) == most]
    if len(best) > 1 and "ymd" in best and most:
        # With two-digit years, the wrong reading takes the days for years, and scatters the dates over decades.
        span = {order: max(read[order].values()) - min(read[order].values()) for order in best}
        shortest = min(span[order] for order in best[:-1])
        if span["ymd"] > shortest:
            best.pop()
        elif span["ymd"] < _DECADE < shortest:
            best = ["ymd"]
    chosen = read[best[0]]
    for order in best[1:]:
        if differing := [n for n in read[order] if read[order][n] != chosen.get(n)]:
            raise OpenOrderError(differing[0], best, mixed=read[order].keys() != chosen.keys())
    if best[0] != "ymd":
        rival = read["mdy" if best[0] == "dmy" else "dmy"]
        against = sorted(rival.keys() - chosen.keys())
        if 10 * len(against) > len(chosen.keys() - rival.keys()):
            raise OpenOrderError(against[0], ["dmy", "mdy"], mixed=True)
    return best[0]
