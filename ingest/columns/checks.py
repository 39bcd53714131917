"""What a file lacks or leaves open, said so that the sender can act on it."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from orderpoint.ingest.columns.headers import Doubt, has_other_unit, might_mean, recognise, squash, stray_ideas
from orderpoint.ingest.columns.mapping import ColumnMap, find_column, labels, missing_fields
from orderpoint.messages.errors import Fault
from orderpoint.messages.text import nearest_name
from orderpoint.schemas.fields import (
    DAYS_IN,
    DEMAND,
    DEMAND_STD,
    FIELDS,
    LEAD_TIME,
    LEAD_TIME_STD,
    SHAPE,
    STOCKOUT_COST,
    TARGET,
)
from orderpoint.tables.cells import Cells, is_blank
from orderpoint.tables.refusals import FileRefusedError, Need, needs_refusal

_POISSON = float(FIELDS["distribution"].choices.index("poisson"))
# For each field that the rules ask for: what to call it, a default as an example, and the fields that would do.
_WANTS: dict[str, tuple[str, str | None, tuple[str, ...]]] = {
    "annual_demand": ("demand", None, DEMAND),
    "order_cost": ("order cost", "order_cost=50", ("order_cost",)),
    "holding_cost": ("holding cost", "holding_cost=2", ("holding_cost", "holding_rate", "unit_cost")),
    "holding_rate": ("holding rate", "holding_rate=0.25", ("holding_rate", "holding_cost")),
    "unit_cost": ("unit cost", "unit_cost=10", ("unit_cost",)),
    SHAPE["mean"]: ("lead time", "lead_time_days=14", (*LEAD_TIME, SHAPE["mean"])),
    SHAPE["std"]: ("deviation of demand", "daily_demand_std=1", (*DEMAND_STD, SHAPE["std"], *LEAD_TIME_STD)),
    "stockout_cost_per_unit": ("service target or stockout cost", "target_fill_rate=0.95", TARGET + STOCKOUT_COST),
}
# A header with unknown words may still point to a field by its known ones. The first that fits counts.
_HINTS = {
    "std lead": "lead_time_std_days",
    "std": "{period}_demand_std",
    "demand": "{period}_demand",
    "lead": "lead_time_days",
    "order cost": "order_cost",
    "holding rate": "holding_rate",
    "holding percent": "holding_rate",
    "holding": "holding_cost",
    "stockout": "stockout_cost_per_unit",
    "service": "target_cycle_service_level",
    "unit cost": "unit_cost",
    "purchase price": "unit_cost",
    "sales": "{period}_demand",
}
_MONTH = "jan|feb|f[eé]v|m[aä]r|a[pvb]r|ma[iy]|ju[inl]|au?g|ao[uû]|se[pt]|o[ckul]t|nov|d[eéi][cz]|ene"
_DATE = r"\d{4}[-/]\d{1,2}|\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:T\d\d)?|\d{1,2}[-/]\d{4}"
_NUMBERED = r"(?:\d{4}\W?)?(?:w|wk|week|kw|d|day|month|period)[\W_]*\d+"
_PERIOD = rf"(?i)^(?:(?:{_DATE})\b.*|(?:{_MONTH})\w*\W*\d*|{_NUMBERED})$"
_HISTORY = (
    "This looks like a sales history, not a catalogue of items with their demand.",
    "Plan from it with orderpoint plan, or send it to /v1/plans.",
)


def _short(text: str, length: int = 60) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def _meaning(field: str) -> str:
    description = FIELDS[field].description.partition(". ")[0].removesuffix(".")
    return description[0].lower() + description[1:]


class Needs:
    """`rows` are the table's first, from which values are quoted."""

    def __init__(self, found: ColumnMap, rows: pl.DataFrame, sheet: str | None) -> None:
        self._found, self._rows, self._sheet = found, rows[:200], sheet
        self._labels = labels(found.headers)

    def check(self) -> None:
        """Raises FileRefusedError if no row could be an item."""
        found = self._found
        if found.unknown:
            raise self.refusal("unknown_column", [self._unknown(*entry) for entry in found.unknown])
        ties = {field: at for field, at in found.candidates.items() if len(at) > 1 and FIELDS[field].kind != "text"}
        if ties:
            raise self.refusal("ambiguous_columns", [self._tie(*tie) for tie in ties.items()], "conflict")
        faults = missing_fields(
            [*found.columns, *found.supplied], found.options.defaults, found.options.catalogue_target
        )
        if not faults:
            return
        needs, more = list(self._missing()), [f"Columns not used: {names}."] if (names := self._unused_names()) else []
        if needs[0].field in DEMAND and self._is_history():
            needs, more = [Need(needs[0].field, _HISTORY[0])], [_HISTORY[1]]
        raise self._refusal("missing_columns", needs, faults, more)

    def refusal(self, code: str, needs: Sequence[Need], fault_code: str | None = None) -> FileRefusedError:
        return self._refusal(code, needs, [Fault(need.field, fault_code or code, need.message) for need in needs])

    def about(self, field: str, position: int, message: str, option: str | None) -> Need:
        line = f"{message} {option}" if option else message
        return Need(field, line, self._labels[position], self._values(position), option)

    def doubts(self) -> Iterator[str]:
        """A line for each unused column that looks as if it was meant to be used."""
        for position in self._unused():
            header = self._found.headers[position]
            if why := self._found.passed_over.get(position):
                yield f"The column {self.name(position)} is not used: {why}."
            elif not recognise(header) and (doubt := might_mean(header)):
                start = f"The header {self.name(position)} leaves its unit or meaning open, so the column is not used."
                yield self._suggestion(start, "it", doubt, position).message

    def name(self, position: int) -> str:
        return _short(self._labels[position])

    def option(self, parameter: str, position: int) -> str:
        """Spelled so that it survives being pasted into a URL or between quotation marks."""
        header = " ".join(self._labels[position].split())
        is_plain = len(header) <= 60 and not re.search(r"[&#+'\"`$\\!;,]|%[0-9A-Fa-f]{2}", header)
        is_found = find_column(header, self._found.headers) == position
        return f"{parameter}={header if is_plain and is_found else f'column {position + 1}'}"

    def _refusal(
        self, code: str, needs: Sequence[Need], faults: list[Fault], more: Sequence[str] = ()
    ) -> FileRefusedError:
        errors = [fault._asdict() for fault in faults]
        return needs_refusal(code, needs, self._sheet, more, errors=errors, headers=self._labels)

    def _values(self, position: int) -> list[str]:
        text = Cells.of(self._rows, position).text
        return [_short(value, 20) for value in text.filter(~is_blank(text)).unique(maintain_order=True)[:3]]

    def _with_values(self, position: int) -> str:
        values = self._values(position)
        return f"{self.name(position)} ({'; '.join(values)})" if values else self.name(position)

    def _unused(self) -> list[int]:
        used = {*self._found.columns.values(), *self._found.keep}
        return [position for position in range(len(self._labels)) if position not in used]

    def _unused_names(self) -> str:
        names = [_short(self._labels[at], 30) for at in self._unused() if self._found.headers[at]]
        return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")

    def _unknown(self, parameter: str, header: str) -> Need:
        places = {squash(label): position for position, label in enumerate(self._labels)}
        message, nearest = f"The file has no column {_short(header)}.", nearest_name(squash(header), places)
        if nearest is None:
            return Need(parameter, f"{message} Those not used are: {self._unused_names() or 'none'}.")
        message += f" If you meant {self._with_values(places[nearest])}, send"
        return self.about(parameter, places[nearest], message, self.option(parameter, places[nearest]))

    def _tie(self, field: str, positions: list[int]) -> Need:
        listed = " or ".join(map(self._with_values, positions[:3]))
        message = f"Several columns could be {field}: {listed}. Choose one, as in"
        return self.about(field, positions[0], message, self.option(f"column.{field}", positions[0]))

    def _missing(self) -> Iterator[Need]:
        """Each is taken as met before the next is sought, so that the options work together."""
        found, free = self._found, self._unused()
        given, defaults = [*found.columns, *found.supplied], dict(found.options.defaults)
        while faults := missing_fields(given, defaults, found.options.catalogue_target):
            wanted = faults[0].field
            what, example, fields = _WANTS.get(wanted, (wanted, None, (wanted,)))
            if likeliest := self._likeliest(fields, free):
                position, doubt = likeliest
                need = self._suggestion(f"No {what}.", self._with_values(position), doubt, position)
                free.remove(position)
            elif wanted == SHAPE["std"] and "distribution" not in {*given, *defaults}:
                message = f"No {what}. Add a column such as weekly_demand_std or, for slow movers, send"
                need = Need("distribution", f"{message} distribution=poisson", option="distribution=poisson")
                defaults["distribution"] = _POISSON
            elif example:
                field = example.partition("=")[0]
                message = f"No {what}. Add a column {field}, or give your own figure for every row, as in {example}"
                need = Need(field, message, option=example)
            else:
                message = f"No {what}. Add a column such as {wanted}, or name yours with column.{wanted}=<its header>."
                need = Need(wanted, message)
            given += [need.field] if need.field != "distribution" else []
            yield need

    def _suggestion(self, start: str, subject: str, doubt: Doubt, position: int) -> Need:
        field, *others = doubt.fields
        if doubt.other_unit:
            message = f"{start} Convert {subject} to {_meaning(field)}, and name the column {field}."
            return self.about(field, position, message, None)
        also = f" (it could also be {' or '.join(others)})" if others else ""
        message = f"{start} If {subject} is {_meaning(field)}{also}, send"
        return self.about(field, position, message, self.option(f"column.{field}", position))

    def _likeliest(self, fields: Sequence[str], free: list[int]) -> tuple[int, Doubt] | None:
        headers = self._found.headers
        free = [at for at in free if not recognise(headers[at])]
        with_figures = [at for at in free if any(re.match(r"\W*\d", value) for value in self._values(at))]
        for guess, positions in ((might_mean, free), (_hinted, with_figures)):
            for position in positions:
                if (doubt := guess(headers[position])) and doubt.fields[0] in fields:
                    return position, doubt
        return None

    def _is_history(self) -> bool:
        """It has periods across, or dates down with no field that only a catalogue has."""
        below = [cell for row in self._rows[:1].rows() for cell in row if cell and isinstance(cell, str)]
        # The periods may be numbered in a second row of headings.
        for row in (self._found.headers, [cell for cell in below if cell[0].isalpha()]):
            if pl.Series([cell[:40] for cell in row], dtype=pl.String).str.contains(_PERIOD).sum() >= 4:
                return True
        columns = (Cells.of(self._rows, position).text.drop_nulls() for position in self._unused())
        has_dates = any(len(text) > 1 and text.str.contains(rf"^\s*(?:{_DATE})\b").all() for text in columns)
        return has_dates and self._found.columns.keys() <= {"sku", "location", "unit_cost"}


def _hinted(header: str) -> Doubt | None:
    ideas = stray_ideas(header)
    period = next((period for period in DAYS_IN if period in ideas), None)
    for hint, field in _HINTS.items():
        if ideas.issuperset(hint.split()):
            if "{" in field and not ideas.isdisjoint({"money", "price"}):
                return None
            rest = re.sub(r"(?i)month|week|\bper\b", "", header) if period and "{" in field else header
            return Doubt((field.format(period=period or "annual"),), has_other_unit(rest))
    return None
