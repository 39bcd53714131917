"""What a column's header and first cells say of its role in a history."""

import re
from collections.abc import Collection, Sequence
from copy import copy
from typing import Self

import polars as pl

from orderpoint.ingest.columns.headers import recognise, squash
from orderpoint.ingest.columns.mapping import find_column
from orderpoint.ingest.dates import parsing as dates
from orderpoint.ingest.dates.period_headers import is_date, is_money, plain_words
from orderpoint.ingest.history import vocabulary
from orderpoint.ingest.options import PlanOptions
from orderpoint.tables.cells import PADDING

__all__ = ["FLAGS", "FirstRows", "known_header", "rank", "squash"]

FLAGS = dict.fromkeys(["true", "yes", "y", "t", "1", "1.0", "ja", "oui", "si", "wahr", "vrai"], True)
FLAGS |= dict.fromkeys(["false", "no", "n", "f", "0", "0.0", "nein", "non", "falsch", "faux"], False)
_ROWS, _FEWEST_ROWS, _CELLS, _VALUES = 2000, 12, 100_000, 40
_LAST = 100
_RANKS = {
    (role, name): at
    for role, groups in vocabulary.HEADERS.items()
    for at, names in enumerate(groups)
    for name in names.split()
}
_NUMBER = re.compile(
    r"[\s(+−-]*[0-9][0-9\s.,'’]*(?:e[+-]?[0-9]+)?[)-]?\s*(?:units?|pcs|ea)?|[.,][0-9]+|#.*|\W*|n/?a|nan|null", re.I
)
_OTHER_IDS = (
    r"\b(?:id|no|nr|number|order|invoice|transaction|ticket|line|index|customer|code|ref|zip|balance|stock)\b|#"
)


def rank(role: str, header: str) -> int | None:
    """How well a header names a role, 0 being best."""
    text = squash(header)
    if role == "quantity":
        text = re.sub(f"(?<=.)(?:{vocabulary.COUNTING_UNITS})$", "", text) if rank_of(role, text) is None else text
        if text in vocabulary.UNITS_OR_MONEY.split():
            return _LAST
    if role == "sku" and text == "stock":
        return None  # in a history, that is what is on hand
    if role == "sku" and text in vocabulary.BARE_IDS.split():
        return _LAST
    if (own := rank_of(role, text)) is not None:
        return own
    match = recognise(header) if role in ("sku", "location") else None
    return match.rank if match and match.field == role else None


def rank_of(role: str, squashed: str) -> int | None:
    return _RANKS.get((role, squashed))


def known_header(cell: str) -> bool:
    text = squash(cell)
    return "date" in text or any(rank_of(role, text) is not None for role in vocabulary.HEADERS)


