"""Reads a sales history in two steps: its layout from the first rows, and then its demand from all of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from orderpoint.ingest.columns.mapping import labels
from orderpoint.ingest.history.demand.items import HistoryDemand, read_demand
from orderpoint.ingest.history.encoded import Coded
from orderpoint.ingest.history.layout.roles import FirstRows
from orderpoint.ingest.history.layout.shapes import DOWN, LINES, HistoryLayout, find_layout
from orderpoint.ingest.history.lines.filters import columns_to_filter_by
from orderpoint.ingest.history.lines.gathering import Lines, gather
from orderpoint.ingest.history.lines.ledgers import ledger_columns
from orderpoint.ingest.history.variants import variant_columns
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import counted, listed
from orderpoint.tables.cells import Cells
from orderpoint.tables.refusals import no_rows
from orderpoint.tables.table import Table


@dataclass(frozen=True)
class SalesHistory:
    demand: HistoryDemand
    description: dict[str, Any]  # the job's `history`
    warnings: list[dict[str, str]]
    closing_warnings: list[dict[str, str]]  # these follow the warnings about joining the items
    _lines: Lines

    def latest_cells(self, position: int, items: pl.Series) -> Cells:
        """Return the latest filled cell of a carried column for each of these items. A null item gets an empty one."""
        column = self._lines.columns[position]
        codes = pl.Series(_latest(column, self.demand, self._lines)).gather(items).fill_null(_blank_code(column))
        return Coded(codes.to_numpy(), column.distinct).cells()


class HistoryReader:
    """Finds the `layout` from the `first_rows`, so that the caller can refuse a plan before the rest is read."""

    def __init__(self, table: Table, options: PlanOptions) -> None:
        self._table, self._options = table, options
        self.layout, self.first_rows, self._frames = _start(table, options)

    def read(self, carried: Iterable[int], max_lines: int) -> SalesHistory:
        """Read every line. `carried` are the positions of the columns that the caller will ask `latest_cells` for."""
        layout, options = self.layout, self._options
        telling = ledger_columns(layout, FirstRows(layout.headers, self.first_rows))
        wanted = {*telling, *columns_to_filter_by(layout, options), *carried, *variant_columns(layout.headers)}
        lines = gather(chain([self.first_rows], self._frames), layout, self._table.kind, wanted, max_lines)
        demand = read_demand(lines, self._table, telling, options)
        return SalesHistory(demand, _describe(lines, demand, wanted), lines.warnings, _closing_warnings(lines), lines)


def _start(table: Table, options: PlanOptions) -> tuple[HistoryLayout, pl.DataFrame, Iterator[pl.DataFrame]]:
    """The layout, the first frame of data, and the rest."""
    frames: Iterator[pl.DataFrame] = (frame for frame in table.frames() if len(frame))
    first = next(frames, None)
    if first is None:
        raise no_rows()
    layout = find_layout(table.headers, first, options, table.above)
    if table.kind == "json" and layout.shape != LINES:
        # Any later record may name a period or an item that no earlier one did.
        frames = iter(list(frames))
        layout = find_layout(table.headers, first, options, table.above)
    if layout.questions:
        unknown = any(options.columns.get(question.field.removeprefix("history.")) for question in layout.questions)
        code = "unknown_column" if unknown else "missing_columns"
        raise ask(code, layout.questions, sheet=table.sheet, headers=labels(layout.headers)[:1000])
    return layout, first[layout.notes :], frames


def _closing_warnings(lines: Lines) -> list[dict[str, str]]:
    layout, warnings = lines.layout, {}
    if refused := int(lines.refused.sum()):
        warnings["lines_refused"] = f"Refused: {counted(refused, 'line')} of the history. {lines.refusals_in_short()}"
    used = {*layout.columns.values(), *layout.series}
    if layout.shape == DOWN and (others := [name for at, name in enumerate(lines.labels) if at not in used]):
        warnings["columns_not_items"] = f"Not taken for items: {listed(others, 20)}."
    return [{"code": code, "message": message} for code, message in warnings.items()]


def _describe(lines: Lines, demand: HistoryDemand, wanted: set[int]) -> dict[str, Any]:
    layout, calendar = lines.layout, demand.calendar
    used = {*layout.columns.values(), *layout.series, *wanted}
    return {
        "shape": layout.shape,
        "period": calendar.period,
        **calendar.span(0, calendar.periods - 1),
        "periods": calendar.periods,
        "items": len(demand.items),
        "columns": layout.mapped,
        "ignored": [name for at, name in enumerate(lines.labels) if at not in used][:1000],
        "lines_read": len(lines.live),
        **{f"lines_{why}": lines.counts[why] for why in ("filtered", "outside", "netted")},
        "lines_refused": int(lines.refused.sum()),
        "refused": lines.first_reports(),
    }


def _blank_code(column: Coded) -> int:
    return int((column.distinct.text == "").arg_true()[0])


def _latest(column: Coded, demand: HistoryDemand, lines: Lines) -> np.ndarray:
    """For each item, the code of its latest filled cell. Ties go by the text, not by the order of the lines."""
    in_order = column.distinct.text.arg_sort().to_numpy()
    codes, size = column.codes[lines.live], len(in_order)
    days = (demand.row_days - demand.row_days.min() + 1).astype(np.int64) * ~column.blank()[lines.live]
    best = np.zeros(len(demand.items), dtype=np.int64)
    np.maximum.at(best, demand.row_items, days * size + np.argsort(in_order)[codes])
    return np.asarray(in_order[best % size])
