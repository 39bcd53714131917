"""A row's warnings and errors, as text for one cell each."""

from collections.abc import Callable

import polars as pl

from orderpoint.engine.warnings import warning_codes

_LONGEST_VALUE = 100


def as_text(rows: pl.DataFrame) -> pl.DataFrame:
    """Return the rows with their warnings and errors as text, in place of the stored bits and lists."""
    if "warnings" in rows:
        rows = rows.with_columns(warnings_as_text(rows["warnings"], str, "; "))
    return rows.with_columns(errors_as_text(rows["errors"])) if "errors" in rows else rows


def warnings_as_text(warnings: pl.Series, wording: Callable[[str], str], between: str) -> pl.Series:
    """Return each row's warnings as one text. `wording` gives the words for a code, and `between` separates them."""
    distinct = warnings.unique().sort()
    texts = [between.join(map(wording, warning_codes(bits))) or None for bits in distinct]
    return pl.Series(warnings.name, texts, pl.String).gather(distinct.search_sorted(warnings))


def errors_as_text(errors: pl.Series, *, with_headers: bool = False) -> pl.Series:
    """Return each row's errors as one text: for each, the field, the cell's value, the message and the code."""
    if errors.null_count() == len(errors):
        return pl.Series(errors.name, dtype=pl.String).clear(len(errors))
    member = pl.element().struct.field
    header = " (" + member("column").str.slice(0, _LONGEST_VALUE) + ")"
    value = " = " + member("value").str.slice(0, _LONGEST_VALUE).replace("", None)
    rest = (value, pl.lit(": "), member("message"), " [" + member("code") + "]")
    line = pl.concat_str(member("field"), *([header] if with_headers else []), *rest, ignore_nulls=True)
    return errors.list.eval(line).list.join("; ")
