"""Figures that a file gives in other terms than the field's."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.schemas.checking import BAD
from orderpoint.schemas.fields import CURRENT, DAYS_IN
from orderpoint.tables.cells import Cells, CellType, number_texts

# A cost for each month, week or day; a lead time such as 2W; the level below which an ERP orders, and up to which.
Conversion = Literal["monthly", "weekly", "daily", "date_formula", "orders_below", "orders_up_to"]

_FORMULA_DAYS = {"D": 1.0, "W": 7.0, "M": 365 / 12, "Q": 365 / 4, "Y": 365.0}
_QUANTITY, _POINT = CURRENT


def formulas_as_days(cells: Cells) -> Cells:
    """Business Central's 14D, 2W or 1M+10D. Any other cell is left as it is."""
    text = cells.text.str.to_uppercase().str.replace_all(r"[<>\s]", "")
    is_formula = text.str.contains(r"^\+?[0-9]{1,6}[DWMQY](\+[0-9]{1,6}[DWMQY])*$").fill_null(False)
    term = pl.element()
    days = term.str.head(-1).cast(pl.Float64) * term.str.tail(1).replace_strict(_FORMULA_DAYS, return_dtype=pl.Float64)
    total = text.str.extract_all("[0-9]{1,6}[DWMQY]").list.eval(days).list.sum()
    types = pl.lit(None if cells.types is None else cells.types, pl.UInt8)
    converted = pl.DataFrame({"is_formula": is_formula, "days": total, "text": cells.text}).select(
        text=pl.when("is_formula").then(number_texts(pl.col("days"))).otherwise("text"),
        types=pl.when("is_formula").then(pl.lit(CellType.NUMBER.value, pl.UInt8)).otherwise(types),
    )
    return Cells(converted["text"], converted["types"], cells.formats)


def converted(own: Mapping[str, Floats], conversions: Mapping[str, Conversion], whole: Mask) -> dict[str, Floats]:
    values = dict(own)
    for field, conversion in conversions.items():
        if conversion in DAYS_IN:
            values[field] = own[field] * (365 / DAYS_IN[conversion])
    if conversions.get(_POINT) == "orders_below":
        values[_POINT] = np.where(whole, np.ceil(own[_POINT]) - 1, own[_POINT])
    if conversions.get(_QUANTITY) == "orders_up_to" and _POINT in own:
        with np.errstate(invalid="ignore"):
            # With a maximum under the minimum, the ERP orders up to the minimum.
            quantity = np.maximum(own[_QUANTITY], own[_POINT]) - values[_POINT]
        values[_QUANTITY] = np.where(own[_POINT] == BAD, own[_QUANTITY], quantity)
    return values
