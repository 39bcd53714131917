"""What the whole of a file shows about how its numbers are written."""

from collections import Counter, defaultdict

import polars as pl

from orderpoint.schemas.catalogue.field_values import Scale
from orderpoint.schemas.catalogue.headers import squash
from orderpoint.schemas.catalogue.mapping import labels, refusal
from orderpoint.schemas.catalogue.units import unit_of
from orderpoint.schemas.fields import FIELDS, TARGET, Fault
from orderpoint.schemas.tables.cells import FAULT, Cells
from orderpoint.schemas.tables.numbers import SHARE, Evidence, parse_numbers
from orderpoint.schemas.tables.table import Table


class Conventions:
    def __init__(self, table: Table, decimal: str | None) -> None:
        self._table, self._decimal = table, decimal
        self._evidence: dict[str, Evidence] = defaultdict(Evidence)
        self._rates: Counter[str] = Counter()

    def observe(self, frame: pl.DataFrame, columns: dict[str, int]) -> None:
        if frame[FAULT].null_count() < len(frame):
            frame = frame.filter(frame[FAULT].is_null())
        for field, position in columns.items():
            if FIELDS[field].kind != "number" or str(position) not in frame:
                continue
            cells = Cells.of(frame, position)
            self._evidence[field].add(cells, unit_of(field))
            if field == "holding_rate":
                cells = cells.filter(~cells.text.str.contains("[%％]"))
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
        evidence = self._evidence.values()
        return self._decimal or Evidence(sum(e.points for e in evidence), sum(e.commas for e in evidence)).decimal

    def decimals(self, columns: dict[str, int]) -> dict[str, str | None]:
        """Each column's decimal mark, or None if it mixes them. Raises FileRefusedError if nothing shows it."""
        evidence = {field: self._evidence[field] for field in columns if FIELDS[field].kind == "number"}
        in_file = Evidence(sum(e.points for e in evidence.values()), sum(e.commas for e in evidence.values())).decimal
        decimals: dict[str, str | None] = {}
        faults = []
        for field, seen in evidence.items():
            if self._decimal or seen.points or seen.commas:
                decimals[field] = self._decimal or seen.decimal
                continue
            decimals[field] = in_file or "."
            # Where commas separate the cells, and in JSON, a lone point is the decimal mark.
            point_is_usual = self._table.delimiter == "," or self._table.kind == "json"
            example = seen.open_comma or (None if point_is_usual else seen.open_point)
            if example and not in_file:
                message = (
                    f"In the column {labels(self._table.headers)[columns[field]]}, {example} is ambiguous: "
                    "its mark could be a decimal one or a thousands separator. Send decimal=point or decimal=comma."
                )
                faults.append(Fault(field, "ambiguous_number", message))
        if faults:
            raise refusal("ambiguous_number", faults, self._table.headers)
        return decimals

    def needs_semicolons(self, decimals: dict[str, str | None]) -> bool:
        """Whether some rows alone, with commas between their cells, could have 1.200 read as 1.2."""
        return any(mark != "." and self._evidence[field].open_point for field, mark in decimals.items())

    def scales(self, columns: dict[str, int]) -> dict[str, Scale]:
        headers = {field: squash(self._table.headers[position]) for field, position in columns.items()}
        in_percent = {field for field, text in headers.items() if any(x in text for x in ("%", "percent", "pct"))}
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
        elif headers["holding_rate"] != "holdingrate":
            scales["holding_rate"] = "doubt_above_one"
        return scales
