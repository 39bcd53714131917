"""What a column's header and first cells say of its role in a history."""

import re
from collections.abc import Collection, Sequence
from typing import Self

import polars as pl

from orderpoint.schemas.catalogue.headers import match_header, squash
from orderpoint.schemas.catalogue.mapping import find_column
from orderpoint.schemas.history import dates, vocabulary
from orderpoint.schemas.history.options import PlanOptions
from orderpoint.schemas.history.period_headers import is_date, is_money, plain_words
from orderpoint.schemas.tables.cells import PADDING, Cells

__all__ = ["FLAGS", "FirstRows", "known_header", "rank", "squash"]

FLAGS = dict.fromkeys(["true", "yes", "y", "t", "1", "1.0", "ja", "oui", "si", "wahr", "vrai"], True)
FLAGS |= dict.fromkeys(["false", "no", "n", "f", "0", "0.0", "nein", "non", "falsch", "faux"], False)
_ROWS, _VALUES = 2000, 40
_LAST = 100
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
    if role == "sku" and text in vocabulary.BARE_IDS.split():
        return _LAST
    if (own := rank_of(role, text)) is not None:
        return own
    match = match_header(header) if role in ("sku", "location") else None
    return match.rank if match and match.field == role else None


def rank_of(role: str, squashed: str) -> int | None:
    return next((at for at, group in enumerate(vocabulary.HEADERS[role]) if squashed in group.split()), None)


def known_header(cell: str) -> bool:
    text = squash(cell)
    return "date" in text or any(rank_of(role, text) is not None for role in vocabulary.HEADERS)


class FirstRows:
    def __init__(self, headers: Sequence[str], rows: pl.DataFrame) -> None:
        self.headers, self._rows = list(headers), rows[:_ROWS]
        self._values: dict[int, list[str]] = {}

    def _text(self, position: int) -> pl.Series:
        return Cells.of(self._rows, position).text.str.strip_chars(PADDING).fill_null("")

    def values(self, position: int) -> list[str]:
        """Some of a column's distinct values."""
        if position not in self._values:
            distinct = self._text(position).unique(maintain_order=True)[: _VALUES + 1]
            self._values[position] = [value for value in distinct if value]
        return self._values[position]

    def claims(self, role: str, options: PlanOptions, taken: Collection[int] = ()) -> list[int]:
        """The columns with the best claim to a role."""
        if role in options.columns:
            position = find_column(options.columns[role], self.headers) if options.columns[role] else None
            return [] if position is None else [position]
        free = [at for at in range(len(self.headers)) if at not in taken]
        ranks = {at: found for at in free if (found := rank(role, self.headers[at])) is not None}
        ranks = {at: found for at, found in ranks.items() if self._suits(role, at, found)}
        if role == "date" and not ranks:
            return [at for at in free[:_VALUES] if self._holds_dates(at) and not self._names_other_date(at)]
        return [at for at in ranks if ranks[at] == min(ranks.values())]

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
        return dates.without_times(pl.Series(self.values(position), dtype=pl.String)).to_list()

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

    def repeats(self, *positions: int) -> bool:
        """Whether over a tenth of the rows have the same cells in these columns as an earlier row."""
        cells = pl.DataFrame({str(at): self._text(at) for at in positions})
        return 10 * cells.n_unique() < 9 * len(cells)

    def name_item_terms(self) -> bool:
        """Whether the headers have what only a catalogue has."""
        fields = (match.field for header in self.headers if (match := match_header(header)))
        return any(re.search("lead_time|order_cost|holding|_demand", field) for field in fields)

    def with_words_from(self, above: Sequence[str | None], periods: Collection[int]) -> Self:
        """With the words of the row above before each header that is no period."""
        tops = [*above, *[None] * len(self.headers)]
        both = [own if at in periods else f"{tops[at] or ''} {own}".strip() for at, own in enumerate(self.headers)]
        return type(self)(both, self._rows)

    def rows_before_any(self, positions: Sequence[int]) -> int:
        """How many of the first rows have none of these columns filled."""
        filled = (self._text(at)[:10] != "" for at in positions)
        return min((int(column.arg_true()[0]) for column in filled if column.any()), default=0)

    def with_units_from(self, rows: int) -> list[str]:
        """The headers, each with any unit in brackets that the first rows give below it."""
        if not rows:
            return self.headers
        units = (
            [cell for cell in self._text(at)[:rows] if re.fullmatch(r"\(.*\)", cell)] for at in range(len(self.headers))
        )
        return [" ".join([header, *below]).strip() for header, below in zip(self.headers, units, strict=True)]
