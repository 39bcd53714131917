"""Chooses the column for each role in a history, such as the item or the date, or asks the sender about it."""

import re
from collections.abc import Collection, Mapping, Sequence

from orderpoint.ingest.columns.headers import normalise_header
from orderpoint.ingest.columns.mapping import find_column
from orderpoint.ingest.dates.parsing import could_be_period
from orderpoint.ingest.dates.period_headers import plain_words
from orderpoint.ingest.history.layout.first_rows import ColumnEvidence, FirstRows
from orderpoint.ingest.history.layout.header_names import WEAK_RANK, header_rank, mentions_date
from orderpoint.ingest.history.layout.result import HistoryLayout
from orderpoint.ingest.options import PlanOptions
from orderpoint.ingest.vocabulary import HISTORY_FLAGS, Words
from orderpoint.messages.message import Message, say
from orderpoint.schemas.reading import ACROSS, DOWN, LINES
from orderpoint.tables.refusals import Need

# The roles in each shape, in the order in which they get their columns.
_ROLES = {
    LINES: ("sku", "location", "date", "quantity", "received", "in_stock", "year", "month"),
    ACROSS: ("sku", "location", "year", "month"),
    DOWN: ("date", "location", "year", "month"),
}
# A date under an unknown header is looked for in only so many columns.
_COLUMNS_SEARCHED = 40
_OTHER_DATE, _DAY, _OUTGOING = Words("header_words.other_date"), Words("headers.day"), Words("header_patterns.outgoing")


class RoleCandidates:
    """The columns that could have each role, by the evidence of the `first` rows.

    `named` has the header that the sender gave for some roles, or "" where the sender said that there is no column.
    """

    def __init__(self, first: FirstRows, named: Mapping[str, str]) -> None:
        self.first, self._named = first, named
        # Thousands of headers may be dates, which have no letters to look up.
        self._with_letters = [column for column in first.columns if re.search(r"[^\W\d]|#", column.header)]
        self._ranks: dict[str, dict[int, int]] = {}

    def best(self, role: str, taken: Collection[int] = ()) -> list[int]:
        """Return the positions of the equally good candidates that are not `taken`. The sender's choice overrules."""
        if role not in self._named:
            return self._best_by_evidence(role, taken)
        position = find_column(self._named[role], self.first.headers) if self._named[role] else None
        return [] if position is None else [position]

    def _best_by_evidence(self, role: str, taken: Collection[int] = ()) -> list[int]:
        if role not in self._ranks:
            ranked = ((column, header_rank(role, column.header)) for column in self._with_letters)
            self._ranks[role] = {
                column.position: rank for column, rank in ranked if rank is not None and self._fits(role, column, rank)
            }
        ranks = {at: rank for at, rank in self._ranks[role].items() if at not in taken}
        free = [column for column in self.first.columns if column.position not in taken]
        if role == "date" and not ranks:
            return [column.position for column in free[:_COLUMNS_SEARCHED] if _holds_dates_of_sales(column)]
        if role == "year" and not ranks:
            return [column.position for column in free if column.holds_years_of_sales]
        best_rank = min(ranks.values(), default=None)
        best = [at for at, rank in ranks.items() if rank == best_rank]
        # Beside Material, an Item numbers the lines of a document. The SKU is the one with more distinct values.
        return sorted(best, key=lambda at: -self.first.distinct_share(at)) if role == "sku" else best

    def _fits(self, role: str, column: ColumnEvidence, rank: int) -> bool:
        """Whether a column's values fit the role that its header names."""
        if role == "in_stock":
            # A number under this header may be today's stock, the same on all of an item's lines.
            return all(value.casefold() in HISTORY_FLAGS for value in column.values)
        if role == "date":
            return not column.values or any(map(could_be_period, column.date_parts))
        if role == "quantity" and rank == WEAK_RANK:
            return all(re.fullmatch(r"-?[0-9]+(?:\.0)?", value) for value in column.values)  # otherwise it is money
        if role == "sku" and rank == WEAK_RANK and self._best_by_evidence("date"):
            return self.first.repeats(column.position)  # otherwise it numbers the lines
        return role != "quantity" or column.holds_numbers


