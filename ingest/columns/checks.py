"""Refuses a file whose columns cannot be matched to its table's fields, and says which parameter would mend that."""

import re
from collections.abc import Sequence

import polars as pl

from orderpoint.ingest.columns.headers import normalise_header
from orderpoint.ingest.columns.mapping import ColumnMap, find_column
from orderpoint.messages.errors import Fault
from orderpoint.messages.message import say
from orderpoint.messages.text import nearest_name
from orderpoint.tables.cells import Cells, is_blank
from orderpoint.tables.refusals import FileRefusedError, Need, needs_refusal


def _shortened(text: str, length: int = 60) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


class ColumnCheck:
    """Checks a `ColumnMap`, and says what is wrong with it.

    `rows` are the table's first rows of cells, from which messages quote values. `sheet` is the worksheet read, if any.
    """

    def __init__(self, mapping: ColumnMap, rows: pl.DataFrame, sheet: str | None) -> None:
        self._mapping, self._rows, self._sheet = mapping, rows[:200], sheet

    def check(self) -> None:
        """Raise FileRefusedError if a named header is absent, a field has rival columns, or a required one has none."""
        mapping = self._mapping
        if mapping.not_found:
            raise self.refusal("unknown_column", [self._not_found(*entry) for entry in mapping.not_found])
        # Of several columns that could be an id, the first will do.
        ties = [
            self._tie(field, positions)
            for field, positions in mapping.candidates.items()
            if len(positions) > 1 and mapping.declared.fields[field].kind != "text"
        ]
        if ties:
            raise self.refusal("ambiguous_columns", ties, "conflict")
        self._check_required()

    def refusal(self, code: str, needs: Sequence[Need], fault_code: str | None = None) -> FileRefusedError:
        """Return the refusal with this code. Each need is also a fault, with `fault_code` or else the same code."""
        return self._refusal(code, needs, [Fault(need.field, fault_code or code, need.message) for need in needs])

    def need(self, field: str, position: int, message: str, option: str | None) -> Need:
        """Return a need that points to the column at this position, and quotes a few of its values."""
        return Need(field, message, self._mapping.labels[position], self._values(position), option)

    def label(self, position: int) -> str:
        """Return the label of the column at this position, short enough for a message."""
        return _shortened(self._mapping.labels[position])

    def option(self, parameter: str, position: int) -> str:
        """Return parameter=header for this column, spelled so that it can be pasted into a URL or between quotes."""
        header = " ".join(self._mapping.labels[position].split())
        is_plain = len(header) <= 60 and not re.search(r"[&#+'\"`$\\!;,]|%[0-9A-Fa-f]{2}", header)
        is_found = find_column(header, self._mapping.headers) == position
        return f"{parameter}={header if is_plain and is_found else f'column {position + 1}'}"

    def _check_required(self) -> None:
        declared = self._mapping.declared
        needs = [
            Need(field, say("required_column_missing", field=field, parameter=declared.parameter(field)))
            for field in declared.required
            if field not in self._mapping.columns
        ]
        if needs:
            faults = [Fault(need.field, "required", need.message) for need in needs]
            raise self._refusal("missing_columns", needs, faults, self._note_of_unused())

    def _refusal(
        self, code: str, needs: Sequence[Need], faults: list[Fault], notes: Sequence[str] = ()
    ) -> FileRefusedError:
        errors = [fault._asdict() for fault in faults]
        return needs_refusal(code, needs, self._sheet, notes, errors=errors, headers=self._mapping.labels)

    def _values(self, position: int) -> list[str]:
        text = Cells.of(self._rows, position).text
        return [_shortened(value, 20) for value in text.filter(~is_blank(text)).unique(maintain_order=True)[:3]]

    def _label_and_values(self, position: int) -> str:
        values = self._values(position)
        return f"{self.label(position)} ({'; '.join(values)})" if values else self.label(position)

    def _unused(self) -> list[int]:
        used = {*self._mapping.columns.values(), *self._mapping.keep}
        return [position for position in range(len(self._mapping.labels)) if position not in used]

    def _unused_labels(self) -> str:
        names = [_shortened(self._mapping.labels[at], 30) for at in self._unused() if self._mapping.headers[at]]
        return say("some_columns", names=names[:6], more=len(names) - 6) if names[6:] else ", ".join(names)

    def _note_of_unused(self) -> list[str]:
        return [say("columns_left_unused", names=names)] if (names := self._unused_labels()) else []

    def _not_found(self, parameter: str, header: str) -> Need:
        positions = {normalise_header(label): position for position, label in enumerate(self._mapping.labels)}
        nearest, header = nearest_name(normalise_header(header), positions), _shortened(header)
        if nearest is None:
            return Need(parameter, say("header_not_found", header=header, unused=self._unused_labels() or "none"))
        position = positions[nearest]
        meant, option = self._label_and_values(position), self.option(parameter, position)
        message = say("header_not_found_with_hint", header=header, meant=meant, option=option)
        return self.need(parameter, position, message, option)

    def _tie(self, field: str, positions: list[int]) -> Need:
        option = self.option(self._mapping.declared.parameter(field), positions[0])
        columns = " or ".join(map(self._label_and_values, positions[:3]))
        return self.need(field, positions[0], say("rival_columns", field=field, columns=columns, option=option), option)
