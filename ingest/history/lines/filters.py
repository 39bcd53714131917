"""The lines that are no demand: by the caller's word, or because they are totals or were cancelled."""

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Mask
from orderpoint.ingest.columns.mapping import find_column, labels
from orderpoint.ingest.history.encoded import Coded, folded
from orderpoint.ingest.history.layout.roles import rank, squash
from orderpoint.ingest.history.layout.shapes import LINES, HistoryLayout
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.ingest.history.lines.ledgers import move_ends
from orderpoint.ingest.history.lines.totals import leave_out_totals
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import counted, listed
from orderpoint.tables.refusals import Need

_NEVER = "|0|false|no|n|none|null|nan|nat|n/a|-"


def columns_to_filter_by(layout: HistoryLayout, options: PlanOptions) -> set[int]:
    """Raises FileRefusedError for a filter on a column that is not there."""
    found = {f"{name}.{header}": find_column(header, layout.headers) for name, header, _ in options.filters}
    if unknown := [name for name, position in found.items() if position is None]:
        have = listed([name for at, name in enumerate(labels(layout.headers)) if at not in layout.series], 30)
        message = "The history has no column {}. It has: {}."
        raise ask("unknown_column", [Need(name, message.format(name.partition(".")[2], have)) for name in unknown])
    others = [_cancelled_column(layout), _order_column(layout)]
    return {position for position in (*found.values(), *others) if position is not None}


def _cancelled_column(layout: HistoryLayout) -> int | None:
    named = (at for at, header in enumerate(layout.headers) if rank("cancelled", header) is not None)
    return next(named, None) if layout.shape == LINES else None


def _is_of_the_line(header: str) -> bool:
    return squash(header).startswith("lineitem")


def _order_column(layout: HistoryLayout) -> int | None:
    """Shopify's Name, which is the order's number."""
    is_shopify = layout.shape == LINES and any(map(_is_of_the_line, layout.headers))
    return find_column("Name", layout.headers) if is_shopify else None


def apply_filters(lines: Lines, options: PlanOptions) -> None:
    _fill_in_orders(lines)
    leave_out_totals(lines)
    chosen: dict[tuple[str, int], Mask] = {}
    # Returns come first, since a move back from a customer is then filtered as the sale that it undoes.
    for name, header, text in sorted(options.filters, key=lambda given: given[0] != "returns"):
        position = find_column(header, lines.layout.headers)
        assert position is not None
        if name != "returns" and not chosen:
            _turn_returns_round(lines)
        rows = _lines_with(lines, name, position, text)
        if name == "returns":
            lines.returns |= rows
        else:
            chosen[name, position] = rows | chosen.get((name, position), False)
    if not chosen:
        _turn_returns_round(lines)
    for (name, position), rows in chosen.items():
        if not (lines.live & (rows if name == "where" else ~rows)).any():
            values = lines.columns[position].tally(lines.live)["text"].to_list()
            message = f"{name}.{lines.labels[position]} leaves no lines. The column has: {listed(values, 20)}."
            raise ask(
                "no_rows",
                [Need(f"{name}.{lines.labels[position]}", message, lines.labels[position], values[:20])],
            )
        lines.leave_out(~rows if name == "where" else rows)
    _leave_out_cancelled(lines)


def _lines_with(lines: Lines, name: str, position: int, text: str) -> Mask:
    column = lines.columns[position]
    whole, *parts = folded(pl.Series([text, *text.split(",")]))
    # A value may itself hold a comma.
    wanted = [whole] if whole in column.words else parts
    if absent := [word for word in wanted if word not in column.words]:
        message = f"No line has {listed(absent)} in the column {lines.labels[position]}, as {name} expects."
        lines.warn("value_not_found", message)
    return column.among(wanted)


def _turn_returns_round(lines: Lines) -> None:
    if lines.returns.any():
        for start, end in filter(lambda pair: lines.columns.keys() >= set(pair), move_ends(lines.layout.headers)):
            origin, goal = lines.columns[start], lines.columns[end]
            lines.columns[start] = origin.replaced(lines.returns, goal)
            lines.columns[end] = goal.replaced(lines.returns, origin)


def _fill_in_orders(lines: Lines) -> None:
    """Shopify writes an order's own fields on its first line only."""
    headers, date = lines.layout.headers, lines.role("date")
    if date is None or not any(map(_is_of_the_line, headers)):
        return
    position = _order_column(lines.layout)
    number = date if position is None else lines.columns[position]
    # A line with no number, or no date where there are no numbers, continues the order above it.
    starts = np.maximum.accumulate(np.where(number.blank(), 0, np.arange(len(lines.live))))
    orders = starts if position is None else number.codes[starts]
    for at, column in lines.columns.items():
        if not _is_of_the_line(headers[at]):
            filled, of_order = ~column.blank(), np.zeros(int(orders.max()) + 1, column.codes.dtype)
            of_order[orders] = column.codes
            of_order[orders[filled]] = column.codes[filled]
            lines.columns[at] = Coded(np.where(filled, column.codes, of_order[orders]), column.distinct)


def _leave_out_cancelled(lines: Lines) -> None:
    position = _cancelled_column(lines.layout)
    if position is not None and (count := lines.leave_out(~lines.columns[position].matching(_NEVER), "netted")):
        message = f"Left out as cancelled, by the column {lines.labels[position]}: {counted(count, 'line')}."
        lines.warn("cancelled_lines", message)
