"""A stock ledger holds more than demand. It is never summed blindly: the caller is asked which lines count."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from orderpoint.engine.numerics.arrays import Mask
from orderpoint.ingest.columns.mapping import find_column
from orderpoint.ingest.history import vocabulary
from orderpoint.ingest.history.layout.roles import FirstRows, rank, squash
from orderpoint.ingest.history.layout.shapes import LINES, HistoryLayout
from orderpoint.ingest.history.lines.gathering import Lines
from orderpoint.ingest.history.vocabulary import CUSTOMER, NOT_A_SALE, NOT_DONE, RETURN, SALE, SAP_SALE
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.questions import ask
from orderpoint.messages.message import counted, listed
from orderpoint.tables.refusals import Need

# A column with more values than this holds names or notes, not kinds of movement.
_MOST_KINDS = 30


def move_ends(headers: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs of columns such as From and To, or From Location/Type and To Location/Type. The types come first."""
    names = [squash(header) for header in headers]
    pairs = [
        (at, names.index(twin))
        for start, end in vocabulary.MOVE_ENDS
        for at, name in enumerate(names)
        if name.startswith(start) and "dat" not in name and (twin := end + name.removeprefix(start)) in names
    ]
    return sorted(pairs, key=lambda pair: "type" not in names[pair[0]])


def _is_named(header: str, names: str) -> bool:
    return squash(header) in names.split()


def ledger_columns(layout: HistoryLayout, first: FirstRows) -> set[int]:
    """The columns that may show that some lines are no demand. With a row for each item, they describe the item."""
    if layout.shape != LINES and not ("sku" in layout.columns and first.repeats(layout.columns["sku"])):
        return set()
    names = f"{vocabulary.KIND_HEADERS} {vocabulary.LOOSE_KIND_HEADERS} {vocabulary.STATUS_HEADERS}"

    def tells(position: int, header: str) -> bool:
        values = first.values(position)
        kinds = (re.fullmatch(f"{SALE}|{RETURN}|{NOT_A_SALE}", value.lower()) for value in values)
        return _is_named(header, names) or (len(values) <= _MOST_KINDS and any(kinds))

    telling = {at for at, header in enumerate(layout.headers) if at not in layout.series and tells(at, header)} | set(
        _unit_columns(layout)
    )
    return (telling - set(layout.columns.values())) | {at for pair in move_ends(layout.headers) for at in pair}


def _unit_columns(layout: HistoryLayout) -> list[int]:
    return [at for at, header in enumerate(layout.headers) if rank("unit", header) is not None][:1]


def _fits(values: pl.DataFrame, pattern: str) -> pl.Series:
    return values["word"].str.contains(f"^(?:{pattern})$")


