"""What a spreadsheet's number format says about a cell: that it is a date, a percentage, or an id."""

import re
from functools import lru_cache
from typing import Literal

import polars as pl

from orderpoint.tables.cells import Cells, CellType

Meaning = Literal["number", "percentage", "date", "time"]

# The formats that a workbook names by number alone, where they bear on reading. Those from 27 are East Asian dates.
BUILT_IN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 22: "yyyy-mm-dd h:mm"}
BUILT_IN |= dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd")
BUILT_IN |= dict.fromkeys([*range(18, 22), *range(32, 36), 45, 46, 47], "h:mm:ss")
_LONGEST_CODE = 255
# Quoted text, an escaped character, a space as wide as a character, a colour or a locale, or any one character.
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)


def _tokens(code: str) -> list[str]:
    """Those of the first section, which is for positive numbers."""
    tokens = _TOKEN.findall(code[:_LONGEST_CODE])
    return tokens[: tokens.index(";")] if ";" in tokens else tokens


@lru_cache(1024)
def meaning(code: str) -> Meaning:
    tokens = {token.lower() for token in _tokens(code)}
    if tokens & {"h", "s", "[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]"} and not tokens & {"d", "y"}:
        return "time"
    # Beside a digit, such a letter is a unit that somebody did not quote.
    if tokens & {"d", "m", "y"} and (":" in tokens or not tokens & {"0", "#"}):
        return "date"
    return "percentage" if "%" in tokens else "number"


def padded_digits(code: str) -> int:
    """The number of digits, if the format is only there to keep leading zeros. Such a cell is text to its owner."""
    tokens = _tokens(code)
    return len(tokens) if 1 < len(tokens) <= 40 and set(tokens) == {"0"} else 0


def _with_meaning(formats: pl.Series, wanted: Meaning) -> pl.Series:
    codes = [code for code in formats.unique().drop_nulls() if meaning(code) == wanted]
    return formats.is_in(codes).fill_null(False)


def are_percentages(cells: Cells) -> pl.Series:
    """Whether each cell shows a per cent sign, in its text or by its format."""
    signed = cells.text.str.contains("[%％]").fill_null(False)
    if cells.formats is None:
        return signed
    return signed | (_with_meaning(cells.formats, "percentage") & cells.are(CellType.NUMBER))


def shown(cells: Cells) -> pl.Series:
    """Ids as their cells display them: 417 as 00417, 1234 as 001-234, 12.1 as 12.10."""
    if cells.formats is None:
        return cells.text
    formatted = cells.are(CellType.NUMBER) & cells.formats.is_not_null()
    if not formatted.any():
        return cells.text
    pairs = zip(cells.text.filter(formatted), cells.formats.filter(formatted), strict=True)
    return cells.text.clone().scatter(formatted.arg_true(), [_shown(number, code) for number, code in pairs])


def _shown(number: str, code: str) -> str:
    whole, _, fraction = number.partition(".")
    layout = _layout(code)
    if layout is None or not (whole + fraction).isdigit():
        return number
    before, after = layout
    # A format that rounds would make two ids one.
    if len(fraction) > sum(token in ("0", "#") for token in after):
        return number
    left = "".join(reversed(_filled(before[::-1], whole.lstrip("0")[::-1], backwards=True)))
    right = "".join(_filled(after, fraction))
    return (f"{left}.{right}" if right else left).strip() or number


@lru_cache(1024)
def _layout(code: str) -> tuple[list[str], list[str]] | None:
    """The tokens before and after the point, or None for a format of amounts, which varies with the locale."""
    tokens = [token for token in _tokens(code) if token[0] not in "_*" and not re.match(r"\[[A-Za-z]|\[\$-", token)]
    amounts = any(token in ",%/?Ee@$€£¥" or token[0] == "[" for token in tokens)
    if amounts or tokens.count(".") > 1 or not {"0", "#"} & set(tokens):
        return None
    point = tokens.index(".") if "." in tokens else len(tokens)
    return tokens[:point], tokens[point + 1 :]


def _filled(tokens: list[str], digits: str, *, backwards: bool = False) -> list[str]:
    """Each placeholder takes a digit, and the last takes all that are left."""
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
