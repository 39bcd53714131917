"""What a writer is given: a table's columns, and its rows a frame at a time."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import polars as pl


class Column(NamedTuple):
    header: str
    name: str  # in the frames
    # A value is ours, and written as it is. A quantity is a float that is written as an integer when whole.
    # An id is a user's text, and never a number. A cell is a user's typed cell, as `cells.py` lays it out.
    holds: Literal["value", "quantity", "id", "cell"] = "value"
    number_format: str = ""  # in a workbook
    width: int = 0  # in a workbook, in characters; by default enough for the header


class Sheet(NamedTuple):
    title: str
    columns: list[Column]
    frames: Iterable[pl.DataFrame]  # at least one, though it may be empty
    frozen_columns: int = 0

    def header_row(self) -> tuple[list[Column], pl.DataFrame]:
        """Headers can be a user's text, so they are written as cells."""
        cells = [Column(column.header, str(at), "cell") for at, column in enumerate(self.columns)]
        return cells, pl.DataFrame({cell.name: [cell.header] for cell in cells})


class Dialect(NamedTuple):
    """How delimited text is written."""

    escaped: bool = True  # whether text that a spreadsheet would run gets a leading apostrophe
    delimiter: str = ","
    decimal: str = "."
