"""One pass over a table of items, which ends in the guide to reading it."""

from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from orderpoint.schemas.catalogue.conventions import Conventions
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.catalogue.mapping import candidate_columns, doubts, labels, map_columns
from orderpoint.schemas.catalogue.options import Options
from orderpoint.schemas.tables.table import Table


class Survey:
    """Read all of `frames`, then ask for the `guide`. Both raise FileRefusedError.

    `supplied` names the fields that a forecast will give, which the table therefore need not.
    """

    def __init__(self, table: Table, options: Options, supplied: Sequence[str] = ()) -> None:
        self._table, self._options, self._supplied = table, options, supplied
        self._conventions = Conventions(table, options.decimal)

    def frames(self) -> Iterator[pl.DataFrame]:
        table, options = self._table, self._options
        if table.headers:
            map_columns(table.headers, options, self._supplied)  # a missing column is refused before any row is read
        for frame in table.frames():
            columns = {field: at[0] for field, at in candidate_columns(table.headers, options).items()}
            self._conventions.observe(frame, columns)
            yield frame

    def guide(self, first_rows: list[int]) -> tuple[ReadingGuide, dict[str, Any]]:
        """With the job's `columns` and `warnings`."""
        table, options, conventions = self._table, self._options, self._conventions
        columns, keep = map_columns(table.headers, options, self._supplied)
        decimals = conventions.decimals(columns)
        guide = ReadingGuide(
            kind=table.kind,
            labels=labels(table.headers),
            columns=columns,
            keep=keep,
            defaults=options.defaults,
            decimals=decimals,
            scales=conventions.scales(columns),
            first_rows=first_rows,
            errors_delimiter=";" if conventions.needs_semicolons(decimals) else ",",
            aim=options.aim,
            delimiter=table.delimiter,
            decimal=conventions.decimal,
            encoding=table.encoding,
            sheet=table.sheet,
        )
        return guide, _describe(table, guide)


def _describe(table: Table, guide: ReadingGuide) -> dict[str, Any]:
    used = [*guide.columns.values(), *guide.keep]
    warnings = [
        *table.warnings.items(),
        *(("column_not_used", doubt) for doubt in doubts(table.headers, used)),
    ]
    return {
        "columns": {
            "mapped": {field: guide.labels[position] for field, position in guide.columns.items()},
            "kept": [guide.labels[position] for position in guide.keep],
            "ignored": [label for position, label in enumerate(guide.labels) if position not in used],
        },
        "warnings": [{"code": code, "message": message} for code, message in warnings],
    }
