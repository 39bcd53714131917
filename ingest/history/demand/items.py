"""From a history's rows to its items, and their quantities by day."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.engine.numerics.arrays import Mask
from orderpoint.ingest.catalogue.items import as_id
from orderpoint.ingest.dates.periods import Calendar
from orderpoint.ingest.history.demand.coverage import Entries, cover
from orderpoint.ingest.history.demand.dating import Days, days_of_rows, days_of_series
from orderpoint.ingest.history.demand.ending import warn_of_low_ending
from orderpoint.ingest.history.demand.quantities import read_lines, read_series, warn_of_many_returns
from orderpoint.ingest.history.encoded import Coded, by_appearance
from orderpoint.ingest.history.layout.shapes import ACROSS, DOWN, LINES
from orderpoint.ingest.history.lines.filters import apply_filters
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.ingest.history.lines.ledgers import review_ledger
from orderpoint.ingest.history.lines.totals import leave_out_subtotals
from orderpoint.ingest.history.variants import warn_of_variants
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import counted, listed
from orderpoint.tables.cells import PADDING, Cells
from orderpoint.tables.refusals import FileRefusedError, Need
from orderpoint.tables.table import Table


@dataclass
class HistoryDemand:
    items: pl.DataFrame  # sku, location, has_history and line, in order of first appearance
    entries: Entries
    calendar: Calendar
    row_items: NDArray[np.int32]  # the item of each live row; empty with periods down
    row_days: NDArray[np.int32]


def ids_of(cells: Cells, kind: str) -> pl.Series:
    """As ids are compared: as shown, without padding. An empty one is ""."""
    return as_id(cells, kind).fill_null("").str.strip_chars(PADDING).str.normalize("NFC")


def read_demand(lines: Lines, table: Table, telling: set[int], options: PlanOptions) -> HistoryDemand:
    shape = lines.layout.shape
    apply_filters(lines, options)
    sales = review_ledger(lines, telling, options)
    if sku := lines.role("sku"):
        lines.refuse(sku.blank(), lines.layout.columns["sku"], "No item is named.")
    found = days_of_series(lines, table.above, options) if shape == ACROSS else days_of_rows(lines, options)
    series = _up_to_the_end(lines, found, options)
    point_is_usual = table.delimiter == "," or table.kind == "json"
    if shape == LINES:
        quantities = read_lines(lines, sales, point_is_usual, options)[:, None]
        empty = np.isnan(quantities)
    else:
        quantities, empty = read_series(lines, point_is_usual, options)
        series &= leave_out_subtotals(lines, quantities)
    if not lines.live.any():
        raise _nothing_left(lines)

    live = np.flatnonzero(lines.live) if not lines.live.all() else slice(None)
    quantities, empty = quantities[live], empty[live]
    days = found.days[live] if len(found.days) == len(lines.live) else found.days
    days = days[:, series] if shape == ACROSS else days
    if not series.all():
        quantities, empty = quantities[:, series], empty[:, series]
        lines.layout.series = list(compress(lines.layout.series, series))
    items, of_cell = _items(lines, live, options)
    of_cell_flat, days_flat = (np.broadcast_to(part, quantities.shape).ravel() for part in (of_cell, days))
    entries = Entries(of_cell_flat, days_flat, quantities.ravel(), empty.ravel())
    if options.history_end is not None and shape == ACROSS:
        # With a row for each year, the end falls within a row.
        entries = entries.only(entries.days <= options.history_end)
    calendar = cover(entries, found, lines, options)
    if options.history_end is None:
        warn_of_low_ending(entries, calendar, lines)
    lines.counts["netted"] += int(np.count_nonzero((quantities < 0).any(axis=1)))
    warn_of_many_returns(lines, entries.quantities)
    items = items.with_columns(has_history=np.bincount(entries.items[~entries.empty], minlength=len(items)) > 0)
    if shape == ACROSS and len(items) < len(of_cell):
        _warn_of_repeated_rows(items["sku"], of_cell[:, 0], days[:, 0], lines)
    warn_of_variants(items["sku"], of_cell[:, 0], lines)
    row_days = days[:, 0] if shape == LINES else np.zeros(len(of_cell), dtype=np.int32)
    return HistoryDemand(items, entries, calendar, of_cell[:, 0], row_days)


def _warn_of_repeated_rows(
    skus: pl.Series, row_items: NDArray[np.int32], first_days: NDArray[np.int32], lines: Lines
) -> None:
    rows = pl.DataFrame({"item": row_items, "day": np.broadcast_to(first_days, row_items.shape)})
    if repeated := skus.gather(rows.filter(rows.is_duplicated())["item"].unique().sort()).to_list():
        message = f"Added up over several rows: {counted(len(repeated), 'item')} ({listed(repeated)})."
        lines.warn("rows_added_up", message)


def _up_to_the_end(lines: Lines, found: Days, options: PlanOptions) -> Mask:
    """Leaves out the rows after history_end, and gives the series that are not after it."""
    every_series = np.ones(max(len(lines.layout.series), 1), dtype=bool)
    if options.history_end is None:
        return every_series
    if not found.dated:
        raise ask(
            "invalid_input",
            [Need("history_end", "The periods have no dates, so no date can end them.", option="history_end=")],
        )
    late = found.days > options.history_end
    if (late if lines.layout.shape == ACROSS else late[lines.live]).all() and lines.live.any():
        raise ask("no_rows", [Need("history_end", "The whole history comes after history_end.", option="history_end=")])
    if lines.layout.shape == ACROSS:
        return np.asarray(~late.all(axis=0))
    lines.leave_out(late[:, 0], "outside")
    return every_series


def _nothing_left(lines: Lines) -> FileRefusedError:
    detail = f"No line of the history can be used. {lines.refusals_in_short()}".strip()
    return FileRefusedError("no_rows", detail)


def _distinct_ids(column: Coded | None, kind: str, rows: int, default: str = "") -> tuple[pl.Series, NDArray[np.int64]]:
    """The ids, and which of them each row has. Cells that differ only in padding or type are one id."""
    if column is None:
        return pl.Series([default]), np.zeros(rows, dtype=np.int64)
    ids = ids_of(column.distinct, kind)
    return ids.unique().sort(), column.spread(ids.rank("dense").cast(pl.Int64) - 1)


def _items(
    lines: Lines, live: NDArray[np.intp] | slice, options: PlanOptions
) -> tuple[pl.DataFrame, NDArray[np.int32]]:
    """The items in order of first appearance, and the item of each live row or cell."""
    layout, count = lines.layout, len(lines.live)
    places, place_of = _distinct_ids(lines.role("location"), lines.kind, count)
    if layout.shape == DOWN:
        headers = Coded(np.arange(len(layout.series)), Cells(pl.Series([layout.headers[at] for at in layout.series])))
        skus, sku_of = _distinct_ids(headers, lines.kind, count)
        pairs = sku_of[None, :] * len(places) + place_of[live, None]
        if repeated := skus.filter(np.bincount(sku_of) > 1).to_list():
            lines.warn("rows_added_up", f"Added up over several columns: {listed(repeated)}.")
    else:
        skus, sku_of = _distinct_ids(lines.role("sku"), lines.kind, count, options.catalogue.defaults.get("sku", ""))
        pairs = (sku_of * len(places) + place_of if len(places) > 1 else sku_of)[live, None]
    firsts, of_cell = by_appearance(pairs.ravel(), len(skus) * len(places))
    distinct = pairs.ravel()[firsts]
    items = {
        "sku": skus.gather(distinct // len(places)),
        "location": places.gather(distinct % len(places)),
        "line": lines.numbers[live][firsts // pairs.shape[1]],
    }
    return pl.DataFrame(items), of_cell.reshape(pairs.shape)
