"""Reads a column of cells as one field's values. `schemas/strict.py` applies the same rules to a single item."""

from typing import Literal

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.ingest.columns.units import unit_of
from orderpoint.ingest.vocabulary import CATALOGUE_FLAGS
from orderpoint.messages.errors import Fault
from orderpoint.messages.message import say
from orderpoint.schemas.checking import INVALID
from orderpoint.schemas.fields import FLAG_MESSAGE, MAX_TEXT, NUMBER_MESSAGE, SIZE_MESSAGE, TARGET, TEXT_MESSAGE, Field
from orderpoint.schemas.strict import has_extreme_magnitude, is_out_of_range
from orderpoint.tables.cells import PADDING, UNCALCULATED, Cells, CellType
from orderpoint.tables.formulas import unescape
from orderpoint.tables.number_formats import are_percentages, displayed_text
from orderpoint.tables.numbers import NOT_GIVEN, SHARE, is_ambiguous, parse_numbers

# Each fault, with a mask of the rows that have it.
Faults = list[tuple[Mask, Fault]]
# How to read a rate or a service target that has no % sign. These names are stored in a job's ReadingGuide.
#   as_typed            as a fraction, except that a service target of 50 or more is a percentage
#   percent_above_one   as a percentage if it is above 1
#   doubt_above_one     as a fraction, and a value above 1 is refused as ambiguous
#   doubt_up_to_one     as a percentage, and a value above 0 and up to 1 is refused as ambiguous
Scale = Literal["as_typed", "percent_above_one", "doubt_above_one", "doubt_up_to_one"]
# A mask of the rows that fail a check, and the code and message of their fault.
_Checks = list[tuple[Mask, str, str]]

_FLAGS = {word: float(truth) for word, truth in CATALOGUE_FLAGS.items()}
_SPELLINGS = {"gaussian": "normal", "negbin": "negativebinomial"}


def read_cells(cells: Cells, field: Field, decimal: str | None, scale: Scale = "as_typed") -> tuple[Floats, Faults]:
    """Read a column of numbers, flags or choices. `decimal` is the column's decimal mark, or None if it has both.

    Returns:
        The values, and the first fault of each bad cell. A flag is 1 or 0, and a choice is its position among the
        field's choices. A value is NaN where the cell is empty, and INVALID where it has a fault.

    >>> cells = Cells(pl.Series(["1.234,50 €", "", "free"]))
    >>> values, faults = read_cells(cells, Field("order_cost", "The cost of one order."), decimal=",")
    >>> values[:2].tolist(), [(rows.tolist(), fault.message) for rows, fault in faults]
    ([1234.5, nan], [([False, False, True], 'Must be a number.')])
    """
    if field.kind == "number":
        values, checks = _read_numbers(cells, field, decimal, scale)
    else:
        values, checks = _read_words(cells.text, field)
    checks = [*_type_checks(cells, field), *checks]
    faults: Faults = []
    reported = np.zeros(len(cells), dtype=bool)
    for rows, code, message in checks:
        if (rows := rows & ~reported).any():
            faults.append((rows, Fault(field.name, code, message)))
            reported |= rows
    return np.where(reported, INVALID, values + 0.0), faults  # adding 0.0 turns -0.0 into 0.0


def _type_checks(cells: Cells, field: Field) -> _Checks:
    """Return the checks of a workbook's cell types, which find errors such as #REF!, and dates in place of numbers."""
    if cells.types is None:
        return []
    errors = cells.are(CellType.ERROR)
    causes = [(errors & cells.text.eq_missing(UNCALCULATED), "cell_not_calculated"), (errors, "cell_has_sheet_error")]
    if field.kind == "number":
        causes.append((cells.are(CellType.DATE), "cell_is_date"))
    code = "invalid_choice" if field.choices else "invalid_type"
    return [(rows.to_numpy(), code, say(cause)) for rows, cause in causes]


