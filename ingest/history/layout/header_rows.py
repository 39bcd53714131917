"""Joins a header that takes up several rows, as those of reports with periods across often do."""

import re
from collections.abc import Collection, Sequence

from orderpoint.ingest.columns.headers import recognise
from orderpoint.ingest.history.layout.first_rows import FEWEST_ROWS, NUMBER_CELL, FirstRows
from orderpoint.ingest.history.layout.header_names import header_rank
from orderpoint.tables.cells import PADDING


def with_subheaders(first: FirstRows, periods: Sequence[int]) -> list[str] | None:
    """Return headers such as Jan-26 Qty, if each period stands over several columns that the first row names.

    `periods` are the positions of the headers that name periods. The result is None if there are no subheaders.
    """
    start = periods[0]
    # Each period is written over the first of its columns, or over all of them.
    span = range(start, min(periods[-1] + periods[1] - start, len(first.headers)))
    below = [next(iter(first.columns[at].cells), "") for at in span]
    if not all(re.fullmatch(r"\D*[^\W\d]\D*", cell) and not NUMBER_CELL.fullmatch(cell) for cell in below):
        return None
    headers, period = list(first.headers), ""
    for at, subheader in zip(span, below, strict=True):
        period = first.headers[at] or period
        headers[at] = f"{period} {subheader}"
    return headers


def with_row_above(headers: list[str], above: Sequence[str | None], periods: Collection[int]) -> list[str]:
    """Return the headers joined to the row `above`, if that row names the SKU. Those of the `periods` stay alone."""
    tops = {at: top.strip(PADDING) for at, top in enumerate(above) if top and at not in periods}
    if not any(header_rank("sku", top) is not None for top in tops.values()):
        return headers
    return [
        own if own.startswith(tops.get(at, "")) or recognise(own) else f"{tops[at]} {own}".strip()
        for at, own in enumerate(headers)
    ]


def count_rows_before_data(first: FirstRows, positions: Sequence[int]) -> int:
    """Return how many of the first rows are empty in all these columns."""
    rows = zip(*(first.columns[at].cells[:FEWEST_ROWS] for at in positions), strict=True)
    return next((number for number, row in enumerate(rows) if any(row)), 0)


def with_units_below(first: FirstRows, rows: int) -> list[str]:
    """Return the headers, each followed by any unit in brackets, such as (weeks), in this number of `rows` below it."""
    return [
        " ".join([column.header, *(cell for cell in column.cells[:rows] if re.fullmatch(r"\(.*\)", cell))]).strip()
        for column in first.columns
    ]
