"""Drops the cells of a row's optional columns, where the row fails with them and can be solved without them."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.ingest.columns.field_values import Faults
from orderpoint.schemas.fields import CURRENT

Dropped = dict[str, Mask]  # by field, the rows whose cell is dropped


def without_cells(
    own: Mapping[str, Floats], faults: Faults, dropped: Dropped, price: Floats | None
) -> tuple[dict[str, Floats], Faults]:
    """Return the rows' values and faults without the dropped cells. A dropped unit cost is replaced by the `price`."""
    kept = dict(own)
    for field, rows in dropped.items():
        kept[field] = own[field].copy()
        kept[field][rows] = price[rows] if field == "unit_cost" and price is not None else np.nan
    return kept, [(rows & ~dropped[fault.field] if fault.field in dropped else rows, fault) for rows, fault in faults]


def cells_to_drop(
    optional: Sequence[str], already: Dropped, count: int, faults_without: Callable[[Dropped], Faults]
) -> Dropped:
    """Return the cells to drop from `count` rows, including those `already` dropped.

    A failing row is tried first without the optional cells that its faults name, and then without all its optional
    cells. If it fails either way, it keeps its cells and its faults. `faults_without` gives the faults of a trial.
    """
    none = np.zeros(count, dtype=bool)

    def at_fault(faults: Faults, fields: Sequence[str] = ()) -> Mask:
        chosen = (rows for rows, fault in faults if not fields or fault.field in fields)
        return reduce(np.logical_or, chosen, none)

    dropped = dict.fromkeys(optional, none) | already
    faults = faults_without(dropped)
    failing = at_fault(faults)
    named = {field: at_fault(faults, CURRENT if field in CURRENT else [field]) for field in optional}
    for trial in (named, dict.fromkeys(optional, failing)):
        if failing.any():
            tried = dropped | {field: dropped[field] | trial[field] for field in optional}
            saved = failing & ~at_fault(faults_without(tried))
            dropped = {field: np.where(saved, tried[field], rows) for field, rows in dropped.items()}
            failing = failing & ~saved
    return dropped