def _read_numbers(cells: Cells, field: Field, decimal: str | None, scale: Scale) -> tuple[Floats, _Checks]:
    unit = unit_of(field.name)
    numbers = parse_numbers(cells, unit, decimal)
    values = numbers.to_numpy()
    checks: _Checks = []
    if decimal is None:
        checks.append((is_ambiguous(cells, unit).to_numpy(), "ambiguous_number", say("cell_mark_unclear")))
    unread = np.isnan(values)
    if numbers.has_nulls():
        unread &= numbers.is_not_null().to_numpy()
    if unit != SHARE and (cells.formats is not None or unread.any()):
        message = say("cost_is_percentage" if field.name == "holding_cost" else "cell_is_percentage")
        checks.append((are_percentages(cells).to_numpy(), "invalid_type", message))
    checks.append((unread, "invalid_type", NUMBER_MESSAGE))

    if scale != "as_typed" or field.name in TARGET:
        without_sign = ~are_percentages(cells).to_numpy()
        # These two lines are the table above `Scale`. Under a header with no % sign, a target of 1.65 is more likely a
        # safety factor than a percentage.
        percent = {"as_typed": values >= 50, "doubt_above_one": False}.get(scale, values > 1)
        ambiguous = {"doubt_above_one": values > 1, "doubt_up_to_one": (values > 0) & (values <= 1)}.get(scale, False)
        checks.append((without_sign & ambiguous, "ambiguous_number", say("cell_rate_unclear")))
        if (percent := without_sign & percent).any():
            values = np.where(percent, parse_numbers(cells, unit, decimal, hundredths=True).to_numpy(), values)
    checks.append((is_out_of_range(values, field.range), "out_of_range", field.range.message))
    checks.append((has_extreme_magnitude(values), "out_of_range", SIZE_MESSAGE))
    return values, checks


def _read_words(cells: pl.Series, field: Field) -> tuple[Floats, _Checks]:
    known = {name.replace("_", ""): float(position) for position, name in enumerate(field.choices)} or _FLAGS
    # A column has few distinct words, so only those are interpreted.
    distinct = cells.unique().drop_nulls()
    words = distinct.str.normalize("NFKC").str.strip_chars(PADDING).str.to_lowercase()
    normalised = words.str.replace_all(r"([a-z])[\s_-]+", "${1}").str.replace(r"\.0?$", "").replace(_SPELLINGS)
    meanings = normalised.replace_strict(known, default=INVALID, return_dtype=pl.Float64)
    meanings = meanings.scatter(words.is_in(NOT_GIVEN).arg_true(), None)
    values = cells.replace_strict(distinct, meanings, default=None, return_dtype=pl.Float64).to_numpy()
    code, message = ("invalid_choice", field.choice_message) if field.choices else ("invalid_type", FLAG_MESSAGE)
    return values, [(values == INVALID, code, message)]


def as_typed(cells: Cells, file_kind: str) -> Cells:
    """Return the cells as the sender typed them, without padding or escapes. `file_kind` is the `Table.kind`."""
    if file_kind == "json":
        return cells
    text = cells.text.str.strip_chars(PADDING)
    if file_kind == "text":
        text = unescape(text)
    return cells.with_text(text.set(text.eq_missing(""), None))


def as_id(cells: Cells, file_kind: str) -> pl.Series:
    """Return the cells as the text that their sender sees: a number that a sheet shows as 007 stays "007"."""
    return displayed_text(as_typed(cells, file_kind))


def text_faults(field: str, cells: Cells, text: pl.Series, file_kind: str) -> Faults:
    """Return the faults of a column of ids, given its `cells` and their `text` from `as_id`."""
    faults: Faults = []
    if (text.str.len_bytes() > MAX_TEXT).any():  # quicker than counting characters
        too_long = (text.str.len_chars() > MAX_TEXT).fill_null(False)
        faults.append((too_long.to_numpy(), Fault(field, "too_long", TEXT_MESSAGE)))
    if file_kind == "workbook":
        uncalculated = cells.text.eq_missing(UNCALCULATED)
        faults.append((uncalculated.to_numpy(), Fault(field, "invalid_type", say("cell_not_calculated"))))
    return faults


def read_parameter(text: str, field: Field) -> tuple[float | None, list[Fault]]:
    """Read a query parameter as if it were a cell of this field. Return its value, or None if empty, and its faults."""
    if not text:
        return None, []
    values, faults = read_cells(Cells(pl.Series([text])), field, None if "," in text else ".")
    return None if np.isnan(values[0]) else float(values[0]), [fault for _, fault in faults]
