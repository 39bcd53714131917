"""A weighted sample of a catalogue, by priority sampling (Duffield, Lund and Thorup, 2007).

A row's priority is its size over its draw, and the sample is the rows of highest priority. So the few large items that
decide a total are all in it, each chunk can pick its own candidates, and order and chunking do not matter.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.supplied import read_chunk
from orderpoint.planning.chunks import Chunk
from orderpoint.planning.stages import Part, Stage
from orderpoint.tables.cells import FAULT
from orderpoint.tables.stored_frames import pack, unpack
from orderpoint.workers.store.stage_results import Outcome

# It is solved some twenty times, in about the time of one chunk.
SAMPLE_ROWS = 600
_SUPPLIED = "supplied "


class Sample(NamedTuple):
    items: Items
    weights: Floats  # how many rows each stands for
    draws: Floats
    is_whole: bool  # it has every row with demand


def _highest(candidates: pl.DataFrame) -> pl.DataFrame:
    """One more than the sample: the last sets the weights."""
    return candidates.sort(pl.col("size") / pl.col("draw"), descending=True, maintain_order=True).head(SAMPLE_ROWS + 1)


def _pick_candidates(part: Part) -> Outcome:
    chunk = Chunk.of(part)
    items, size = chunk.read.items, np.zeros(len(chunk.cells))
    valid = items.take(chunk.read.valid)
    # Between units and value, since totals of both are wanted.
    size[chunk.read.valid] = valid.annual_demand * np.sqrt(np.where(valid.unit_cost > 0, valid.unit_cost, 1))
    rows = chunk.cells.with_columns(size=size, draw=chunk.draws)
    if chunk.supplied is not None:
        rows = rows.with_columns(chunk.supplied.select(pl.all().name.prefix(_SUPPLIED)))
    return Outcome({f"sample:{part.number}": pack(_highest(rows.filter(size > 0)))})


SAMPLE = Stage("sample", _pick_candidates)


def sample_names(guide: ReadingGuide) -> tuple[str, ...]:
    return tuple(f"sample:{chunk}" for chunk in range(guide.chunks))


def load_sample(part: Part, guide: ReadingGuide) -> Sample:
    rows = pl.DataFrame(schema={FAULT: pl.String, "size": pl.Float64, "draw": pl.Float64})
    for name in sample_names(guide):
        rows = _highest(pl.concat([rows, unpack(part.stored(name))], how="diagonal_relaxed"))
    is_whole = len(rows) <= SAMPLE_ROWS
    least_priority = 0.0 if is_whole else rows["size"][-1] / rows["draw"][-1]
    rows = rows.head(SAMPLE_ROWS)

    names = {name: name.removeprefix(_SUPPLIED) for name in rows.columns if name.startswith(_SUPPLIED)}
    read = read_chunk(
        rows.drop("size", "draw", *names), guide, rows.select(list(names)).rename(names) if names else None
    )
    size, draws = (rows[name].to_numpy()[read.valid] for name in ("size", "draw"))
    return Sample(read.items.take(read.valid), np.maximum(least_priority / size, 1), draws, is_whole)
