"""Numbers as people write them: 1,234.5 and 1.234,5, with currency signs, units and per cent."""

from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from orderpoint.tables.cells import PADDING, Cells, CellType

CURRENCY_CODES = (
    "usd eur gbp jpy cny rmb inr chf cad aud nzd sek nok dkk pln czk huf ron brl mxn zar sgd hkd krw aed sar rub"
)
NOT_GIVEN = ["", "-", "--", "–", "—", "n/a", "na", "n.a.", "null", "none", "\\n"]

_EXPONENT = r"(?:e[+-]?[0-9]+)?"
_FORMS = {
    ".": rf"^[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:,[0-9]{{2,3}})*,[0-9]{{3}})(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}$",
    ",": rf"^[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:\.[0-9]{{3}})+)(?:,[0-9]+)?|,[0-9]+){_EXPONENT}$",
}
_CURRENCY = rf"(?:[a-z]{{0,2}}\p{{Sc}}|{CURRENCY_CODES.replace(' ', '|')}|kr\.?|zł|kč|rs\.?)"


class Unit(NamedTuple):
    """Patterns for what may stand after a number, and before it, in lower case."""

    after: str
    before: str | None = None


COUNT = Unit("(?:units?|pcs|pieces|ea)")
MONEY = Unit(_CURRENCY, _CURRENCY)
SHARE = Unit("%")


def run_together(cells: pl.Series) -> str:
    """One search of this is several times quicker than a search of each cell."""
    return str(cells.str.join("")[0])


def _bare(cells: pl.Series, unit: Unit) -> pl.Series:
    """Only the sign, digits and separators, if the rest suits the unit."""
    text = cells.str.normalize("NFKC").str.to_lowercase().str.strip_chars(PADDING + "'")
    if unit.before:
        text = text.str.replace(rf"^([(+−-]?)\s*{unit.before}\s*", "${1}")
    text = text.str.replace(rf"\s*{unit.after}$", "")
    text = text.str.replace(r"^[−–]", "-").str.replace(r"^\((.+)\)$|^([0-9.,]+)-$", "-${1}${2}")
    grouped = text.str.contains(r"^[+-]?[0-9]{1,3}(?:[ '’][0-9]{3})+(?:[.,][0-9]+)?$")
    if grouped.any():
        # With blanks between the thousands, a point or comma can only be the decimal mark.
        ungrouped = text.str.replace_all(r"[ '’]", "")
        text = ungrouped.zip_with(grouped.fill_null(False), text)
    return text


def _written(cells: Cells) -> pl.Series:
    """No convention applies to a number that the file itself typed as one."""
    return cells.text if cells.types is None else cells.text.filter(~cells.are(CellType.NUMBER))


def _fits(text: pl.Series, decimal: str) -> pl.Series:
    return text.str.contains(_FORMS[decimal]).fill_null(False)


@dataclass
class Evidence:
    """What a column's cells show of its decimal mark."""

    points: int = 0
    commas: int = 0
    open_point: str | None = None  # a cell such as 1.200, which could be either number
    open_comma: str | None = None

    def add(self, cells: Cells, unit: Unit) -> None:
        self._add(_written(cells), unit)

    def _add(self, cells: pl.Series, unit: Unit) -> None:
        everything = run_together(cells)
        # Once a mark is well established, only the other one can tell anything new.
        if "," not in everything and ("." not in everything or (self.points >= 1000 and not self.commas)):
            return
        if "." not in everything and self.commas >= 1000 and not self.points:
            return
        if len(cells) > 4000:
            self._add(cells[: len(cells) // 4], unit)
            self._add(cells[len(cells) // 4 :], unit)
        else:
            self._count(cells, unit)

    def _count(self, cells: pl.Series, unit: Unit) -> None:
        cells = cells.filter(cells.str.contains("[.,]"))
        if cells.is_empty():
            return
        text = _bare(cells, unit)
        point, comma = _fits(text, "."), _fits(text, ",")
        self.points += int((point & ~comma).sum())
        self.commas += int((comma & ~point).sum())
        either = text.filter(point & comma)
        self.open_point = self.open_point or next(iter(either.filter(either.str.contains(r"\."))[:1]), None)
        self.open_comma = self.open_comma or next(iter(either.filter(either.str.contains(","))[:1]), None)

    @property
    def decimal(self) -> str | None:
        """The mark that the cells use, unless a tenth or more of them use the other."""
        return "." if self.points > 10 * self.commas else "," if self.commas > 10 * self.points else None


def parse_numbers(cells: Cells, unit: Unit, decimal: str | None, *, hundredths: bool = False) -> pl.Series:
    """Null where not given, and NaN where not a number. `decimal` settles only the cells that need it."""
    if decimal == "." and not hundredths:
        numbers = cells.text.cast(pl.Float64, strict=False)
        if numbers.null_count() == cells.text.null_count():
            return numbers
    everything, plain = run_together(cells.text), cells.text
    if decimal == "," and "," in everything:
        plain = plain.str.replace(",", ".", literal=True)
    numbers = plain.cast(pl.Float64, strict=False)
    # Most cells are plain, and need none of the pattern matching below.
    hard = numbers.is_null() & cells.text.is_not_null()
    if decimal != "." and "." in everything:
        hard |= (cells.text.str.contains(".", literal=True) & ~cells.are(CellType.NUMBER)).fill_null(False)
    if hundredths:
        numbers = _hundredth(plain, numbers)
    if hard.any():
        numbers = numbers.scatter(hard.arg_true(), _parse_written(cells.text.filter(hard), unit, decimal, hundredths))
    return numbers


def _parse_written(cells: pl.Series, unit: Unit, decimal: str | None, hundredths: bool) -> pl.Series:
    text = _bare(cells, unit)
    point, comma = _fits(text, "."), _fits(text, ",")
    by_point = text.str.replace_all(",", "", literal=True)
    by_comma = text.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    plain = by_comma.zip_with(comma & (~point | (decimal == ",")), by_point)
    numbers = plain.cast(pl.Float64, strict=False)
    if unit == SHARE:
        percent = cells.str.contains("[%％]") | hundredths
        numbers = _hundredth(plain, numbers).zip_with(percent, numbers)
    valid = point | comma
    if decimal is None:
        valid &= ~_either_number(text, point, comma)
    missing = cells.str.strip_chars(PADDING).str.to_lowercase().is_in(NOT_GIVEN)
    return pl.select(pl.when(missing).then(None).when(valid).then(numbers).otherwise(float("nan"))).to_series()


def is_open(cells: Cells, unit: Unit) -> pl.Series:
    text = _bare(cells.text, unit)
    return _either_number(text, _fits(text, "."), _fits(text, ",")) & ~cells.are(CellType.NUMBER)


def _either_number(text: pl.Series, point: pl.Series, comma: pl.Series) -> pl.Series:
    return point & comma & text.str.contains("[.,]").fill_null(False)


def _hundredth(text: pl.Series, numbers: pl.Series) -> pl.Series:
    # 99.9/100 is not the float 0.999, but 99.9e-2 is.
    return (text + "e-2").cast(pl.Float64, strict=False).fill_null(numbers / 100)
