"""Reads the lines of a history into memory, within a limit on their number."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import IO

import numpy as np
import polars as pl

from orderpoint.ingest.dates.parsing import without_times
from orderpoint.ingest.history import shopify
from orderpoint.ingest.history.encoded import ColumnEncoder, EncodedColumn, stacked
from orderpoint.ingest.history.layout.result import HistoryLayout
from orderpoint.ingest.history.lines.account import LineAccount
from orderpoint.messages.message import say
from orderpoint.schemas.reading import LINES
from orderpoint.tables.cells import FAULT, LINE, Cells
from orderpoint.tables.refusals import no_rows, too_large
from orderpoint.tables.table import HEADER_SEARCH_ROWS


@dataclass(frozen=True)
class Lines:
    """The cells of every line of a history, in the columns that matter."""

    layout: HistoryLayout
    count: int
    columns: Mapping[int, EncodedColumn]  # by position
    demand_cells: EncodedColumn | None  # the cells of the layout's `demand_columns`, or None in the shape `lines`

    @cached_property
    def by_role(self) -> dict[str, EncodedColumn]:
        """The column with each role that the layout has."""
        return {role: self.columns[position] for role, position in self.layout.columns.items()}


def refuse_too_many_lines(file: IO[bytes], limit: int) -> None:
    """Raise FileRefusedError if a text file plainly has more than `limit` lines. Leaves the file at its start.

    Counting line ends is many times quicker than reading. The count stops at a quote, a binary byte or an empty line,
    after which it could be too high; `gather_lines` then applies the limit.
    """
    count = -HEADER_SEARCH_ROWS - 1  # titles and the header are not lines
    while (
        count <= limit
        and (block := file.read(1 << 22))
        and not any(sign in block for sign in (b'"', b"\0", b"\n\n", b"\n\r"))
    ):
        count += block.count(b"\n")
    file.seek(0)
    if count > limit:
        raise too_large(say("limit_on_lines", limit=limit))


def gather_lines(
    frames: Iterable[pl.DataFrame], layout: HistoryLayout, others: set[int], limit: int
) -> tuple[Lines, LineAccount]:
    """Return all the lines, and a new account in which those that could not be split into cells are refused.

    Args:
        frames: The rows below the header, as `Table.frames` gives them.
        layout: The columns with a role, and the demand columns, are kept.
        others: The positions of the other columns to keep.
        limit: The most lines, or cells of demand in the other shapes. FileRefusedError is raised once it is passed.
    """
    encoders = {position: ColumnEncoder() for position in sorted(others | set(layout.columns.values()))}
    demand, faults, line_numbers, size = ColumnEncoder(), ColumnEncoder(), [], 0
    date = layout.columns.get("date")
    for frame in frames:
        size += len(frame) * max(len(layout.demand_columns), 1)
        if size > limit:
            raise too_large(say("limit_on_lines" if layout.shape == LINES else "limit_on_period_cells", limit=limit))
        if frame.is_empty():
            continue
        for position, encoder in encoders.items():
            cells = Cells.of(frame, position)
            encoder.add(Cells(without_times(cells.text)) if position == date else cells)
        if layout.demand_columns:
            demand.add(stacked(frame, layout.demand_columns), len(layout.demand_columns))
        faults.add(Cells(frame[FAULT]))
        line_numbers.append(frame[LINE].fill_null(0).to_numpy())
    if not line_numbers:
        raise no_rows()

    account, fault_column = LineAccount(np.concatenate(line_numbers)), faults.finish()
    for code, fault in enumerate(fault_column.distinct.text):
        if fault:
            account.refuse(fault_column.codes == code, None, fault)
    as_written = {position: encoder.finish(layout.labels[position]) for position, encoder in encoders.items()}
    columns = shopify.with_order_fields(as_written, layout.headers, layout.details.order_number, date)
    return Lines(layout, len(account.kept), columns, demand.finish() if layout.demand_columns else None), account