def _holds_dates_of_sales(column: ColumnEvidence) -> bool:
    words = plain_words(column.header)
    return column.holds_dates and not _OTHER_DATE.occur_in(words) and header_rank("sku", words) is None


def assign_roles(
    shape: str, candidates: RoleCandidates, options: PlanOptions, periods: Collection[int] = ()
) -> HistoryLayout:
    """Return a layout of this shape with its `columns`, and its `questions` about roles that are missing or unclear.

    `periods` are the positions of the headers that name periods, which get no role.
    """
    first, roles = candidates.first, _ROLES[shape]
    columns, questions = dict[str, int](), list[Need]()
    taken = {*periods, *(at for role in roles if role in options.columns for at in candidates.best(role))}
    for role in roles:
        best = candidates.best(role, taken)
        if options.columns.get(role) and not best:
            questions.append(Need(f"history.{role}", say("history_named_column_missing", header=options.columns[role])))
        elif len(best) > 1 and role in ("date", "quantity"):
            problem = say("history_several_candidates", role=role, columns=[first.columns[at].label for at in best])
            questions.append(_question(role, problem, first.columns[best[0]]))
        if best:
            columns[role] = best[0]
            taken.add(best[0])
    if shape != ACROSS:  # With periods across, only all the rows show whether a Year column dates them.
        needless = _needless_roles(columns, first, options)
        columns = {role: at for role, at in columns.items() if role not in needless}

    missing = {role for role in roles if role not in columns and not options.columns.get(role)}
    free = [column for column in first.columns if column.position not in taken and not column.describes_date]
    if "sku" in missing and "sku" not in options.catalogue.defaults:
        if shape == ACROSS and len(free) == 1 and not free[0].holds_numbers:
            columns["sku"] = free[0].position
        else:
            likeliest = min(free, key=lambda column: column.holds_numbers, default=None)
            problem = say("history_no_item_column_in_lines" if shape == LINES else "history_no_item_column")
            questions.append(_question("sku", problem, likeliest))
            free = [column for column in free if column is not likeliest]
    if "date" in missing:
        questions.append(_date_question(free))
    if "quantity" in missing and "quantity" not in options.columns:
        questions.append(_quantity_question(free))
    return HistoryLayout(shape, first.headers, columns, questions)


def _needless_roles(columns: Mapping[str, int], first: FirstRows, options: PlanOptions) -> set[str]:
    """Return the roles to drop. Year and Month matter only if the date is split, and In Qty only beside Out Qty."""
    names = {role: normalise_header(first.headers[at]) for role, at in columns.items()}
    needs_year = "date" in columns and not first.columns[columns["date"]].dates_have_years
    needed = {
        "year": needs_year,
        "month": needs_year and "year" in columns and _DAY.matches(names["date"]),
        "received": "quantity" not in options.columns and _OUTGOING.matches(names.get("quantity", "")),
    }
    return {role for role, is_needed in needed.items() if not is_needed}


def _date_question(free: Sequence[ColumnEvidence]) -> Need:
    by_header = next((column for column in free if mentions_date(column.header)), None)
    likeliest = next((column for column in free if column.holds_dates), by_header)
    return _question("date", say("history_no_date_column"), likeliest)


def _quantity_question(free: Sequence[ColumnEvidence]) -> Need:
    if likeliest := next((column for column in free if column.could_be_quantity), None):
        return _question("quantity", say("history_no_known_quantity_column"), likeliest)
    money = [column.label for column in free if column.holds_numbers and column.could_be_money]
    message = say("history_only_money_columns", columns=money) if money else say("history_no_quantity_column")
    return Need("history.quantity", message, option="history.quantity=")


def _question(role: str, problem: Message, likeliest: ColumnEvidence | None) -> Need:
    """Return the question about a role, which suggests the likeliest column if there is one."""
    if likeliest is None:
        return Need(f"history.{role}", problem)
    label, values = likeliest.label, likeliest.values[:3]
    message = say("history_column_suggested", problem=problem, column=label, values=values)
    return Need(f"history.{role}", message, label, values, f"history.{role}={label}")
