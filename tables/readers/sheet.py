"""What every kind of workbook is read into: a list of each sheet's filled cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, Protocol

import polars as pl

from orderpoint.tables.cells import PADDING, UNCALCULATED, CellType, number_texts
from orderpoint.tables.number_formats import meaning, padded_digits
from orderpoint.tables.refusals import too_large

# Rows count from 1 and columns from 0. A reader gives a date as the workbook holds it: a number with a format.
CELL = pl.Schema({"row": pl.UInt32, "column": pl.UInt32, "text": pl.String, "type": pl.UInt8, "format": pl.String})
Cell = tuple[int, int, str, int, str | None]
CELLS_AT_ONCE = 100_000
_BYTES_A_CELL = 32
_MILLISECONDS_A_DAY = 86_400_000
_LAST_DAY = 2_957_003  # the end of the year 9999, from 1904


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class SheetNotes:
    """What a sheet holds besides its cells. Complete once they have been read."""

    merged: list[Area] = field(default_factory=list)
    uncalculated: list[Area] = field(default_factory=list)  # array formulas, which only their first cell shows
    hidden_rows: list[int] = field(default_factory=list)


class Workbook(Protocol):
    sheets: dict[str, bool]  # each name, and whether the sheet is visible
    counts_from_1904: bool

    def cells(self, sheet: str, notes: SheetNotes) -> Iterator[pl.DataFrame]:
        """Frames of CELL."""


def most_cells(max_bytes: int) -> int:
    return max(max_bytes // _BYTES_A_CELL, 100_000)


class TextAllowance:
    """One long string may be shared by any number of cells, so a workbook's size does not bound its text."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes, self._used = max_bytes, 0

    def use(self, size: float) -> None:
        self._used += int(size)
        if self._used > self._max_bytes:
            raise too_large(f"{self._max_bytes:,} bytes once unpacked")


def text_size(texts: pl.Series) -> float:
    return float(texts.str.len_bytes().cast(pl.Int64).sum())


def cell_frame(cells: Sequence[Cell], allowance: TextAllowance) -> pl.DataFrame:
    allowance.use(sum(len(cell[2]) for cell in cells))
    return pl.DataFrame(list(zip(*cells, strict=True)) or None, CELL, orient="col")


def tidied(cells: pl.DataFrame, counts_from_1904: bool) -> pl.DataFrame:
    """Without blank cells, and with numbers and dates as `cells.py` writes them."""
    text, code = pl.col("text"), pl.col("format")
    cells = cells.filter(text.str.strip_chars(PADDING) != "")
    number = pl.when(pl.col("type") == CellType.NUMBER.value).then(text.cast(pl.Float64, strict=False))
    cells = cells.with_columns(value=number, format=pl.when(number.is_not_null()).then(code))
    value = pl.col("value")
    cells = cells.with_columns(number_texts(value).fill_null(text).alias("text"))
    codes = cells["format"].unique().drop_nulls().to_list()

    def retyped(rows: pl.Expr, new: pl.Expr, kind: CellType) -> pl.DataFrame:
        new_type = pl.when(rows).then(pl.lit(kind.value, pl.UInt8)).otherwise("type")
        return cells.with_columns(text=pl.when(rows).then(new).otherwise(text), type=new_type)

    if padded := {each: digits for each in codes if (digits := padded_digits(each))}:
        width = code.replace_strict(padded, default=0)
        cells = retyped((width > 0) & text.str.contains("^[0-9]+$"), text.str.zfill(width), CellType.TEXT)
    if moments := [each for each in codes if meaning(each) in ("date", "time")]:
        days = pl.when(value.is_between(0, _LAST_DAY)).then(value)
        is_time = code.is_in([each for each in moments if meaning(each) == "time"])
        cells = retyped(code.is_in(moments) & days.is_null(), pl.lit("#DATE"), CellType.ERROR)
        cells = retyped(is_time & days.is_not_null(), _hours(days), CellType.TEXT)
        date = _date(days, counts_from_1904)
        cells = retyped(code.is_in(moments) & ~is_time & days.is_not_null(), date, CellType.DATE)
    return cells.drop("value")


def _date(days: pl.Expr, counts_from_1904: bool) -> pl.Expr:
    if not counts_from_1904:
        days = pl.when(days < 60).then(days + 1).otherwise(days)  # Excel counts a 29 February 1900
    start = datetime(1904, 1, 1) if counts_from_1904 else datetime(1899, 12, 30)
    moment = pl.lit(start) + pl.duration(milliseconds=(days * _MILLISECONDS_A_DAY).round().cast(pl.Int64))
    return moment.dt.to_string("%Y-%m-%d %H:%M:%S").str.strip_suffix(" 00:00:00")


def _hours(days: pl.Expr) -> pl.Expr:
    seconds = (days * 86_400).round().cast(pl.Int64)
    parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
    return pl.concat_str((part.cast(pl.String).str.zfill(2) for part in parts), separator=":")


def completed(cells: pl.DataFrame, notes: SheetNotes, limit: int) -> pl.DataFrame:
    """In order, and with a merged cell's value in each of the rows that it spans."""
    place = ["row", "column"]
    if notes.uncalculated:
        marks = _places(notes.uncalculated, limit).select(
            *place, text=pl.lit(UNCALCULATED), type=pl.lit(CellType.ERROR.value, pl.UInt8)
        )
        cells = cells.update(marks, on=place)
    if tall := [area._replace(right=area.left) for area in notes.merged if area.bottom > area.top]:
        # A row that holds nothing else is no row: it only makes the one above it taller.
        covered = _places(tall, limit).filter(pl.col("row") > pl.col("top")).join(cells, on="row", how="semi")
        copies = covered.join(cells.rename({"row": "top"}), on=["top", "column"]).select(cells.columns)
        cells = pl.concat([cells.join(covered, on=place, how="anti"), copies])
    order = cells["row"].cast(pl.UInt64) * 2**32 + cells["column"]
    if (order[1:] > order[:-1]).all():
        return cells
    return cells.unique(place, keep="last").sort(place)


def _places(areas: list[Area], limit: int) -> pl.DataFrame:
    if sum(abs(area.bottom - area.top + 1) * abs(area.right - area.left + 1) for area in areas) > limit:
        raise too_large(f"{limit:,} merged cells on one sheet")
    frame = pl.DataFrame(areas, dict.fromkeys(Area._fields, pl.UInt32), orient="row")
    rows = frame.with_columns(row=pl.int_ranges("top", pl.col("bottom") + 1, dtype=pl.UInt32)).explode("row")
    return rows.with_columns(column=pl.int_ranges("left", pl.col("right") + 1, dtype=pl.UInt32)).explode("column")
