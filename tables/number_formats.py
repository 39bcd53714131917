"""Interprets a spreadsheet's number formats, which tell whether a number is a date, a percentage or an id.

A format is given by its code, such as `0.00%` or `yyyy-mm-dd`.
"""

import re
from functools import lru_cache
from typing import Literal

import polars as pl

from orderpoint.tables.cells import Cells, CellType

FormatKind = Literal["number", "percentage", "date", "time"]

# The built-in formats, which a workbook refers to by number. Only those that affect reading are listed. The dates
# from 27 on are East Asian.
BUILT_IN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 22: "yyyy-mm-dd h:mm"}
BUILT_IN |= dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd")
BUILT_IN |= dict.fromkeys([*range(18, 22), *range(32, 36), 45, 46, 47], "h:mm:ss")
_LONGEST_CODE = 255
# Quoted text, an escaped character, a space as wide as a character, a colour or a locale, or any one character.
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)


def _tokens(code: str) -> list[str]:
    """Return the tokens of the code's first section, which is the one for positive numbers."""
    tokens = _TOKEN.findall(code[:_LONGEST_CODE])
    return tokens[: tokens.index(";")] if ";" in tokens else tokens


@lru_cache(1024)
def format_kind(code: str) -> FormatKind:
    """Return whether a format displays a plain number, a percentage, a date or a time."""
    tokens = {token.lower() for token in _tokens(code)}
    if tokens & {"h", "s", "[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]"} and not tokens & {"d", "y"}:
        return "time"
    # Beside a digit placeholder, d, m or y is a unit that somebody did not put in quotes, as in 0 m.
    if tokens & {"d", "m", "y"} and (":" in tokens or not tokens & {"0", "#"}):
        return "date"
    return "percentage" if "%" in tokens else "number"


def padded_digits(code: str) -> int:
    """Return the number of digits in a format such as 00000, which only keeps leading zeros, or 0 for any other.

    The author of such a cell thinks of it as text.
    """
    tokens = _tokens(code)
    return len(tokens) if 1 < len(tokens) <= 40 and set(tokens) == {"0"} else 0


def _are_of_kind(formats: pl.Series, wanted: FormatKind) -> pl.Series:
    codes = [code for code in formats.unique().drop_nulls() if format_kind(code) == wanted]
    return formats.is_in(codes).fill_null(False)


def are_percentages(cells: Cells) -> pl.Series:
    """Return whether each cell displays a per cent sign, in its text or by its format."""
    has_sign = cells.text.str.contains("[%％]").fill_null(False)
    if cells.formats is None:
        return has_sign
    return has_sign | (_are_of_kind(cells.formats, "percentage") & cells.are(CellType.NUMBER))


def displayed_text(cells: Cells) -> pl.Series:
    """Return ids as their number formats display them, such as 417 as 00417, 1234 as 001-234, or 12.1 as 12.10."""
    if cells.formats is None:
        return cells.text
    formatted = cells.are(CellType.NUMBER) & cells.formats.is_not_null()
    if not formatted.any():
        return cells.text
    pairs = zip(cells.text.filter(formatted), cells.formats.filter(formatted), strict=True)
    return cells.text.clone().scatter(formatted.arg_true(), [_displayed_number(number, code) for number, code in pairs])


def _displayed_number(number: str, code: str) -> str:
    whole, _, fraction = number.partition(".")
    layout = _split_at_point(code)
    if layout is None or not (whole + fraction).isdigit():
        return number
    before, after = layout
    # A format that rounds could make two different ids the same.
    if len(fraction) > sum(token in ("0", "#") for token in after):
        return number
    left = "".join(reversed(_fill_placeholders(before[::-1], whole.lstrip("0")[::-1], backwards=True)))
    right = "".join(_fill_placeholders(after, fraction))
    return (f"{left}.{right}" if right else left).strip() or number


@lru_cache(1024)
def _split_at_point(code: str) -> tuple[list[str], list[str]] | None:
    """Return the tokens before and after the decimal point.

    Returns None for a format of amounts, such as money, since what it displays depends on the locale.
    """
    tokens = [token for token in _tokens(code) if token[0] not in "_*" and not re.match(r"\[[A-Za-z]|\[\$-", token)]
    amounts = any(token in ",%/?Ee@$€£¥" or token[0] == "[" for token in tokens)
    if amounts or tokens.count(".") > 1 or not {"0", "#"} & set(tokens):
        return None
    point = tokens.index(".") if "." in tokens else len(tokens)
    return tokens[:point], tokens[point + 1 :]


def _fill_placeholders(tokens: list[str], digits: str, *, backwards: bool = False) -> list[str]:
    """Return the text of each token. Each placeholder takes one digit, and the last takes all that are left."""
    places = sum(token in ("0", "#") for token in tokens)
    parts = []
    for token in tokens:
        if token not in ("0", "#"):
            parts.append(token[1:] if token[0] == "\\" else token.strip('"'))
            continue
        places -= 1
        taken, digits = (digits[:1], digits[1:]) if places else (digits, "")
        parts.append((taken[::-1] if backwards else taken) or token.strip("#"))
    return parts if not digits else [*parts, digits[::-1] if backwards else digits]
