"""Which shape a history has, and which column is which, from its headers and first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from orderpoint.ingest.columns.mapping import find_column, header_score, labels
from orderpoint.ingest.dates.period_headers import count_periods, demand_families, is_money, period_families
from orderpoint.ingest.history import vocabulary
from orderpoint.ingest.history.layout.roles import FirstRows, known_header, rank, squash
from orderpoint.ingest.options import PlanOptions
from orderpoint.messages.message import listed
from orderpoint.tables.refusals import Need
from orderpoint.tables.source import HeaderScore

LINES, ACROSS, DOWN = SHAPES = ("lines", "periods_across", "periods_down")
MAX_COLUMNS = 16_384  # a worksheet's
# Lines seldom have more columns of numbers than this.
_FEW_COLUMNS = 3
_FOR_TIME, _SURE_DATES = 30, (0, 1)


@dataclass
class HistoryLayout:
    shape: str
    headers: list[str]
    columns: dict[str, int] = field(default_factory=dict)  # role: position
    series: list[int] = field(default_factory=list)  # the columns of periods across, or of items with periods down
    notes: int = 0  # rows below the header that still belong to it
    questions: list[Need] = field(default_factory=list)  # what must be settled before it can be read

    def label(self, position: int) -> str:
        return labels(self.headers)[position]

    @property
    def ids(self) -> dict[str, str]:
        return {role: header for role, header in self.mapped.items() if role in ("sku", "location")}

    @property
    def mapped(self) -> dict[str, str]:
        names = labels(self.headers)
        return {role: names[position] for role, position in self.columns.items()}


def history_header_score(options: PlanOptions) -> HeaderScore:
    named = {squash(header) for header in options.columns.values()} - {""}
    fields = header_score(options.catalogue)

    def score(cells: Sequence[str]) -> int:
        own = {cell for cell in cells if not cell.isdigit() and (squash(cell) in named or known_header(cell))}
        others, periods = [cell for cell in cells if cell not in own], count_periods(cells)
        # A sheet of items may well have more known headers than the history beside it.
        has_time = periods > 0 or (len(cells) > 2 and any(rank("date", cell) in _SURE_DATES for cell in own))
        return len(own) + min(fields(others), len(others)) + periods + _FOR_TIME * has_time

    return score


def recognise_history(
    headers: Sequence[str], rows: pl.DataFrame, options: PlanOptions, above: Sequence[Sequence[str | None]] = ()
) -> HistoryLayout | None:
    """The layout, if these first rows are those of a history. A catalogue may have a date too, but no item twice."""
    layout, first = find_layout(headers, rows, options, above), FirstRows(headers, rows)
    if layout.shape == LINES and not options.columns:
        if "date" not in layout.columns:
            return None
        repeats = "sku" in layout.columns and first.repeats(layout.columns["sku"])
        if not repeats and first.name_item_terms():
            return None
    return layout


def find_layout(
    headers: Sequence[str], rows: pl.DataFrame, options: PlanOptions, above: Sequence[Sequence[str | None]] = ()
) -> HistoryLayout:
    first = FirstRows(headers, rows)
    dates, skus, quantities = (first.claims(role, options) for role in ("date", "sku", "quantity"))
    families = period_families(headers)
    longest = max(map(len, families.values()), default=0)
    # Beside a column of dates, W1 and W2 may be items, or further facts about a line.
    has_a_row_for_each_item = bool(skus) and longest > 2 and not (quantities and first.repeats(skus[0]))
    if longest and not options.columns.get("date") and (not dates or has_a_row_for_each_item):
        return _across(first, above, families, options)
    if len(dates) == 1 and (layout := _down(first, options)):
        return layout
    roles = ("sku", "location", "date", "quantity", "received", "in_stock", "year", "month")
    return _settle(LINES, first, roles, options)


def _down(first: FirstRows, options: PlanOptions) -> HistoryLayout | None:
    """None if these could be lines. They are then asked about, which is safer than a column of ids taken for demand."""
    is_told = options.columns.get("sku") == ""
    if not is_told and (options.columns.keys() & {"sku", "quantity"} or "sku" in options.catalogue.defaults):
        return None
    layout = _settle(DOWN, first, ("date", "location", "year", "month"), options)
    if "date" not in layout.columns:
        return None
    place = layout.columns.get("location")
    if place is not None and "location" not in options.columns and first.is_like_its_neighbours(place):
        del layout.columns["location"]
    others = [at for at in range(len(first.headers)) if at not in layout.columns.values()]
    layout.series = [at for at in others if _is_item(first, at)]
    if is_told or not layout.series:
        return layout if layout.series else None

    few = len(layout.series) <= _FEW_COLUMNS
    names = [at for at in others if not first.holds_numbers(at) and not first.is_calendar(at) and first.is_full(at)]
    named_skus = [at for at in first.claims("sku", options) if not first.is_like_its_neighbours(at)]
    # Y is a quantity only beside ds.
    quantities = [
        at
        for at in first.claims("quantity", options)
        if first.headers[at] != "Y" and not first.is_like_its_neighbours(at)
    ]
    repeats = first.distinct_share(*layout.columns.values())
    if named_skus or (quantities and len(layout.series) > 1) or (names and (few or repeats < 0.9)):
        return None
    return None if few and len(layout.series) > 1 and repeats <= 0.5 else layout


def _is_item(first: FirstRows, position: int) -> bool:
    header = first.headers[position]
    if not header or first.is_calendar(position) or re.fullmatch(vocabulary.TOTAL, header.casefold()):
        return False
    # Price is no item, but Value Pack 12 is.
    amount = is_money(header) and not re.search(r"\d|\bpack\b", header.casefold()) and len(header.split()) < 4
    return not amount and first.holds_numbers(position)


def _across(
    first: FirstRows, above: Sequence[Sequence[str | None]], families: dict[str, list[int]], options: PlanOptions
) -> HistoryLayout:
    subheaded = first.with_subheaders(min(families.values(), key=min))
    if subheaded:
        first, families = subheaded, period_families(subheaded.headers)
    periods = {position for family in families.values() for position in family}
    if above:
        first = first.with_words_from(above[-1], periods)
    layout = _settle(ACROSS, first, ("sku", "location", "year", "month"), options, periods)
    chosen = options.columns.get("quantity")
    best = (
        demand_families(families) if chosen is None else [name for name in families if squash(name) == squash(chosen)]
    )
    layout.series = families[(best or list(families))[0]]
    if len(best) != 1:
        names = best or list(families)
        examples = [first.headers[families[name][0]] for name in names]
        message = f"The periods come in sets of columns, starting with {listed(examples)}. Which holds demand in units?"
        layout.questions.append(Need("history.quantity", message, None, examples, f"history.quantity={names[0]}"))
    if "sku" in layout.columns:
        layout.notes = first.rows_before_any([layout.columns["sku"], *layout.series]) or int(bool(subheaded))
        layout.headers = first.with_units_from(layout.notes)
    return layout


def _settle(
    shape: str, first: FirstRows, roles: Sequence[str], options: PlanOptions, taken: set[int] | None = None
) -> HistoryLayout:
    layout, taken = HistoryLayout(shape, list(first.headers)), set(taken or ())
    named = (find_column(options.columns[role], layout.headers) for role in roles if options.columns.get(role))
    taken |= {position for position in named if position is not None}
    for role in roles:
        claims, parameter = first.claims(role, options, taken), f"history.{role}"
        if options.columns.get(role) and not claims:
            message = f"The history has no column {options.columns[role]}."
            layout.questions.append(Need(parameter, message))
        elif len(claims) > 1 and role in ("date", "quantity"):
            message = f"Several columns could be the {role}: {listed([layout.label(at) for at in claims])}."
            layout.questions.append(_suggest(first, parameter, message, claims[0]))
        if claims:
            layout.columns[role] = claims[0]
            taken.add(claims[0])
    if shape != ACROSS:  # there, only all the rows show whether Year dates them
        _drop_needless(layout, first, options)
    for role in ("sku", "date", "quantity"):
        if role in roles and role not in layout.columns and not options.columns.get(role):
            layout.questions += _ask_for(role, layout, first, options, taken)
    return layout


def _drop_needless(layout: HistoryLayout, first: FirstRows, options: PlanOptions) -> None:
    """Year and Month matter only where the date is split over columns, and In Qty only beside an Out Qty."""
    columns = layout.columns
    date = squash(layout.headers[columns["date"]]) if "date" in columns else ""
    if "date" not in columns or first.holds_years(columns["date"]):
        columns.pop("year", None)
    if "year" not in columns or date not in ("day", "tag", "jour"):
        columns.pop("month", None)
    if (
        "quantity" in options.columns
        or "quantity" not in columns
        or "out" not in squash(layout.headers[columns["quantity"]])
    ):
        columns.pop("received", None)


def _ask_for(role: str, layout: HistoryLayout, first: FirstRows, options: PlanOptions, taken: set[int]) -> list[Need]:
    free = [at for at in range(len(layout.headers)) if at not in taken and not first.is_calendar(at)]
    parameter = f"history.{role}"
    if role == "sku":
        if "sku" in options.catalogue.defaults:
            return []
        if layout.shape == ACROSS and len(free) == 1 and not first.holds_numbers(free[0]):
            layout.columns[role] = free[0]
            return []
        likeliest = min(free, key=first.holds_numbers, default=None)
        taken |= {likeliest} if likeliest is not None else set()
        each = " (If each item has a column of its own, leave history.sku empty.)" if layout.shape == LINES else ""
        return [_suggest(first, parameter, f"No column is known to name the item.{each}", likeliest)]
    if role == "date":
        message = "No column is known to hold dates, and no headers name periods such as 2026-01, Jan-26 or Week 5."
        return [_suggest(first, parameter, message, first.likeliest_date(free))]
    if role in options.columns:
        return []
    counts = [at for at in free if first.could_be_quantity(at)]
    if counts:
        return [_suggest(first, parameter, "No column is known to hold the quantity in units.", counts[0])]
    money = [layout.label(at) for at in free if first.holds_numbers(at) and first.could_be_money(at)]
    message = "No column holds a quantity." + (f" {listed(money)} seems to be money." if money else "")
    return [Need(parameter, f"{message} Is each line one unit?", option=f"{parameter}=")]


def _suggest(first: FirstRows, parameter: str, message: str, position: int | None) -> Need:
    if position is None:
        return Need(parameter, message)
    name, values = labels(first.headers)[position], first.values(position)[:3]
    return Need(parameter, f"{message} Is it {name}, with {listed(values)}?", name, values, f"{parameter}={name}")
