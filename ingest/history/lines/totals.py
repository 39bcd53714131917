"""Rows and columns that add up others, and would count their demand twice."""

import re
from itertools import pairwise

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.ingest.history import vocabulary
from orderpoint.ingest.history.layout.shapes import ACROSS
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.messages.message import counted, listed


def leave_out_totals(lines: Lines) -> None:
    totals = np.zeros(len(lines.live), dtype=bool)
    named = [column for role in ("sku", "date", "location", "year") if (column := lines.role(role))]
    for column in named:
        totals |= column.matching(vocabulary.TOTAL)
        if len(named) > 1:
            # A pivot table follows the rows of Bolts with one of Bolts Total, whose other labels are empty.
            stems = column.words.str.extract(r"^(.+) (?:total|ergebnis|summe)$")
            if (subtotals := stems.is_in(column.words.implode()).fill_null(False)).any():
                totals |= column.spread(subtotals) & np.any([other.blank() for other in named], axis=0)
    sku, date = lines.role("sku"), lines.role("date")
    if sku and date:
        totals |= sku.matching(vocabulary.OPENING) & date.blank()
    _leave_out(lines, totals)


def _leave_out(lines: Lines, totals: Mask) -> None:
    first = np.flatnonzero(totals & lines.live)[:5]
    if count := lines.leave_out(totals):
        places = listed([str(number) for number in lines.numbers[first]]) + (", …" if count > 5 else "")
        lines.warn("totals_left_out", f"Left out as totals or opening balances: {counted(count, 'line')} ({places}).")


def leave_out_subtotals(lines: Lines, quantities: Floats) -> Mask:
    """Total North may be a subtotal, and Total Care an item: the figures tell. Gives the series that stay."""
    layout, sku = lines.layout, lines.role("sku")
    if layout.shape == ACROSS:
        if sku:
            _leave_out(lines, _add_up(quantities, sku.matching(vocabulary.MAY_BE_TOTAL)))
        return np.ones(len(layout.series), dtype=bool)
    named = np.array([bool(re.fullmatch(vocabulary.MAY_BE_TOTAL, layout.headers[at].lower())) for at in layout.series])
    return ~_add_up(quantities.T, named)


def _add_up(rows: Floats, named: Mask) -> Mask:
    """Those of the named rows that equal the sum of the rows up to the next named one on either side, or of all."""
    totals, places = np.zeros(len(rows), dtype=bool), np.flatnonzero(named)
    if not len(places):
        return totals
    groups = [np.nansum(rows[start + 1 : end], axis=0) for start, end in pairwise([-1, *places, len(rows)])]
    everything = np.sum(groups, axis=0)
    for place, above, below in zip(places, groups, groups[1:], strict=False):
        own = np.nan_to_num(rows[place])
        totals[place] = own.any() and any(np.allclose(own, others) for others in (above, below, everything))
    return totals
