"""Converts the figures that a file gives in another unit, or with another meaning, than their field has."""

from collections.abc import Mapping

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.erps.erp import Conversion
from orderpoint.schemas.checking import INVALID
from orderpoint.schemas.fields import CURRENT, DAYS_IN

_QUANTITY, _POINT = CURRENT


def converted(figures: Mapping[str, Floats], conversions: Mapping[str, Conversion], whole: Mask) -> dict[str, Floats]:
    """Return the file's figures, by field, with the conversions applied. `whole` marks the rows in whole units.

    An ERP that orders below a minimum of 10, and up to a maximum of 50, has r = 9 and Q = 41:

    >>> levels = {"current_reorder_point": np.array([10.0]), "current_order_quantity": np.array([50.0])}
    >>> rules = {"current_reorder_point": "orders_below", "current_order_quantity": "orders_up_to"}
    >>> converted(levels, rules, np.array([True]))
    {'current_reorder_point': array([9.]), 'current_order_quantity': array([41.])}
    """
    values = dict(figures)
    for field, conversion in conversions.items():
        if conversion in DAYS_IN:
            values[field] = figures[field] * (365 / DAYS_IN[conversion])
    if conversions.get(_POINT) == "orders_below":
        values[_POINT] = np.where(whole, np.ceil(figures[_POINT]) - 1, figures[_POINT])
    if conversions.get(_QUANTITY) == "orders_up_to" and _POINT in figures:
        with np.errstate(invalid="ignore"):
            # With a maximum under the minimum, the ERP orders up to the minimum.
            quantity = np.maximum(figures[_QUANTITY], figures[_POINT]) - values[_POINT]
        values[_QUANTITY] = np.where(figures[_POINT] == INVALID, figures[_QUANTITY], quantity)
    return values
