"""The query parameters of a plan: those of a catalogue, and those that say how to read the history."""

import datetime
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from orderpoint.ingest.catalogue.options import Options, load_options
from orderpoint.ingest.dates.parsing import ORDERS, day_number
from orderpoint.ingest.dates.periods import PERIODS
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.text import nearest_name
from orderpoint.schemas.fields import MAX_TEXT, TEXT_MESSAGE

ROLES = {
    "sku": "The header of the item's id. Empty: each item has a column of its own.",
    "location": "The header of the location. Empty: add the locations up.",
    "date": "The header of the date.",
    "quantity": "The header of the quantity. Empty: a line is one unit. "
    "With periods across, the words beside the period, such as Qty in Jan-26 Qty.",
    "in_stock": "The header of a column that is false or 0 where the item was out of stock.",
}
FILTERS = {
    "where": "where.<header>=<values> keeps only the lines with these values, separated by commas.",
    "where_not": "where_not.<header>=<values> drops the lines with these values.",
    "returns": "returns.<header>=<values> marks the lines with these values as returns, whatever their sign.",
}
CHOICES = {
    "date_order": ORDERS,
    "demand_sign": ("positive", "negative"),
    "opposite_sign": ("return", "ignore"),
    "blank": ("zero", "unknown"),
    "period": PERIODS,
}
DESCRIPTIONS = {
    "date_order": "The order of day, month and year. Needed only where no date in the file settles it.",
    "demand_sign": "The sign of an issue from stock. Needed only where the file leaves doubt.",
    "opposite_sign": "Whether a quantity of the other sign is a return (the default), or is ignored, as a receipt is.",
    "blank": "What an empty period cell means. Default: zero if the table has no 0 anywhere, else unknown.",
    "period": "What to sum the history by. Chosen if absent.",
    "history_end": "The last day that the history covers, as 2026-03-31. Default: its last date.",
    "replan_days": "How many days a policy stays in force before the next plan, from 1 to 730. Default: 30.",
}
FILES, FILE_OPTIONS = ("history", "items"), ("sheet", "delimiter", "decimal", "encoding")
FOR_ONE_FILE = [f"{file}.{name}" for file in FILES for name in FILE_OPTIONS]
_OWN = [*DESCRIPTIONS, *(f"history.{role}" for role in ROLES), *FOR_ONE_FILE]
_LONGEST_REPLAN = 730
_ITEM_DEFAULTS = {"distribution": "auto", "review_days": "1", "max_cover_days": "730", "allow_no_stock": "true"}


@dataclass
class PlanOptions:
    catalogue: Options = field(default_factory=Options)
    columns: dict[str, str] = field(default_factory=dict)  # role: header, or "" for no column
    filters: list[tuple[str, str, str]] = field(default_factory=list)  # one of FILTERS, the header, the values
    date_order: str | None = None
    demand_sign: str | None = None
    opposite_sign: str | None = None
    blank: str | None = None
    period: str | None = None
    history_end: int | None = None  # counted from 1970
    replan_days: float = 30.0
    by_file: dict[str, dict[str, Any]] = field(default_factory=dict)  # the FILE_OPTIONS that were given for only one

    def of_file(self, file: str) -> Options:
        return replace(self.catalogue, **self.by_file.get(file, {}))


def load_plan_options(parameters: list[tuple[str, str]]) -> PlanOptions:
    """Raises InvalidInputError with every fault."""
    options, others = PlanOptions(), []
    counts = Counter(name for name, _ in parameters)
    faults = [Fault(name, "conflict", "Given more than once.") for name in _OWN if counts[name] > 1]
    for name, text in parameters:
        prefix, dot, rest = name.partition(".")
        if name not in _OWN and not (dot and prefix in FILTERS):
            others.append((name, text))
        elif prefix in FILTERS:
            options.filters.append((prefix, rest, text))
        elif len(text) > MAX_TEXT:
            faults.append(Fault(name, "too_long", TEXT_MESSAGE))
        elif name in FOR_ONE_FILE:
            try:
                options.by_file.setdefault(prefix, {})[rest] = getattr(load_options([(rest, text)]), rest)
            except InvalidInputError as error:
                faults += [fault._replace(field=name) for fault in error.faults]
        elif dot:
            options.columns[rest] = text
        elif text:
            faults += _set(options, name, text.strip().lower())
    try:
        options.catalogue = load_options(others + _defaults_not_in(others))
    except InvalidInputError as error:
        faults += map(_with_own_hint, error.faults)
    if faults:
        raise InvalidInputError(faults)
    return options


def _defaults_not_in(parameters: list[tuple[str, str]]) -> list[tuple[str, str]]:
    given = {re.sub(r"^review_(weeks|months)$", "review_days", name) for name, _ in parameters}
    return [(name, text) for name, text in _ITEM_DEFAULTS.items() if name not in given]


def _set(options: PlanOptions, name: str, text: str) -> list[Fault]:
    if name in CHOICES:
        if text not in CHOICES[name]:
            return [Fault(name, "invalid_choice", f"Must be one of {', '.join(CHOICES[name])}.")]
        setattr(options, name, text)
    elif name == "history_end":
        try:
            options.history_end = day_number(datetime.datetime.strptime(text, "%Y-%m-%d").date())
        except ValueError:
            return [Fault(name, "invalid_type", "Must be a date such as 2026-03-31.")]
    elif re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) and 1 <= float(text) <= _LONGEST_REPLAN:
        options.replan_days = float(text)
    else:
        return [Fault(name, "out_of_range", f"Must be a number from 1 to {_LONGEST_REPLAN}.")]
    return []


def _with_own_hint(fault: Fault) -> Fault:
    meant = fault.code == "unknown_field" and nearest_name(fault.field, _OWN, 0.75)
    return fault._replace(message=f"Unknown parameter. Did you mean {meant}?") if meant else fault
