"""From cells to quantities: demand is positive, a return negative, and an unknown one NaN."""

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.ingest.history.encoded import Coded
from orderpoint.ingest.history.layout.roles import FLAGS
from orderpoint.ingest.history.lines.gathering import MOST_REPORTED, Lines
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import counted
from orderpoint.schemas.fields import LARGEST
from orderpoint.tables.numbers import COUNT, Evidence, parse_numbers
from orderpoint.tables.refusals import Need

_NOT_A_QUANTITY = "The quantity must be a number of units."
# Past this share of the demand, returns are more likely receipts.
_MOST_RETURNED = 0.3


def _numbers(column: Coded, name: str | None, point_is_usual: bool, options: PlanOptions) -> Floats:
    """For each distinct cell: NaN if it is empty, and infinite if it is no quantity."""
    seen = Evidence()
    seen.add(column.distinct, COUNT)
    decimal = options.catalogue.decimal or seen.decimal
    # Where commas separate the cells, and in JSON, a lone point is the decimal mark.
    example = seen.open_comma or (None if point_is_usual and not seen.commas else seen.open_point)
    if example and not decimal:
        raise ask("ambiguous_number", [_which_mark(column, name, example)])
    numbers = parse_numbers(column.filled, COUNT, decimal or ".")
    values = numbers.fill_nan(np.inf).to_numpy()
    empty = column.words.is_in(["", "nan"]).to_numpy()
    return np.where(empty, np.nan, np.where(np.abs(values) > LARGEST, np.inf, values))


def _which_mark(column: Coded, name: str | None, example: str) -> Need:
    """Three digits after the mark are most often thousands. But SAP gives every quantity three decimals."""
    mark, other = ("comma", "point") if "," in example else ("point", "comma")
    written = column.words.filter(column.words != "")
    if written.str.contains("[.,]").all() and 2 * written.str.contains("[.,]000").sum() > len(written):
        message = f"Is the mark in the quantity {example} a decimal one? For thousands, there is decimal={other}."
        return Need("decimal", message, name, [example], f"decimal={mark}")
    message = f"Does the mark in the quantity {example} set off thousands? If not, there is decimal={mark}."
    return Need("decimal", message, name, [example], f"decimal={other}")


def read_lines(lines: Lines, sales: Mask, point_is_usual: bool, options: PlanOptions) -> Floats:
    """A quantity for each line. `sales` are the lines that the file calls sales or returns."""

    def read(role: str) -> Floats:
        position = lines.layout.columns[role]
        column = lines.columns[position]
        values = _numbers(column, lines.labels[position], point_is_usual, options)[column.codes]
        lines.refuse(np.isinf(values), position, _NOT_A_QUANTITY)
        return np.asarray(values)

    quantities = read("quantity") if "quantity" in lines.layout.columns else np.ones(len(lines.live))
    if "received" in lines.layout.columns:
        # What came in is a return on a line of sales, and a receipt on any other.
        out, came_in = np.abs(np.nan_to_num(quantities)), np.abs(np.nan_to_num(read("received")))
        if count := lines.leave_out((came_in > 0) & (out == 0) & ~sales & ~lines.returns):
            lines.warn("receipts_left_out", f"Left out as receipts: {counted(count, 'line')} with nothing going out.")
        quantities = out - came_in * (sales | lines.returns)
    else:
        if options.blank == "zero":
            quantities = np.nan_to_num(quantities)
        elif options.blank is None and "quantity" in lines.layout.columns:
            message = "The quantity is empty. If that means something, send blank=zero or blank=unknown."
            lines.refuse(np.isnan(quantities) & ~_out_of_stock(lines), lines.layout.columns["quantity"], message)
        all_sales = bool(sales[lines.live].all())
        quantities *= _sign_of_demand(quantities[lines.live & ~lines.returns], all_sales, options)
    if options.opposite_sign == "ignore":
        lines.leave_out((quantities < 0) & ~lines.returns)
    quantities[lines.returns] = -np.abs(quantities[lines.returns])
    out_of_stock = _out_of_stock(lines) & lines.live
    if count := int(np.count_nonzero(out_of_stock)):
        lines.warn(
            "out_of_stock", f"Taken as unknown demand, since the item was out of stock: {counted(count, 'line')}."
        )
        quantities[out_of_stock] = np.nan
    return quantities