class FirstRows:
    def __init__(self, headers: Sequence[str], rows: pl.DataFrame) -> None:
        self.headers = list(headers)
        cells = rows[: min(max(_CELLS // max(len(headers), 1), _FEWEST_ROWS), _ROWS)].to_dict(as_series=False)
        absent = [None] * len(next(iter(cells.values()), ()))
        self._columns = [
            [(cell or "").strip(PADDING) for cell in cells.get(str(at), absent)] for at in range(len(headers))
        ]

    def values(self, position: int) -> list[str]:
        """Some of a column's distinct values."""
        return list(dict.fromkeys(filter(None, self._columns[position])))[:_VALUES]

    def claims(self, role: str, options: PlanOptions, taken: Collection[int] = ()) -> list[int]:
        """The columns with the best claim to a role."""
        if role in options.columns:
            position = find_column(options.columns[role], self.headers) if options.columns[role] else None
            return [] if position is None else [position]
        free = [at for at in range(len(self.headers)) if at not in taken]
        # Thousands of headers may be dates, which have no letters to look up.
        ranks = {
            at: found
            for at in free
            if re.search(r"[^\W\d]|#", self.headers[at]) and (found := rank(role, self.headers[at])) is not None
        }
        ranks = {at: found for at, found in ranks.items() if self._suits(role, at, found)}
        if role == "date" and not ranks:
            return [at for at in free[:_VALUES] if self._holds_dates(at) and not self._names_other_date(at)]
        if role == "year" and not ranks:
            return [at for at in free if self._holds_years_of_rows(at)]
        best = [at for at in ranks if ranks[at] == min(ranks.values())]
        # Beside Material, an Item numbers the lines of a document. The id is the one that tells more items apart.
        return sorted(best, key=lambda at: -len(set(self._columns[at]))) if role == "sku" else best

    def _suits(self, role: str, position: int, found: int) -> bool:
        values = self.values(position)
        if role == "in_stock":
            # A number under this header may be today's stock, the same on all of an item's lines.
            return all(value.casefold() in FLAGS for value in values)
        if role == "date":
            return not values or any(dates.could_be_label(dates.cut(value)) for value in self._undated(position))
        if role == "quantity":
            if found == _LAST:
                return all(re.fullmatch(r"-?[0-9]+(?:\.0)?", value) for value in values)
            return self.holds_numbers(position)
        if role == "sku" and found == _LAST and self.claims("date", PlanOptions()):
            return self.repeats(position)  # otherwise it numbers the lines
        return True

    def _undated(self, position: int) -> list[str]:
        values = self.values(position)
        is_long_number = any(value[:10].isdigit() and len(value) >= 10 for value in values)
        return dates.without_times(pl.Series(values)).to_list() if is_long_number else values

    def _holds_dates(self, position: int) -> bool:
        values = self.values(position)
        # Ids such as P1 and M2 look like periods, but only a name or a year makes that likely.
        sure = [value for value in values if is_date(value) and not re.fullmatch(r"(?i)[pstmd]\W?\d+|\d{6}", value)]
        return 2 * len(sure) > len(values)

    def _names_other_date(self, position: int) -> bool:
        words = plain_words(self.headers[position])
        return (
            bool(re.search(r"cancel|expir|birth|modified|updated|last|launch", words)) or rank("sku", words) is not None
        )

    def _holds_years_of_rows(self, position: int) -> bool:
        words = plain_words(self.headers[position])
        if not re.search(vocabulary.YEAR_WORDS, words) or re.search(vocabulary.OTHER_YEARS, words):
            return False
        values = self.values(position)
        # Two bare digits could be a figure for the year, or the number of a fiscal period.
        years = [value for value in values if len(value) > 2 and re.fullmatch(vocabulary.YEAR, value.casefold())]
        return 2 * len(years) > len(values)

    def likeliest_date(self, positions: Sequence[int]) -> int | None:
        named = (at for at in positions if "date" in squash(self.headers[at]))
        return next((at for at in positions if self._holds_dates(at)), next(named, None))

    def holds_years(self, position: int) -> bool:
        labels = (
            dates.read_label(dates.cut(value), order) for value in self._undated(position) for order in dates.ORDERS
        )
        return any(label and label.dated for label in labels)

    def holds_numbers(self, position: int) -> bool:
        values = self.values(position)
        return 2 * sum(bool(_NUMBER.fullmatch(value)) for value in values) >= len(values)

    def is_calendar(self, position: int) -> bool:
        return squash(self.headers[position]) in vocabulary.CALENDAR_HEADERS.split()

    def could_be_money(self, position: int) -> bool:
        header = self.headers[position]
        return is_money(header) or bool(re.search(r"sales|total", header.casefold()))

    def could_be_quantity(self, position: int) -> bool:
        words = plain_words(self.headers[position])
        if not self.values(position) or not self.holds_numbers(position) or re.search(_OTHER_IDS, words):
            return bool(re.search(vocabulary.QUANTITY_WORDS, words))
        whole = all(value.lstrip("-").isdigit() for value in self.values(position))
        return (whole or not self.could_be_money(position)) and not re.search(r"price|cost|¤", words)

    def distinct_share(self, *positions: int) -> float:
        """Of the rows, those whose cells in these columns no earlier row has."""
        rows = list(zip(*(self._columns[at] for at in positions), strict=True))
        return len(set(rows)) / max(len(rows), 1)

    def repeats(self, *positions: int) -> bool:
        return self.distinct_share(*positions) < 0.9

    def is_full(self, position: int) -> bool:
        return 2 * sum(map(bool, self._columns[position])) > len(self._columns[position])

    def is_like_its_neighbours(self, position: int) -> bool:
        """Product A would name the item, but not with figures below it and Product B beside it."""
        stem = re.sub(r"[\W_]*\w$", "", self.headers[position]).casefold()
        others = (header.casefold() for at, header in enumerate(self.headers) if at != position)
        return bool(stem) and self.holds_numbers(position) and any(re.sub(r"[\W_]*\w$", "", o) == stem for o in others)

    def with_subheaders(self, periods: Sequence[int]) -> Self | None:
        """Where each period stands over several columns, such as Qty and Value, which the first row names."""
        start = periods[0]
        # Each period is written over the first of its columns, or over all of them.
        span = range(start, min(periods[-1] + periods[1] - start, len(self.headers)))
        below = [self._columns[at][0] if self._columns[at] else "" for at in span]
        if not all(re.fullmatch(r"\D*[^\W\d]\D*", cell) and not _NUMBER.fullmatch(cell) for cell in below):
            return None
        fuller, top = copy(self), ""
        fuller.headers = list(self.headers)
        for at, cell in zip(span, below, strict=True):
            top = self.headers[at] or top
            fuller.headers[at] = f"{top} {cell}"
        return fuller

    def name_item_terms(self) -> bool:
        """Whether the headers have what only a catalogue has."""
        fields = (match.field for header in self.headers if (match := recognise(header)))
        return any(re.search("lead_time|order_cost|holding|_demand", field) for field in fields)

    def with_words_from(self, above: Sequence[str | None], periods: Collection[int]) -> Self:
        """Where the row above has the item's headers, and this one only the periods and some units."""
        tops = {at: top.strip(PADDING) for at, top in enumerate(above) if top and at not in periods}
        if not any(rank("sku", top) is not None for top in tops.values()):
            return self
        both = [
            own if own.startswith(tops.get(at, "")) or recognise(own) else f"{tops[at]} {own}".strip()
            for at, own in enumerate(self.headers)
        ]
        fuller = copy(self)
        fuller.headers = both
        return fuller

    def rows_before_any(self, positions: Sequence[int]) -> int:
        """How many of the first rows have none of these columns filled."""
        rows = zip(*(self._columns[at][:_FEWEST_ROWS] for at in positions), strict=True)
        return next((number for number, row in enumerate(rows) if any(row)), 0)

    def with_units_from(self, rows: int) -> list[str]:
        """The headers, each with any unit in brackets that the first rows give below it."""
        units = ([cell for cell in column[:rows] if re.fullmatch(r"\(.*\)", cell)] for column in self._columns)
        return [" ".join([header, *below]).strip() for header, below in zip(self.headers, units, strict=True)]
