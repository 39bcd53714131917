"""What a writer takes: a table's columns, and its rows a frame at a time."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import polars as pl


class Column(NamedTuple):
    """One column of a table that is to be written.

    Attributes:
        header: Its header in the file.
        name: Its name in the frames.
        holds: How its values are written. A "value" is one that we computed, and is written as it is. A "quantity" is a
            float that is written as an integer when it is whole. An "id" is a user's text, and is never written as a
            number. A "cell" is a user's cell with its type, laid out as `cells.py` describes.
        number_format: Its number format in a workbook.
        width: Its width in a workbook, in characters. With 0, it is wide enough for the header.
    """

    header: str
    name: str
    holds: Literal["value", "quantity", "id", "cell"] = "value"
    number_format: str = ""
    width: int = 0


class Sheet(NamedTuple):
    """A table that is to be written. Only a workbook uses its title, and the number of columns to freeze."""

    title: str
    columns: list[Column]
    frames: Iterable[pl.DataFrame]  # at least one, though it may be empty
    frozen_columns: int = 0

    def header_row(self) -> tuple[list[Column], pl.DataFrame]:
        """Return the header as columns and a frame of one row.

        A header can be a user's text, so it is escaped as a user's cell is.
        """
        cells = [Column(column.header, str(at), "cell") for at, column in enumerate(self.columns)]
        return cells, pl.DataFrame({cell.name: [cell.header] for cell in cells})


class Dialect(NamedTuple):
    """How delimited text is written."""

    escaped: bool = True  # whether text that a spreadsheet would run gets a leading apostrophe
    delimiter: str = ","
    decimal: str = "."
