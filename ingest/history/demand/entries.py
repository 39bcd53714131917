"""A history's demand as a flat list of entries, which is the same whatever shape the file had."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.ingest.dates.periods import Calendar
from orderpoint.ingest.history.demand.dating import CellDates
from orderpoint.ingest.history.demand.items import CellItems
from orderpoint.ingest.history.demand.quantities import CellQuantities


@dataclass(frozen=True)
class Entries:
    """One entry for each kept cell, as four arrays of the same length."""

    items: NDArray[np.int32]  # rows of the table of items
    days: NDArray[np.int32]  # counted from 1970
    quantities: Floats  # in units: negative for a return, and NaN where unknown
    empty: Mask  # whether the file gives no figure

    @classmethod
    def of_cells(cls, items: CellItems, dates: CellDates, quantities: CellQuantities, last_day: int | None) -> Self:
        """Return the entries of the kept cells, up to any `last_day`."""
        grids = (items.of_cell, dates.days, quantities.units, quantities.empty)
        arrays: list[NDArray[Any]] = [np.broadcast_to(grid, quantities.units.shape).ravel() for grid in grids]
        # Late lines and columns are gone already. But with a row for each year, the end falls within a row.
        if last_day is not None and not (in_time := arrays[1] <= last_day).all():
            arrays = [array[in_time] for array in arrays]
        return cls(*arrays)

    def has_history(self, items: int) -> Mask:
        """Return, for each of so many items, whether the file gives any figure for it."""
        return np.bincount(self.items[~self.empty], minlength=items) > 0


@dataclass(frozen=True)
class HistoryDemand:
    """The demand in a history, not yet summed by period."""

    items: pl.DataFrame  # the sku, location, first line and has_history of each item, in order of first appearance
    entries: Entries
    calendar: Calendar  # the periods to sum it by
