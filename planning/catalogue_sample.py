"""A weighted sample of a catalogue, by priority sampling (Duffield, Lund and Thorup, 2007).

A row's priority is its size divided by its random number, and the sample is the rows of highest priority. So the few
large items that decide a total are all in it, each chunk can pick its own candidates, and neither the order of the
rows nor their division into chunks matters.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.supplied import read_chunk
from orderpoint.planning.chunks import Chunk
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import SAMPLE_CANDIDATES
from orderpoint.planning.stages import Part, PartResult
from orderpoint.tables.cells import FAULT

# The sample is solved some twenty times, which at this size takes about as long as one chunk.
SAMPLE_ROWS = 600
# A candidate is stored as its cells, its size, its random number ("draw"), and its forecast under this prefix.
_FORECAST_PREFIX = "supplied "


class CatalogueSample(NamedTuple):
    """Items whose weighted totals estimate those of the whole catalogue."""

    items: Items
    weights: Floats  # how many of the catalogue's rows each item stands for
    random_numbers: Floats
    is_whole: bool  # the sample has every valid row with demand, so its totals are exact


def pick_candidates(part: Part) -> PartResult:
    """Store the rows of one chunk that could be in the sample."""
    chunk = Chunk.of(part)
    valid, size = chunk.rows.items.take(chunk.rows.valid), np.zeros(len(chunk.cells))
    # The size is the geometric mean of demand in units and demand in money, since totals of both are wanted.
    size[chunk.rows.valid] = valid.annual_demand * np.sqrt(np.where(valid.unit_cost > 0, valid.unit_cost, 1))
    rows = chunk.cells.with_columns(size=size, draw=chunk.random_numbers)
    if chunk.forecast is not None:
        rows = rows.with_columns(chunk.forecast.select(pl.all().name.prefix(_FORECAST_PREFIX)))
    return PartResult([SAMPLE_CANDIDATES[part.number].holding(_of_highest_priority(rows.filter(size > 0)))])


def load_sample(data: JobData, guide: ReadingGuide) -> CatalogueSample:
    """Choose the sample from all the chunks' candidates, and read its rows with the guide's defaults."""
    rows = pl.DataFrame(schema={FAULT: pl.String, "size": pl.Float64, "draw": pl.Float64})
    for chunk in range(guide.chunks):
        rows = _of_highest_priority(pl.concat([rows, data[SAMPLE_CANDIDATES[chunk]]], how="diagonal_relaxed"))
    is_whole = len(rows) <= SAMPLE_ROWS
    threshold = 0.0 if is_whole else rows["size"][-1] / rows["draw"][-1]
    rows = rows.head(SAMPLE_ROWS)

    names = {name: name.removeprefix(_FORECAST_PREFIX) for name in rows.columns if name.startswith(_FORECAST_PREFIX)}
    forecast = rows.select(list(names)).rename(names) if names else None
    read = read_chunk(rows.drop("size", "draw", *names), guide, forecast)
    size, random_numbers = (rows[name].to_numpy()[read.valid] for name in ("size", "draw"))
    return CatalogueSample(read.items.take(read.valid), np.maximum(threshold / size, 1), random_numbers, is_whole)


def _of_highest_priority(candidates: pl.DataFrame) -> pl.DataFrame:
    """Keep one row more than the sample has: its priority is the threshold that sets the others' weights."""
    return candidates.sort(pl.col("size") / pl.col("draw"), descending=True, maintain_order=True).head(SAMPLE_ROWS + 1)
