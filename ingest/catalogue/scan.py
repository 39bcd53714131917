"""One pass over a table of items, which ends in the guide to reading it."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import polars as pl

from orderpoint.ingest.catalogue.erps import LaterRows
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.options import Options
from orderpoint.ingest.catalogue.stray_rows import StrayRows
from orderpoint.ingest.columns.checks import Needs
from orderpoint.ingest.columns.conventions import Conventions
from orderpoint.ingest.columns.mapping import ColumnMap, labels
from orderpoint.schemas.fields import CURRENT, DAYS_IN, HISTORY
from orderpoint.tables.cells import Cells, CellType
from orderpoint.tables.table import Table

_SCIENTIFIC = r"^\s*[0-9](?:[.,][0-9]+)?E\+[0-9]{2}\s*$"
_DIGITS_KEPT = 15  # by a spreadsheet


class Survey:
    """Read all of `frames`, then ask for the `guide`. Both raise FileRefusedError.

    `supplied` names the fields that a forecast will give, which the table therefore need not.
    """

    def __init__(self, table: Table, options: Options, supplied: Sequence[str] = ()) -> None:
        self._table, self._options, self._supplied = table, options, supplied
        self._conventions = Conventions(table, options.decimal)
        self._found = ColumnMap(table.headers, options, supplied, table.kind)
        self._first_rows = pl.DataFrame()

    def frames(self) -> Iterator[pl.DataFrame]:
        has_header = bool(self._table.headers)  # JSON has none: its names turn up as it is read
        frames = (frame for frame in self._table.frames() if len(frame))
        first = next(frames, pl.DataFrame())
        self._first_rows = first[:200]
        if has_header:
            self._needs().check()
        later_rows, stray_rows = self._later_rows(), StrayRows(self._found)
        for read in chain([first], frames) if len(first) else ():
            if self._found.headers != self._table.headers:
                self._found = ColumnMap(self._table.headers, self._options, self._supplied, self._table.kind)
            frame = later_rows.filled(read) if later_rows else read
            frame = stray_rows.marked(frame) if self._table.kind in ("text", "workbook") else frame
            self._conventions.observe(frame, self._found.columns)
            self._watch_ids(frame)
            yield frame

    @property
    def has_histories(self) -> bool:
        """Whether the rows read so far have any."""
        return HISTORY[0] in self._found.columns

    def guide(self, first_rows: list[int]) -> tuple[ReadingGuide, dict[str, Any]]:
        """With the job's `columns` and `warnings`."""
        table, options, conventions, found = self._table, self._options, self._conventions, self._found
        needs = self._needs()
        needs.check()
        decimals = conventions.decimals(found, needs)
        guide = ReadingGuide(
            kind=table.kind,
            labels=labels(table.headers),
            columns=found.columns,
            keep=found.keep,
            defaults=options.defaults,
            decimals=decimals,
            scales=conventions.scales(found.columns),
            first_rows=first_rows,
            errors_delimiter=";" if conventions.needs_semicolons(decimals) else ",",
            catalogue_target=options.catalogue_target,
            delimiter=table.delimiter,
            decimal=conventions.decimal,
            encoding=table.encoding,
            sheet=table.sheet,
            description=found.description,
            erp=found.erp.key if found.erp else None,
            erp_ids=found.erp_ids,
            optional=found.optional,
            price=found.price,
            conversions=found.conversions,
        )
        warnings = [*table.warnings.items(), *self._choices(needs), *(("column_not_used", x) for x in needs.doubts())]
        return guide, {
            "columns": _columns(guide),
            "warnings": [{"code": code, "message": message} for code, message in warnings],
        }

    def _needs(self) -> Needs:
        return Needs(self._found, self._first_rows, self._table.sheet)

    def _later_rows(self) -> LaterRows | None:
        found, columns = self._found, self._found.columns
        if not (found.erp and found.erp.item_fields and {"sku", "location"} <= columns.keys()):
            return None
        shared = [*map(columns.get, found.erp.item_fields), found.description, found.erp_ids.get("ID")]
        return LaterRows(columns["sku"], columns["location"], {at for at in shared if at is not None})

    def _watch_ids(self, frame: pl.DataFrame) -> None:
        """A spreadsheet that took an id for a number or a date has lost some of it."""
        if "sku" not in self._found.columns or "ids_altered" in self._table.warnings:
            return
        cells = Cells.of(frame, self._found.columns["sku"])
        if cells.types is None and not (cells.text < ":").any():  # none starts with a digit
            return
        altered = cells.text.str.contains(_SCIENTIFIC)
        if self._table.kind == "workbook":
            altered |= cells.are(CellType.DATE) | (
                cells.are(CellType.NUMBER) & cells.text.str.contains(f"^[0-9]{{{_DIGITS_KEPT + 1}}}")
            )
        if altered.any():
            self._table.warnings["ids_altered"] = (
                f"A spreadsheet seems to have cut some ids short, or made dates of them, as in "
                f"{cells.text.filter(altered)[0].strip()}. Export them again, into a column formatted as text."
            )

    def _choices(self, needs: Needs) -> Iterator[tuple[str, str]]:
        found, conversions = self._found, self._found.conversions
        if found.price is not None:
            cost, option = needs.name(found.columns["unit_cost"]), needs.option("column.unit_cost", found.price)
            message = f"The unit cost is from {cost}, since {needs.name(found.price)} may be a selling price."
            yield "cost_preferred", f"{message} If it is what you pay, send {option}"
        if (period := conversions.get("holding_cost", "")) in DAYS_IN:
            name, factor = needs.name(found.columns["holding_cost"]), 365 / DAYS_IN[period]
            yield "column_converted", f"The column {name} is {period}, and was multiplied by {factor:.4g} for a year."
        if found.erp and (
            levels := [needs.name(found.columns[field]) for field in CURRENT[::-1] if field in conversions]
        ):
            message = f"{found.erp.name} orders below {levels[0]}, so today's reorder point is one whole unit less"
            yield (
                "column_converted",
                message + "".join(f", and its quantity is the rest of {x}" for x in levels[1:]) + ".",
            )


def _columns(guide: ReadingGuide) -> dict[str, Any]:
    used = [*guide.columns.values(), *guide.keep]
    return {
        "mapped": {field: guide.labels[position] for field, position in guide.columns.items()},
        "kept": [guide.labels[position] for position in guide.keep],
        "description": None if guide.description is None else guide.labels[guide.description],
        "ignored": [label for position, label in enumerate(guide.labels) if position not in used],
    }
