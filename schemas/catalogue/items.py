"""From a chunk of cells to the engine's items."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.schemas.catalogue.aim import unit_cost_fault
from orderpoint.schemas.catalogue.defaults import with_defaults
from orderpoint.schemas.catalogue.field_values import Faults, read_cells
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.fields import DEMAND, DEMAND_STD, FIELDS, MAX_TEXT, SHAPE, TEXT_MESSAGE, Fault
from orderpoint.schemas.rules import Resolved
from orderpoint.schemas.tables.cells import FAULT, PADDING, Cells, upgraded
from orderpoint.schemas.tables.formulas import unescape
from orderpoint.schemas.tables.number_formats import shown

IDS = ("sku", "location")
_DEMAND_FIELDS = (*DEMAND, *DEMAND_STD, *SHAPE.values())


class ChunkItems(NamedTuple):
    items: Items  # one for each row; only those in `valid` mean anything
    ids: dict[str, pl.Series]
    values: dict[str, Floats]  # by field, with the defaults: what the items were made from
    faults: Faults  # a row that could not be split has none here: its cause is in the cells' FAULT
    valid: NDArray[np.intp]  # places in the chunk


def read_items(cells: pl.DataFrame, guide: ReadingGuide, supplied: Mapping[str, Floats] | None = None) -> ChunkItems:
    """`supplied` is a forecast, by field. A row for which it gives demand takes none from its cells or defaults."""
    cells, count = upgraded(cells), len(cells)
    ids = read_ids(cells, guide)
    own: dict[str, Floats] = {}
    faults: Faults = []
    for field, position in guide.columns.items():
        if field in IDS:
            too_long = (ids[field].str.len_chars() > MAX_TEXT).fill_null(False).to_numpy()
            faults.append((too_long, Fault(field, "too_long", TEXT_MESSAGE)))
        else:
            how = guide.decimals.get(field), guide.scales.get(field, "as_typed")
            own[field], found = read_cells(Cells.of(cells, position), FIELDS[field], *how)
            faults += found
    values = with_defaults(own, guide.defaults, count)
    if supplied:
        values, faults = _with_forecast(values, faults, supplied, count)
    with np.errstate(all="ignore"):
        resolved = Resolved(values)
        items = resolved.items(count)
    faults += resolved.faults
    if fault := unit_cost_fault(guide.aim):
        faults.append((np.isnan(values.get("unit_cost", np.full(count, np.nan))), fault))
    unsplit = cells[FAULT].is_not_null().to_numpy()
    faults = [(rows & ~unsplit, fault) for rows, fault in faults]
    valid = np.flatnonzero(~np.any([unsplit, *(rows for rows, _ in faults)], axis=0))
    return ChunkItems(items, ids, values, faults, valid)


def _with_forecast(
    values: dict[str, Floats], faults: Faults, supplied: Mapping[str, Floats], count: int
) -> tuple[dict[str, Floats], Faults]:
    forecast = np.zeros(count, dtype=bool)
    for field in supplied.keys() & _DEMAND_FIELDS:
        forecast |= ~np.isnan(supplied[field])
    values = values | {field: np.where(forecast, np.nan, values[field]) for field in values.keys() & _DEMAND_FIELDS}
    values |= {field: np.where(np.isnan(new), values.get(field, np.nan), new) for field, new in supplied.items()}
    return values, [(rows & ~forecast if fault.field in _DEMAND_FIELDS else rows, fault) for rows, fault in faults]


def as_typed(cells: Cells, kind: str) -> Cells:
    """Cells without what a file of this kind put around them."""
    if kind == "json":
        return cells
    text = cells.text.str.strip_chars(PADDING)
    if kind == "text":
        text = unescape(text)
    return cells.with_text(text.set(text.eq_missing(""), None))


def as_id(cells: Cells, kind: str) -> pl.Series:
    """As the sender sees them."""
    return shown(as_typed(cells, kind))


def read_ids(cells: pl.DataFrame, guide: ReadingGuide) -> dict[str, pl.Series]:
    ids = {}
    for field in IDS:
        column = pl.Series(dtype=pl.String).clear(len(cells))
        if field in guide.columns:
            column = as_id(Cells.of(cells, guide.columns[field]), guide.kind)
        ids[field] = column.fill_null(guide.defaults[field]) if field in guide.defaults else column
    return ids
