"""One chunk of a job's rows, as the items that the engine solves."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.catalogue_target import with_price
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import ChunkItems
from orderpoint.ingest.catalogue.supplied import read_chunk
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import CELLS, FORECAST, GUIDE, SHORTAGE_PRICE
from orderpoint.planning.stages import Part


@dataclass(frozen=True)
class Chunk:
    """Consecutive rows of the item table, with their forecast if the job makes one."""

    guide: ReadingGuide
    number: int
    cells: pl.DataFrame
    forecast: pl.DataFrame | None

    @classmethod
    def of(cls, part: Part) -> Self:
        """Return the chunk that has the part's number."""
        data, number = part.data, part.number
        return cls(data[GUIDE], number, data[CELLS[number]], data.find(FORECAST[number]))

    @cached_property
    def rows(self) -> ChunkItems:
        """Each row as an item, or its faults."""
        return read_chunk(self.cells, self.guide, self.forecast)

    @cached_property
    def random_numbers(self) -> Floats:
        """A repeatable random number between 0 and 1 for each row.

        It is a hash of the row's SKU and location, so the order of the rows does not matter. A row with no SKU uses its
        row number in place of one.
        """
        row = pl.int_range(pl.len()) + self.guide.first_rows[self.number]
        name = pl.concat_str(pl.coalesce("sku", row.cast(pl.String)), "location", separator="\n", ignore_nulls=True)
        hashes = pl.DataFrame(self.rows.ids).select(name.hash()).to_series().to_numpy()
        return np.asarray((hashes + 0.5) / 2.0**64)

    def rows_at_shortage_price(self, data: JobData) -> ChunkItems:
        """Return the rows, charged the job's price for each unit short if the job has a catalogue target."""
        target = self.guide.catalogue_target
        if target is None:
            return self.rows
        return self.rows._replace(items=with_price(self.rows.items, target, data[SHORTAGE_PRICE], self.random_numbers))
