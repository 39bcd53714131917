"""What an earlier stage supplies for a chunk's rows: a frame with a line for each.

Its columns are item fields, WARNINGS, `extra.<name>` for added result columns, and the three of an error that fails
the row. Any may be absent.
"""

import numpy as np
import polars as pl

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import ChunkItems, read_items
from orderpoint.messages.errors import Fault
from orderpoint.schemas.fields import FIELDS

WARNINGS = "warnings"
_ERROR = tuple(f"error.{member}" for member in Fault._fields)


def read_chunk(cells: pl.DataFrame, guide: ReadingGuide, supplied: pl.DataFrame | None = None) -> ChunkItems:
    if supplied is None:
        return read_items(cells, guide)
    forecast = {name: supplied[name].cast(pl.Float64).to_numpy() for name in supplied.columns if name in FIELDS}
    read = read_items(cells, guide, forecast)
    if _ERROR[0] not in supplied:
        return read
    errors = supplied.select(_ERROR).with_row_index("place").drop_nulls()
    failed = np.zeros(len(cells), dtype=bool)
    failed[errors["place"].to_numpy()] = True
    # Such a row has no forecast, and to ask for its demand would hide the cause.
    faults = [(rows & ~failed if fault.code == "required" else rows, fault) for rows, fault in read.faults]
    for *fault, places in errors.group_by(_ERROR, maintain_order=True).agg("place").iter_rows():
        faults.append((np.isin(np.arange(len(cells)), places), Fault(*fault)))
    return read._replace(faults=faults, valid=read.valid[~failed[read.valid]])
