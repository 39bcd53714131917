"""Each field's own rule, for a column of cells. `strict.py` applies the same rules to one item."""

from typing import Literal

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.ingest.columns.units import unit_of
from orderpoint.messages.errors import Fault
from orderpoint.schemas.fields import FLAG_MESSAGE, NUMBER_MESSAGE, SIZE_MESSAGE, TARGET, Field
from orderpoint.schemas.rules import BAD
from orderpoint.schemas.strict import badly_sized, outside
from orderpoint.tables.cells import PADDING, UNCALCULATED, Cells, CellType
from orderpoint.tables.number_formats import are_percentages
from orderpoint.tables.numbers import NOT_GIVEN, SHARE, is_open, parse_numbers

Faults = list[tuple[Mask, Fault]]
# How a share with no % sign is read. With "doubt_up_to_one", one above 1 is a percentage.
Scale = Literal["as_typed", "percent_above_one", "doubt_above_one", "doubt_up_to_one"]

_FLAGS = dict.fromkeys(["true", "yes", "y", "t", "1"], 1.0) | dict.fromkeys(["false", "no", "n", "f", "0"], 0.0)
_FLAGS |= dict.fromkeys(["ja", "wahr", "oui", "vrai", "sí", "si", "verdadero", "sim", "verdadeiro"], 1.0)
_FLAGS |= dict.fromkeys(["nein", "falsch", "non", "faux", "falso", "não", "nao"], 0.0)
_SPELLINGS = {"gaussian": "normal", "negbin": "negativebinomial"}
_OPEN_NUMBER = "The column has both decimal points and decimal commas, so this could be either number. Send decimal."
_OPEN_RATE = "The column has rates both above and below 1, so this could be a percentage or not. Write it as 25%."
UNCALCULATED_MESSAGE = "The formula was saved without its value. Open the workbook, recalculate it, and save it."
_SHEET_ERROR = "The cell holds a spreadsheet's error in place of a value. Mend its formula."
_DATE = "Must be a number, and the cell is formatted as a date."
_PERCENTAGE = "Must be a number, not a percentage."
_PERCENT_COST = "Must be money, not a percentage. If the column is a rate, name it with column.holding_rate."


def read_cells(cells: Cells, field: Field, decimal: str | None, scale: Scale = "as_typed") -> tuple[Floats, Faults]:
    """The values as the rules take them, NaN where not given and BAD where at fault, and the faults."""
    if field.kind == "number":
        values, checks = _numbers(cells, field, decimal, scale)
    else:
        values, checks = _words(cells.text, field)
    checks = [*_type_checks(cells, field), *checks]
    faults: Faults = []
    reported = np.zeros(len(cells), dtype=bool)
    for rows, code, message in checks:
        if (rows := rows & ~reported).any():
            faults.append((rows, Fault(field.name, code, message)))
            reported |= rows
    return np.where(reported, BAD, values + 0.0), faults


def _type_checks(cells: Cells, field: Field) -> list[tuple[Mask, str, str]]:
    if cells.types is None:
        return []
    errors = cells.are(CellType.ERROR)
    causes = [(errors & cells.text.eq_missing(UNCALCULATED), UNCALCULATED_MESSAGE), (errors, _SHEET_ERROR)]
    if field.kind == "number":
        causes.append((cells.are(CellType.DATE), _DATE))
    code = "invalid_choice" if field.choices else "invalid_type"
    return [(rows.to_numpy(), code, message) for rows, message in causes]


def _numbers(
    cells: Cells, field: Field, decimal: str | None, scale: Scale
) -> tuple[Floats, list[tuple[Mask, str, str]]]:
    unit = unit_of(field.name)
    numbers = parse_numbers(cells, unit, decimal)
    values = numbers.to_numpy()
    checks = []
    if decimal is None:
        checks.append((is_open(cells, unit).to_numpy(), "ambiguous_number", _OPEN_NUMBER))
    unread = np.isnan(values)
    if numbers.has_nulls():
        unread &= numbers.is_not_null().to_numpy()
    if unit != SHARE and (cells.formats is not None or unread.any()):
        message = _PERCENT_COST if field.name == "holding_cost" else _PERCENTAGE
        checks.append((are_percentages(cells).to_numpy(), "invalid_type", message))
    checks.append((unread, "invalid_type", NUMBER_MESSAGE))

    if scale != "as_typed" or field.name in TARGET:
        unsigned = ~are_percentages(cells).to_numpy()
        # Under a plain header, a target of 1.65 is more likely a safety factor than a percentage.
        percent = {"as_typed": values >= 50, "doubt_above_one": False}.get(scale, values > 1)
        doubt = {"doubt_above_one": values > 1, "doubt_up_to_one": (values > 0) & (values <= 1)}.get(scale, False)
        checks.append((unsigned & doubt, "ambiguous_number", _OPEN_RATE))
        if (percent := unsigned & percent).any():
            values = np.where(percent, parse_numbers(cells, unit, decimal, hundredths=True).to_numpy(), values)
    checks.append((outside(values, field.range), "out_of_range", field.range.message))
    checks.append((badly_sized(values), "out_of_range", SIZE_MESSAGE))
    return values, checks


def _words(cells: pl.Series, field: Field) -> tuple[Floats, list[tuple[Mask, str, str]]]:
    known = {name.replace("_", ""): float(position) for position, name in enumerate(field.choices)} or _FLAGS
    distinct = cells.unique().drop_nulls()
    words = distinct.str.normalize("NFKC").str.strip_chars(PADDING).str.to_lowercase()
    squashed = words.str.replace_all(r"([a-z])[\s_-]+", "${1}").str.replace(r"\.0?$", "").replace(_SPELLINGS)
    meanings = squashed.replace_strict(known, default=BAD, return_dtype=pl.Float64)
    meanings = meanings.scatter(words.is_in(NOT_GIVEN).arg_true(), None)
    values = cells.replace_strict(distinct, meanings, default=None, return_dtype=pl.Float64).to_numpy()
    code, message = ("invalid_choice", field.choice_message) if field.choices else ("invalid_type", FLAG_MESSAGE)
    return values, [(values == BAD, code, message)]