def _out_of_stock(lines: Lines) -> Mask:
    column = lines.role("in_stock")
    if column is None:
        return np.zeros(len(lines.live), dtype=bool)
    amounts = parse_numbers(column.filled, COUNT, ".")
    flags = column.words.replace_strict(FLAGS, default=None, return_dtype=pl.Boolean)
    unread = flags.is_null() & amounts.is_nan().fill_null(False)
    lines.refuse(column.spread(unread), lines.layout.columns["in_stock"], "Must be true, false or the stock on hand.")
    return column.spread((~flags).fill_null((amounts <= 0).fill_null(False)))


def read_series(lines: Lines, point_is_usual: bool, options: PlanOptions) -> tuple[Floats, Mask]:
    """A quantity for each row and series, and which cells are empty. A cell that is no number is unknown."""
    cells = lines.series
    assert cells is not None
    values = _numbers(cells, None, point_is_usual, options)
    bad = np.isinf(values)[cells.codes] & lines.live[:, None]
    message = f"{_NOT_A_QUANTITY} The period was taken as unknown."
    for row, at in np.argwhere(bad)[:MOST_REPORTED]:
        lines.report(row, lines.layout.series[at], cells.text_at(row, at), message)
    lines.count_refusals(np.asarray(bad.any(axis=1)), message)

    quantities, empty = np.where(np.isinf(values), np.nan, values)[cells.codes], np.isnan(values)[cells.codes]
    quantities *= _sign_of_demand(quantities[lines.live & ~lines.returns], False, options)
    if options.opposite_sign == "ignore":
        quantities[quantities < 0] = 0
    quantities[lines.returns] = -np.abs(quantities[lines.returns])
    # Whether a table writes its zeros shows in all of it, whatever is filtered out.
    meaning = options.blank or ("unknown" if (values == 0).any() else "zero")
    if meaning == "zero":
        quantities[empty] = 0
    if not options.blank and (count := int(np.count_nonzero(empty[lines.live]))):
        why, other = ("no 0", "unknown") if meaning == "zero" else ("zeros too", "zero")
        message = f"The table has {why}, so its {counted(count, 'empty cell')} counted as {meaning}."
        lines.warn(f"blanks_read_as_{meaning}", f"{message} Otherwise send blank={other}")
    return quantities, empty


def _sign_of_demand(quantities: Floats, all_sales: bool, options: PlanOptions) -> int:
    if options.demand_sign:
        return 1 if options.demand_sign == "positive" else -1
    up, down = quantities[quantities > 0], -quantities[quantities < 0]
    if all_sales and len(up) != len(down):
        return 1 if len(up) > len(down) else -1
    if len(up) >= 2 * len(down) or (len(up) >= len(down) and down.sum() <= _MOST_RETURNED * up.sum()):
        return 1
    # Many small negative lines and a few large positive ones are issues and receipts, not sales and returns.
    if len(down) >= len(up) and up.sum() <= _MOST_RETURNED * down.sum():
        return -1
    likelier, other = ("negative", "positive") if len(down) > len(up) else ("positive", "negative")
    found = (
        f"{len(up):,} quantities are positive ({up.sum():,.0f} units), and {len(down):,} negative ({down.sum():,.0f})."
    )
    questions = [Need("demand_sign", f"{found} Is an issue {likelier}, not {other}?", option=f"demand_sign={likelier}")]
    if likelier == "negative" and not options.opposite_sign:
        message = "The positive ones would be netted as returns. Are they receipts?"
        questions.append(Need("opposite_sign", message, option="opposite_sign=ignore"))
    raise ask("ambiguous_sign", questions)


def warn_of_many_returns(lines: Lines, quantities: Floats) -> None:
    sold, returned = quantities[quantities > 0].sum(), -quantities[quantities < 0].sum()
    if returned > _MOST_RETURNED * sold:
        message = f"Returns of {returned:,.0f} units were netted against sales of {sold:,.0f}."
        lines.warn("many_returns", f"{message} If they are receipts, send opposite_sign=ignore")
