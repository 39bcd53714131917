"""The stage that forecasts the rows of a JSON catalogue that carry their own `demand_history`.

A row's forecast takes a thousand times as long as its policy. So it is made once and stored, and the later stages and
the pages of results read it from there.
"""

import numpy as np
import polars as pl

from orderpoint.ingest.catalogue.own_histories import forecasts_in
from orderpoint.ingest.catalogue.supplied import WARNINGS
from orderpoint.planning.chunks import Chunk
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import FORECAST, GUIDE
from orderpoint.planning.stages import Part, PartResult, Stage, each_chunk
from orderpoint.tables.cells import Cells


def _forecast(part: Part) -> PartResult:
    chunk = Chunk.of(part)
    has_history = Cells.of(chunk.cells, chunk.guide.columns["demand_history"]).text.is_not_null().to_numpy()
    columns = forecasts_in(chunk.rows.values, has_history)
    warnings = np.nan_to_num(columns.pop("input_warnings")).astype(np.int64)
    return PartResult([FORECAST[part.number].holding(pl.DataFrame(columns | {WARNINGS: warnings}))])


def _count_parts(data: JobData) -> int:
    return each_chunk(data) if "demand_history" in data[GUIDE].columns else 0


# A chunk that kills its workers here goes on to the solving stage, which fails that chunk's rows and no others.
FORECAST_OWN_HISTORIES = Stage("forecast", _forecast, _count_parts, give_up=lambda part: PartResult())
