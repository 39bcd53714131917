"""The periods that demand is summed by."""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Ints
from orderpoint.ingest.dates.parsing import iso_date

PERIODS = ("day", "week", "month")
IN_A_YEAR = {"month": 12, "week": 52}
MONDAY = 4  # the first of 1970


def months_of(days: Ints | int) -> Ints:
    return np.asarray(days).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def first_days_of(months: Ints | int) -> Ints:
    return np.asarray(months).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def days_later(period: str, first_day: int, periods: Ints | int) -> Ints:
    """The first day of the period that comes so many after the one that starts on `first_day`."""
    if period == "month":
        return first_days_of(months_of(first_day) + periods)
    return np.asarray(first_day + periods * (7 if period == "week" else 1))


@dataclass(frozen=True)
class Calendar:
    """A stored format. Days are counted from 1970; a history with no dates is laid out from then."""

    period: str
    first_day: int
    periods: int
    dated: bool
    grain: str  # what one date in the file stands for

    @classmethod
    def covering(cls, period: str, first: int, last: int, *, week_start: int, dated: bool, grain: str) -> "Calendar":
        """The whole periods from one day to another."""
        if period == "month":
            start = int(first_days_of(months_of(first - 1) + 1))
            count = int(months_of(last + 1) - months_of(start))
        elif period == "week":
            start = first + (week_start - first) % 7
            count = (last + 1 - start) // 7
        else:
            start, count = first, last + 1 - first
        return cls(period, start, max(count, 0), dated, grain)

    @property
    def edges(self) -> Ints:
        """The first day of each period, and the day after the last."""
        return days_later(self.period, self.first_day, np.arange(self.periods + 1))

    @property
    def last_day(self) -> int:
        return int(self.edges[-1]) - 1

    def dates(self, start: int = 0) -> list[str] | None:
        return [iso_date(day) for day in self.edges[start:-1]] if self.dated else None

    def span(self, first: int, last: int) -> dict[str, str | None]:
        """The first day of one period, and the last day of another."""
        days = {"first_date": self.edges[first], "last_date": self.edges[last + 1] - 1}
        return {name: iso_date(day) if self.dated else None for name, day in days.items()}
