"""Which rows a default from the query goes to."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.schemas.fields import (
    DEMAND,
    DEMAND_STD,
    FIELDS,
    LEAD_TIME,
    LEAD_TIME_STD,
    REVIEW,
    SHAPE,
    STOCKOUT_COST,
    TARGET,
)

# A row that gives any field on the right takes no default for those on the left.
_ALTERNATIVES = [
    (DEMAND, DEMAND),
    ((*LEAD_TIME, SHAPE["mean"]), (*LEAD_TIME, SHAPE["mean"])),
    (DEMAND_STD, (*DEMAND_STD, SHAPE["std"])),
    (LEAD_TIME_STD, (*LEAD_TIME_STD, SHAPE["std"])),
    ((SHAPE["std"],), (*DEMAND_STD, *LEAD_TIME_STD)),
    (REVIEW, REVIEW),
    (STOCKOUT_COST + TARGET, STOCKOUT_COST + TARGET),
]
_RIVALS = {field: rivals for fields, rivals in _ALTERNATIVES for field in fields}


def with_defaults(own: Mapping[str, Floats], defaults: Mapping[str, Any], count: int) -> dict[str, Floats]:
    def gives(*fields: str) -> Mask:
        given = np.zeros(count, dtype=bool)
        for name in own.keys() & fields:
            given |= ~np.isnan(own[name])
        return given

    values = dict(own)
    idle = np.any([own[name] == 0 for name in DEMAND if name in own], axis=0)
    for field, default in defaults.items():
        if FIELDS[field].kind in ("text", "breaks"):
            continue
        settled = gives(field, *_RIVALS.get(field, ()))
        if field == "holding_cost":
            pair = [gives(name) | (name in defaults) for name in ("unit_cost", "holding_rate")]
            settled = settled | (gives("unit_cost", "holding_rate") & pair[0] & pair[1])
        # A row with no demand has none in its lead time either.
        value = np.where(idle, 0.0, default) if field in SHAPE.values() else default
        values[field] = np.where(settled, own.get(field, np.nan), value)
    return values
