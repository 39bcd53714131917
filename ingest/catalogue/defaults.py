"""Fills the gaps in a catalogue's rows with the defaults that the query gives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.schemas.fields import (
    DEMAND,
    DEMAND_STD,
    FIELDS,
    LEAD_TIME,
    LEAD_TIME_DEMAND,
    LEAD_TIME_STD,
    REVIEW,
    STOCKOUT_COST,
    TARGET,
)

# A row that gives any field on the right takes no default for those on the left.
_ALTERNATIVES = [
    (DEMAND, DEMAND),
    ((*LEAD_TIME, LEAD_TIME_DEMAND["mean"]), (*LEAD_TIME, LEAD_TIME_DEMAND["mean"])),
    (DEMAND_STD, (*DEMAND_STD, LEAD_TIME_DEMAND["std"])),
    (LEAD_TIME_STD, (*LEAD_TIME_STD, LEAD_TIME_DEMAND["std"])),
    ((LEAD_TIME_DEMAND["std"],), (*DEMAND_STD, *LEAD_TIME_STD)),
    (REVIEW, REVIEW),
    (STOCKOUT_COST + TARGET, STOCKOUT_COST + TARGET),
]
_OVERRIDDEN_BY = {field: others for fields, others in _ALTERNATIVES for field in fields}


def with_defaults(own: Mapping[str, Floats], defaults: Mapping[str, Any], count: int) -> dict[str, Floats]:
    """Return the `own` values of `count` rows by field, with a default wherever a row has NaN and gives no alternative.

    A row's own daily demand, for example, keeps out a default for weekly demand.
    """

    def gives(*fields: str) -> Mask:
        given = np.zeros(count, dtype=bool)
        for name in own.keys() & fields:
            given |= ~np.isnan(own[name])
        return given

    values = dict(own)
    no_demand = np.any([own[name] == 0 for name in DEMAND if name in own], axis=0)
    for field, default in defaults.items():
        if FIELDS[field].kind in ("text", "breaks"):
            continue
        needs_no_default = gives(field, *_OVERRIDDEN_BY.get(field, ()))
        if field == "holding_cost":
            # A row's own unit cost or holding rate also wins, if the other of the two is known.
            has_cost, has_rate = (gives(name) | (name in defaults) for name in ("unit_cost", "holding_rate"))
            needs_no_default = needs_no_default | (gives("unit_cost", "holding_rate") & has_cost & has_rate)
        # A row with no demand has none in its lead time either.
        value = np.where(no_demand, 0.0, default) if field in LEAD_TIME_DEMAND.values() else default
        values[field] = np.where(needs_no_default, own.get(field, np.nan), value)
    return values
