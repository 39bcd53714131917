"""Adds up the lines of one chunk of a plan, to give each item's demand in each period.

A line here is an item's quantity on a day, whatever shape the file had.

Quantities are whole millionths of a unit, which floats add exactly. So no sum depends on the order of the lines.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.ingest.dates.periods import Calendar

MILLIONTHS = 1e6


class PeriodSums(NamedTuple):
    """The demand of a chunk's rows, in units."""

    demand: Floats  # rows by periods, NaN where unknown
    counted: Floats  # for each row, what its lines added up to in the periods whose demand is known
    unmatched_returns: Floats  # for each row, what came back with no earlier demand left to net it against


def _by_day(lines: pl.DataFrame) -> pl.DataFrame:
    """Return what was `sold` and `returned`, and whether demand is `unknown`, sorted by row and day."""
    quantity = pl.col("quantity")
    return (
        lines.with_columns(sold=quantity.clip(0).fill_nan(0), returned=(-quantity).clip(0).fill_nan(0))
        .with_columns(unknown=quantity.is_nan())
        .group_by("row", "day")
        .agg(pl.col("sold").sum(), pl.col("returned").sum(), pl.col("unknown").any())
        .sort("row", "day")
    )


def compacted(lines: pl.DataFrame) -> pl.DataFrame:
    """Return the same demand in at most three lines for each row and day: sold, returned and unknown."""
    kind = pl.col("quantity").sign().fill_nan(2).alias("kind")
    return lines.group_by("row", "day", kind).agg(pl.col("quantity").sum()).drop("kind")


def sum_by_period(lines: pl.DataFrame, rows: int, calendar: Calendar) -> PeriodSums:
    """Return the demand of each row in each period, net of returns.

    Args:
        lines: A stored format, in any order. Each line has the `row` of its item in the chunk, its `day` counted from
            1970, and its `quantity` in millionths of a unit: negative for a return, and NaN if that day's demand is
            unknown.
        rows: The number of rows in the chunk.
        calendar: The periods.

    In this example, a return in the second week is netted against the sale in the first.

    >>> weeks = Calendar("week", first_day=4, periods=2, dated=True, grain="day")
    >>> lines = pl.DataFrame({"row": [0, 0, 0], "day": [5, 12, 13], "quantity": [10e6, -3e6, 4e6]})
    >>> sum_by_period(lines, 1, weeks).demand.tolist()
    [[7.0, 4.0]]
    """
    lines = _by_day(lines)
    row, day = (lines[name].to_numpy().astype(np.int64) for name in ("row", "day"))
    sold, unmatched = _net_returns(row, lines["sold"].to_numpy(), lines["returned"].to_numpy())
    edges, unknown = calendar.edges, lines["unknown"].to_numpy()
    inside = (day >= edges[0]) & (day < edges[-1])
    cell = (row * calendar.periods + np.searchsorted(edges, day, "right") - 1)[inside]

    def total(values: Floats) -> Floats:
        return np.bincount(cell, values[inside], rows * calendar.periods).astype(float).reshape(rows, -1)

    units = total(np.where(unknown, 0.0, sold))
    dates_in_period = np.diff(edges) if calendar.grain == "day" else np.ones(calendar.periods)
    known_share = 1 - total(unknown.astype(float)) / dates_in_period
    # Demand on the known days is scaled up to the whole period, as long as they are at least half of it.
    known = known_share >= 0.5
    demand = np.divide(units, known_share, out=np.full(units.shape, np.nan), where=known).round() / MILLIONTHS
    return PeriodSums(demand, (units * known).sum(axis=1) / MILLIONTHS, np.bincount(row, unmatched, rows) / MILLIONTHS)


def _net_returns(row: Ints, sold: Floats, returned: Floats) -> tuple[Floats, Floats]:
    """Return what stays sold on each day, and what could not be netted. The arrays are sorted by row and day.

    A return undoes the latest sale that is large enough to have been its source, so that a cancelled bulk order
    goes and the small sales since stay. Without such a sale, it undoes the latest sales one after another.
    """
    same_day = sold >= returned  # whether the day's own sales cover its returns
    left, unmatched = np.where(same_day, sold - returned, sold), np.zeros(len(sold))
    later = np.flatnonzero(~same_day)
    for first, line in zip(np.searchsorted(row, row[later]), later, strict=True):
        latest_first, came_back = left[first : line + 1][::-1], returned[line]
        source = (latest_first >= came_back).argmax()
        if latest_first[source] >= came_back:
            latest_first[source] -= came_back
        else:
            running = latest_first.cumsum()
            latest_first[:] = np.minimum(latest_first, (running - came_back).clip(0))
            unmatched[line] = max(came_back - running[-1], 0)
    return left, unmatched
