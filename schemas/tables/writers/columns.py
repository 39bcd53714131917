"""What a writer is given: a table, a page of rows at a time."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import polars as pl


class Column(NamedTuple):
    header: str
    name: str  # in the frame
    # A value is ours, and written as it is. A quantity is a float that is written as an integer when whole.
    # An id is a user's text, and never a number. A cell is a user's typed cell, as `cells.py` lays it out.
    holds: Literal["value", "quantity", "id", "cell"] = "value"


class Page(NamedTuple):
    columns: list[Column]
    rows: pl.DataFrame


Pages = Iterable[Page]


def header_page(columns: list[Column]) -> Page:
    """Headers can be a user's text, so they are written as cells."""
    cells = [Column(column.header, str(at), "cell") for at, column in enumerate(columns)]
    return Page(cells, pl.DataFrame({cell.name: [cell.header] for cell in cells}))
