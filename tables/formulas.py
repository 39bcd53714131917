"""Keeps a spreadsheet from running a user's text as a formula when it opens a CSV that we wrote."""

import polars as pl

from orderpoint.tables.numbers import concatenated

# Text that already starts with apostrophes gets one more, so that `unescape` restores it exactly.
_FORMULA = r"'*\s*[=+\-@\t\r＝＋－＠]"
_NUMBER = r"^[+-]?[0-9]+(?:[.,][0-9]+)?$"


def escape(text: pl.Expr, *, spare_numbers: bool = False) -> pl.Expr:
    """Put an apostrophe before text that starts like a formula. With `spare_numbers`, a number such as -5 gets none."""
    risky = text.str.contains(f"^{_FORMULA}")
    if spare_numbers:
        risky &= ~text.str.contains(_NUMBER)
    return pl.when(risky).then("'" + text).otherwise(text)


def unescape(text: pl.Series) -> pl.Series:
    """Undo `escape`. Also turn ="007", which programs write to keep leading zeros, into 007."""
    everything = concatenated(text)
    if "'" not in everything and '="' not in everything:
        return text
    return text.str.replace(r'^="([\w ./,:-]*)"$', "${1}").str.replace(f"^'({_FORMULA})", "${1}")
