"""Finds the columns that have no role but bear on the demand, such as a line's status or its kind of movement."""

from collections.abc import Sequence
from dataclasses import replace

from orderpoint.ingest.columns.headers import normalise_header
from orderpoint.ingest.history import shopify
from orderpoint.ingest.history.layout.first_rows import FirstRows
from orderpoint.ingest.history.layout.header_names import first_named
from orderpoint.ingest.history.layout.result import LEDGER_HEADERS, DetailColumns, HistoryLayout
from orderpoint.ingest.vocabulary import Words
from orderpoint.schemas.reading import LINES

# A column with more values than this holds names or notes, not kinds of movement.
MOST_KINDS = 30
_LEDGER_HEADERS = {name: key for key in LEDGER_HEADERS for name in Words(f"headers.{key}").listed}
_KINDS_OF_MOVEMENT = Words("values.sale", "values.return", "values.not_a_sale")
_MOVE_ENDS = [pair.split() for pair in Words("headers.move_ends").listed]
_NOT_MOVE_END, _LOCATION_TYPE = Words("header_patterns.not_move_end"), Words("header_patterns.location_type")


def find_details(layout: HistoryLayout, first: FirstRows) -> DetailColumns:
    """Return the detail columns of a layout whose roles are settled. `first` starts below the whole header."""
    headers = layout.headers
    details = DetailColumns(variant=first_named("variant", headers))
    if layout.shape == LINES:
        cancelled, order_number = first_named("cancelled", headers), shopify.order_number_column(headers)
        details = replace(details, cancelled=cancelled, order_number=order_number)
    elif not ("sku" in layout.columns and first.repeats(layout.columns["sku"])):
        return details  # With one row for each item, a column such as Type describes the item.

    moves, unit = move_columns(headers), first_named("unit", headers)
    taken = {unit, *layout.columns.values(), *layout.demand_columns, *(at for pair in moves for at in pair)}
    named = {
        at: _LEDGER_HEADERS.get(normalise_header(header), "") for at, header in enumerate(headers) if at not in taken
    }
    line_kinds = {at: key for at, key in named.items() if key or _are_kinds_of_movement(first.columns[at].values)}
    return replace(details, moves=moves, line_kinds=line_kinds, unit=None if unit in layout.columns.values() else unit)


def _are_kinds_of_movement(values: Sequence[str]) -> bool:
    return len(values) <= MOST_KINDS and any(_KINDS_OF_MOVEMENT.matches(value.lower()) for value in values)


def move_columns(headers: Sequence[str]) -> list[tuple[int, int]]:
    """Return the positions of the pairs of columns that give the two ends of a stock move. The types come first.

    >>> move_columns(["From", "To", "From Location/Type", "To Location/Type"])
    [(2, 3), (0, 1)]
    """
    names = [normalise_header(header) for header in headers]
    pairs = [
        (at, names.index(other_end))
        for start, end in _MOVE_ENDS
        for at, name in enumerate(names)
        if name.startswith(start) and not _NOT_MOVE_END.matches(name)
        if (other_end := end + name.removeprefix(start)) in names
    ]
    return sorted(pairs, key=lambda pair: not _LOCATION_TYPE.matches(names[pair[0]]))