class _Review:
    """Gathers the questions. Each is asked of the lines that the answers to the earlier ones would leave."""

    def __init__(self, lines: Lines, options: PlanOptions) -> None:
        self.lines, self.left, self.questions = lines, lines.live.copy(), list[Need]()
        self.sales = np.zeros(len(lines.live), dtype=bool)
        headers = lines.layout.headers
        self.settled = {find_column(header, headers) for name, header, _ in options.filters if name == "where"}

    def propose(self, name: str, position: int, trouble: str, values: pl.DataFrame, chosen: pl.DataFrame) -> None:
        column, texts = self.lines.labels[position], chosen["text"].to_list()
        shown = listed(
            [f"{text or '(empty)'} ({count:,})" for text, count in values.select("text", "lines").rows()], 15
        )
        message = f"{trouble} The column {column} has: {shown}."
        for option in texts if any("," in text for text in texts) else [",".join(texts)]:
            parameter = f"{name}.{column}"
            self.questions.append(
                Need(parameter, message, column, values["text"][:50].to_list(), f"{parameter}={option}")
            )
            message = "And another value."
        if name == "where":
            self.left &= self.lines.columns[position].among(chosen["word"].to_list())

    def moves(self, start: int, end: int) -> None:
        lines, origin, goal = self.lines, self.lines.columns[start], self.lines.columns[end]
        goals, origins = goal.tally(self.left), origin.tally(self.left)
        customers, back = goals.filter(_fits(goals, CUSTOMER)), origins.filter(_fits(origins, CUSTOMER))
        self.sales |= goal.matching(CUSTOMER)
        if end in self.settled or len(customers) == len(goals) or (len(goals) == 1 and back.is_empty()):
            if count := int(np.count_nonzero(origin.matching(CUSTOMER) & ~lines.live & ~lines.refused)):
                names = origin.tally(origin.matching(CUSTOMER))["text"]
                message = f"Not netted, since they were filtered out: {counted(count, 'move')} back from customers."
                lines.warn(
                    "returns_filtered", f"{message} To net them, send returns.{lines.labels[start]}={','.join(names)}"
                )
            return
        coming_back = self.left & origin.matching(CUSTOMER)
        self.propose(
            "where", end, "Not every move goes to a customer.", goals, customers if len(customers) else goals[:1]
        )
        if len(back):
            self.propose("returns", start, "Moves from customers are returns.", origins, back)
            self.left |= coming_back

    def kinds(self, position: int) -> None:
        header, column = self.lines.layout.headers[position], self.lines.columns[position]
        values, certain = column.tally(self.left), _is_named(header, vocabulary.KIND_HEADERS)
        sale = f"{SALE}|{SAP_SALE}" if certain else SALE
        demand, other = _fits(values, f"{sale}|{RETURN}"), _fits(values, NOT_A_SALE)
        named = certain or _is_named(header, vocabulary.LOOSE_KIND_HEADERS)
        if not named and (len(values) > _MOST_KINDS or not _fits(values, sale).any()):
            return
        self.sales |= column.matching(f"{sale}|{RETURN}")
        if count := int(np.count_nonzero(column.matching(RETURN) & self.left & ~self.lines.returns)):
            self.lines.returns |= column.matching(RETURN)
            self.lines.warn("returns_by_kind", f"Netted as returns, by the column {header}: {counted(count, 'line')}.")
        mixed = other.any() or (certain and len(values) > 1 and not demand.all())
        if mixed and position not in self.settled:
            likeliest = next(
                rows for rows in (values.filter(demand), values.filter(~other)[:1], values[:1]) if len(rows)
            )
            self.propose("where", position, "The lines are not all sales.", values, likeliest)

    def statuses(self, position: int) -> None:
        values = self.lines.columns[position].tally(self.left)
        unfinished = _fits(values, NOT_DONE)
        if unfinished.any() and position not in self.settled:
            done = values if unfinished.all() else values.filter(~unfinished)
            self.propose("where", position, "Some lines were cancelled, or are not done.", values, done)

    def units(self, position: int) -> None:
        column, values = self.lines.columns[position], self.lines.columns[position].tally(self.left)
        sku = self.lines.role("sku")
        if len(values) < 2 or position in self.settled:
            return
        codes = {"unit": column.codes[self.left], "sku": (sku.codes if sku else np.zeros_like(self.left))[self.left]}
        pairs = pl.DataFrame(codes).unique()
        pairs = pairs.with_columns(
            word=column.words.gather(pairs["unit"]), sku=sku.distinct.text.gather(pairs["sku"]) if sku else pl.lit("")
        )
        pairs = pairs.filter(pl.col("word") != "").join(values.with_row_index("place"), on="word")
        rarer = pairs.filter(pl.col("place") > pl.col("place").min().over("sku"))
        if len(rarer):
            items = listed(sorted(set(rarer["sku"])), 3)
            trouble = f"Some items have lines in two units, such as {items}. Convert those lines, or leave them out."
            self.propose(
                "where", position, trouble, values, values.filter(~pl.col("word").is_in(rarer["word"].implode()))
            )


def review_ledger(lines: Lines, telling: set[int], options: PlanOptions) -> Mask:
    """The lines that the file itself calls sales or returns. Raises FileRefusedError if it mixes them with others."""
    review, headers = _Review(lines, options), lines.layout.headers
    pairs, units = move_ends(headers), _unit_columns(lines.layout)
    if pairs := [pair for pair in pairs if telling.issuperset(pair)]:
        review.moves(*next((pair for pair in pairs if pair[1] in review.settled), pairs[0]))
    for position in sorted(telling - set(units) - {at for pair in pairs for at in pair}):
        (review.statuses if _is_named(headers[position], vocabulary.STATUS_HEADERS) else review.kinds)(position)
    for position in set(units) & telling:
        review.units(position)
    if review.questions:
        raise ask("mixed_ledger", review.questions)
    return review.sales
