"""Results and failed rows that an earlier release stored, in today's form."""

import polars as pl

from orderpoint.schemas.tables.cells import positions, type_column, unmarked, upgraded, with_types


def upgraded_rows(rows: pl.DataFrame) -> pl.DataFrame:
    if type_column("value") in rows["errors"].clear().explode().struct.fields:
        return rows
    value, kind = unmarked(pl.field("value"))
    errors = pl.element().struct.with_fields(value.alias("value"), kind.alias(type_column("value")))
    rows = rows.with_columns(pl.col("errors").list.eval(errors))
    if positions(rows):
        return upgraded(rows)
    return with_types(rows, [name for name in rows.columns if name.startswith("kept.")])
