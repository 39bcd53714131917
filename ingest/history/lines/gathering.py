"""A history's rows in memory, and the account of what becomes of each."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.engine.numerics.arrays import Mask
from orderpoint.ingest.columns.mapping import labels
from orderpoint.ingest.dates.parsing import without_times
from orderpoint.ingest.history.encoded import Codebook, Coded, stacked
from orderpoint.ingest.history.layout.shapes import LINES, HistoryLayout
from orderpoint.messages.message import counted
from orderpoint.tables.cells import FAULT, LINE, Cells
from orderpoint.tables.refusals import no_rows, too_large
from orderpoint.tables.table import HEADER_SEARCH_ROWS

MOST_REPORTED = 100


@dataclass
class Lines:
    layout: HistoryLayout
    kind: str  # as Table.kind
    numbers: NDArray[np.uint32]  # each row's line in the file
    columns: dict[int, Coded]  # those that matter, by position
    series: Coded | None  # rows by the layout's series
    live: Mask  # neither filtered out nor refused
    returns: Mask  # marked as returns, whatever their sign
    refused: Mask
    counts: Counter[str] = field(default_factory=Counter)
    reports: list[dict[str, Any]] = field(default_factory=list)
    causes: Counter[str] = field(default_factory=Counter)
    warnings: list[dict[str, str]] = field(default_factory=list)

    @cached_property
    def labels(self) -> list[str]:
        return labels(self.layout.headers)

    def role(self, name: str) -> Coded | None:
        return self.columns[self.layout.columns[name]] if name in self.layout.columns else None

    def warn(self, code: str, message: str) -> None:
        self.warnings.append({"code": code, "message": message})

    def leave_out(self, rows: Mask, why: str = "filtered") -> int:
        """How many live rows that was."""
        count = int(np.count_nonzero(rows & self.live))
        self.counts[why] += count
        self.live &= ~rows
        return count

    def refuse(self, rows: Mask, position: int | None, message: str) -> None:
        rows = rows & self.live
        if not rows.any():
            return
        for row in np.flatnonzero(rows)[:MOST_REPORTED]:
            self.report(row, position, None if position is None else self.columns[position].text_at(row), message)
        self.count_refusals(rows, message)
        self.live &= ~rows

    def report(self, row: int, position: int | None, value: str | None, message: str) -> None:
        column = None if position is None else self.labels[position]
        line = {"line": int(self.numbers[row]), "column": column, "value": value and value[:200], "message": message}
        self.reports.append(line)

    def count_refusals(self, rows: Mask, message: str) -> None:
        self.refused |= rows
        self.causes[message] += int(np.count_nonzero(rows))

    def first_reports(self) -> list[dict[str, Any]]:
        return sorted(self.reports, key=lambda report: report["line"])[:MOST_REPORTED]

    def refusals_in_short(self) -> str:
        examples = {report["message"]: report for report in reversed(self.reports)}
        return " ".join(
            f"{counted(count, 'line')}, first at line {examples[message]['line']}"
            + (f" ({examples[message]['value']})" if examples[message]["value"] else "")
            + f": {message}"
            for message, count in self.causes.most_common(3)
            if count
        )


def refuse_too_many_lines(file: IO[bytes], limit: int) -> None:
    """Counts the ends of lines, many times quicker than they are read. Where the count is in doubt, reading decides."""
    count = -HEADER_SEARCH_ROWS - 1
    while (
        count <= limit
        and (block := file.read(1 << 22))
        and not any(sign in block for sign in (b'"', b"\0", b"\n\n", b"\n\r"))
    ):
        count += block.count(b"\n")
    file.seek(0)
    if count > limit:
        raise too_large(f"{limit:,} lines")


def gather(frames: Iterable[pl.DataFrame], layout: HistoryLayout, kind: str, wanted: set[int], limit: int) -> Lines:
    """Reads every row, keeping the columns that are wanted. Raises FileRefusedError as soon as the limit is passed."""
    books = {position: Codebook() for position in sorted(wanted | set(layout.columns.values()))}
    series, faults, numbers, cells = Codebook(), Codebook(), [], 0
    for frame in frames:
        cells += len(frame) * max(len(layout.series), 1)
        if cells > limit:
            raise too_large(f"{limit:,} {'lines' if layout.shape == LINES else 'period cells'}")
        if frame.is_empty():
            continue
        for position, book in books.items():
            column = Cells.of(frame, position)
            book.add(Cells(without_times(column.text)) if position == layout.columns.get("date") else column)
        if layout.series:
            series.add(stacked(frame, layout.series), len(layout.series))
        faults.add(Cells(frame[FAULT]))
        numbers.append(frame[LINE].fill_null(0).to_numpy())
    if not numbers:
        raise no_rows()
    line_numbers = np.concatenate(numbers)
    columns = {position: book.finish() for position, book in books.items()}
    live, returns, refused = (np.full(len(line_numbers), flag) for flag in (True, False, False))
    lines = Lines(
        layout, kind, line_numbers, columns, series.finish() if layout.series else None, live, returns, refused
    )
    _refuse_unsplit(lines, faults.finish())
    return lines


def _refuse_unsplit(lines: Lines, faults: Coded) -> None:
    for code, message in enumerate(faults.distinct.text):
        if message:
            lines.refuse(faults.codes == code, None, message)
