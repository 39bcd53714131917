"""What the whole of a file shows about how its numbers are written."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import polars as pl

from orderpoint.ingest.columns.checks import Needs
from orderpoint.ingest.columns.field_values import Scale
from orderpoint.ingest.columns.headers import says_percent, squash
from orderpoint.ingest.columns.mapping import ColumnMap, labels
from orderpoint.ingest.columns.units import unit_of
from orderpoint.schemas.fields import FIELDS, TARGET
from orderpoint.tables.cells import FAULT, Cells
from orderpoint.tables.number_formats import are_percentages
from orderpoint.tables.numbers import SHARE, Evidence, parse_numbers
from orderpoint.tables.table import Table


def _is_number(field: str) -> bool:
    return field in FIELDS and FIELDS[field].kind == "number"


class Conventions:
    def __init__(self, table: Table, decimal: str | None) -> None:
        self._table, self._decimal = table, decimal
        self._evidence: dict[str, Evidence] = defaultdict(Evidence)
        self._rates: Counter[str] = Counter()

    def observe(self, frame: pl.DataFrame, columns: dict[str, int]) -> None:
        if frame[FAULT].null_count() < len(frame):
            frame = frame.filter(frame[FAULT].is_null())
        for field, position in columns.items():
            if not _is_number(field) or str(position) not in frame:
                continue
            cells = Cells.of(frame, position)
            self._evidence[field].add(cells, unit_of(field))
            if field == "holding_rate":
                cells = cells.filter(~are_percentages(cells))
                # No rate has thousands, so a comma in one is a decimal mark.
                rates = parse_numbers(
                    cells.with_text(cells.text.str.replace(",", ".", literal=True)), SHARE, "."
                ).drop_nans()
                for size, rows in {
                    "low": rates.is_between(0, 1, "right"),
                    "high": rates > 1,
                    "usual": rates >= 5,
                }.items():
                    self._rates[size] += int(rows.sum())

    @property
    def decimal(self) -> str | None:
        """The file's mark, if it was named or the numbers show it."""
        return self._decimal or self._shown_by(self._evidence)

    def _shown_by(self, fields: Iterable[str]) -> str | None:
        evidence = [self._evidence[field] for field in fields]
        return Evidence(sum(each.points for each in evidence), sum(each.commas for each in evidence)).decimal

    def decimals(self, found: ColumnMap, needs: Needs) -> dict[str, str | None]:
        """Each column's decimal mark, or None if it mixes them. Raises FileRefusedError if nothing shows it."""
        fields = [field for field in found.columns if _is_number(field)]
        in_file = self._shown_by(set(fields) - set(found.optional)) or self._shown_by(fields)
        decimals: dict[str, str | None] = {}
        open_columns = []
        for field in fields:
            seen, position = self._evidence[field], found.columns[field]
            if self._decimal or seen.points or seen.commas:
                decimals[field] = self._decimal or seen.decimal
                continue
            # Where commas separate the cells, and in JSON, a lone point is the decimal mark.
            point_is_usual = self._table.delimiter == "," or self._table.kind == "json"
            example = seen.open_comma or (None if point_is_usual else seen.open_point)
            decimals[field] = in_file or (None if example else ".")
            if example and not in_file and field not in found.optional:
                own, other = ("comma", "point") if "," in example else ("point", "comma")
                message = (
                    f"In the column {needs.name(position)}, {example} is ambiguous. "
                    f"If its mark is a decimal one, send decimal={own}. If it separates thousands, send"
                )
                open_columns.append(needs.about(field, position, message, f"decimal={other}"))
        if open_columns:
            raise needs.refusal("ambiguous_number", open_columns)
        return decimals

    def needs_semicolons(self, decimals: dict[str, str | None]) -> bool:
        """Whether some rows alone, with commas between their cells, could have 1.200 read as 1.2."""
        return any(mark != "." and self._evidence[field].open_point for field, mark in decimals.items())

    def scales(self, columns: dict[str, int]) -> dict[str, Scale]:
        headers = {field: self._table.headers[position] for field, position in columns.items()}
        in_percent = {field for field, text in headers.items() if says_percent(text)}
        scales: dict[str, Scale] = {field: "percent_above_one" for field in TARGET if field in in_percent}
        low, high, usual = (self._rates[size] for size in ("low", "high", "usual"))
        if "holding_rate" not in columns:
            return scales

        name = labels(self._table.headers)[columns["holding_rate"]]
        if "holding_rate" in in_percent:
            if high:
                scales["holding_rate"] = "doubt_up_to_one" if high >= low else "doubt_above_one"
            elif low:
                note = f"No value in the column {name} is above 1, so they were read as fractions: 0.25 as 25%."
                self._table.warnings["rates_read_as_fractions"] = note
        elif 2 * usual > high + low:
            scales["holding_rate"] = "doubt_up_to_one"
            note = f"The values in the column {name} were read as percentages: 25 as 25%."
            self._table.warnings["rates_read_as_percentages"] = note
        elif squash(headers["holding_rate"]) != "holdingrate":
            scales["holding_rate"] = "doubt_above_one"
        return scales
