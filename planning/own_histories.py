"""The stage that forecasts the rows of a JSON catalogue that carry their own histories.

A row's forecast takes a thousand times as long as its policy. So it is made once and stored, and the later stages and
the pages of results read it from there.
"""

import numpy as np
import polars as pl

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.own_histories import forecasts_in
from orderpoint.ingest.catalogue.supplied import WARNINGS
from orderpoint.planning.chunks import Chunk
from orderpoint.planning.stages import Part, Stage
from orderpoint.tables.cells import Cells
from orderpoint.tables.stored_frames import pack
from orderpoint.workers.store.stage_results import Outcome


def _forecast(part: Part) -> Outcome:
    chunk = Chunk.of(part)
    has_history = Cells.of(chunk.cells, chunk.guide.columns["demand_history"]).text.is_not_null().to_numpy()
    supplied = forecasts_in(chunk.read.values, has_history)
    warnings = np.nan_to_num(supplied.pop("input_warnings")).astype(np.int64)
    return Outcome({f"supplied:{part.number}": pack(pl.DataFrame(supplied | {WARNINGS: warnings}))})


# A chunk that kills its workers here goes on to the solving stage, which fails its rows alone.
FORECAST = Stage("forecast", _forecast, give_up=lambda part: Outcome())


def forecast_parts(guide: ReadingGuide) -> dict[str, int]:
    return {FORECAST.name: guide.chunks * ("demand_history" in guide.columns)}
