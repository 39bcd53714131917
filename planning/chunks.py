"""A job's stored chunks, as items for the stages that solve them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import orjson
import polars as pl

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.catalogue_target import Price, with_price
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import ChunkItems
from orderpoint.ingest.catalogue.supplied import read_chunk
from orderpoint.planning.stages import Part
from orderpoint.tables.stored_frames import unpack

PRICE = "price"  # under an aim, the price to try or to solve with


def guide_of(part: Part) -> ReadingGuide:
    return ReadingGuide.loads(part.stored("plan"))


def stored_price(price: Price) -> dict[str, bytes]:
    return {PRICE: orjson.dumps(tuple(price))}


@dataclass(frozen=True)
class Chunk:
    guide: ReadingGuide
    number: int
    cells: pl.DataFrame
    supplied: pl.DataFrame | None

    @classmethod
    def of(cls, part: Part) -> Self:
        """The chunk with the part's number."""
        [supplied] = part.read(f"supplied:{part.number}")
        cells = unpack(part.stored(f"input:{part.number}"))
        return cls(guide_of(part), part.number, cells, unpack(supplied) if supplied else None)

    @cached_property
    def read(self) -> ChunkItems:
        return read_chunk(self.cells, self.guide, self.supplied)

    @cached_property
    def draws(self) -> Floats:
        """A number between 0 and 1 for each row, from its ids where it has any, so that order does not matter."""
        row = pl.int_range(pl.len()) + self.guide.first_rows[self.number]
        name = pl.concat_str(pl.coalesce("sku", row.cast(pl.String)), "location", separator="\n", ignore_nulls=True)
        hashes = pl.DataFrame(self.read.ids).select(name.hash()).to_series().to_numpy()
        return np.asarray((hashes + 0.5) / 2.0**64)

    def priced(self, part: Part) -> ChunkItems:
        """With the job's price for each unit short, if it has an aim."""
        if self.guide.catalogue_target is None:
            return self.read
        price = Price(*orjson.loads(part.stored(PRICE)))
        return self.read._replace(items=with_price(self.read.items, self.guide.catalogue_target, price, self.draws))
