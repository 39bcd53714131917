"""Keeps a spreadsheet from running a user's text in our CSV as a formula."""

import polars as pl

from orderpoint.tables.numbers import run_together

# Text that already starts with apostrophes gets one more, so that it too comes back as it was.
_FORMULA = r"'*\s*[=+\-@\t\r＝＋－＠]"
_NUMBER = r"^[+-]?[0-9]+(?:[.,][0-9]+)?$"


def escape(text: pl.Expr, *, spare_numbers: bool = False) -> pl.Expr:
    risky = text.str.contains(f"^{_FORMULA}")
    if spare_numbers:
        risky &= ~text.str.contains(_NUMBER)
    return pl.when(risky).then("'" + text).otherwise(text)


def unescape(text: pl.Series) -> pl.Series:
    """Also unwraps ="007", which other programs write to keep leading zeros."""
    everything = run_together(text)
    if "'" not in everything and '="' not in everything:
        return text
    return text.str.replace(r'^="([\w ./,:-]*)"$', "${1}").str.replace(f"^'({_FORMULA})", "${1}")
