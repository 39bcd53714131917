"""The periods that demand is summed by. Days and months are counted from January 1970."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from orderpoint.engine.numerics.arrays import Ints
from orderpoint.ingest.dates.parsing import iso_date

PERIODS_IN_A_YEAR = {"month": 12, "week": 52}
MONDAY = 4  # the first Monday of 1970, and so the remainder of any Monday divided by 7


def months_of(days: Ints | int) -> Ints:
    """Return the month in which each day lies."""
    return np.asarray(days).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def first_days_of(months: Ints | int) -> Ints:
    """Return the first day of each month."""
    return np.asarray(months).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def period_start(period: str, first_day: int, later: Ints | int) -> Ints:
    """Return the first day of the day, week or month that is `later` periods after the one starting on `first_day`."""
    if period == "month":
        return first_days_of(months_of(first_day) + later)
    return np.asarray(first_day + later * (7 if period == "week" else 1))


@dataclass(frozen=True)
class Calendar:
    """An unbroken run of days, weeks or months. Plans store it, so its attributes cannot be renamed.

    Attributes:
        period: "day", "week" or "month".
        first_day: The first day of the first period.
        periods: How many there are.
        dated: Whether the days are real dates. If not, as with Week 1 to Week 52, they only keep the periods in order.
        grain: The resolution of the file's dates. It is no longer than `period`.
    """

    period: str
    first_day: int
    periods: int
    dated: bool
    grain: str

    @classmethod
    def covering(cls, period: str, first: int, last: int, *, week_start: int, dated: bool, resolution: str) -> Self:
        """Return the whole periods from day `first` to day `last`. Weeks start on the weekday of day `week_start`.

        >>> weeks = Calendar.covering("week", 0, 20, week_start=MONDAY, dated=True, resolution="day")
        >>> weeks.dates()
        ['1970-01-05', '1970-01-12']
        """
        if period == "month":
            start = int(first_days_of(months_of(first - 1) + 1))
            count = int(months_of(last + 1) - months_of(start))
        elif period == "week":
            start = first + (week_start - first) % 7
            count = (last + 1 - start) // 7
        else:
            start, count = first, last + 1 - first
        return cls(period, start, max(count, 0), dated, resolution)

    @property
    def edges(self) -> Ints:
        """The first day of each period, and then the day after the last period."""
        return period_start(self.period, self.first_day, np.arange(self.periods + 1))

    @property
    def last_day(self) -> int:
        """The last day of the last period."""
        return int(self.edges[-1]) - 1

    def dates(self, start: int = 0) -> list[str] | None:
        """Return the first date of each period from the one at index `start`, or None if there are no real dates."""
        return [iso_date(day) for day in self.edges[start:-1]] if self.dated else None

    def span(self, first: int, last: int) -> dict[str, str | None]:
        """Return the `first_date` of the period at index `first`, and the `last_date` of the one at index `last`."""
        days = {"first_date": self.edges[first], "last_date": self.edges[last + 1] - 1}
        return {name: iso_date(day) if self.dated else None for name, day in days.items()}
