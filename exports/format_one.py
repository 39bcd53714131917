"""Format 1 kept no input. Its results have the ids, kept columns and errors' cells, and failed rows are apart."""

import polars as pl

from orderpoint.tables.cells import Cells, type_column, unmarked, upgraded, with_types


def kept_cells(column: pl.Series) -> Cells:
    return Cells.of(with_types(column.to_frame(), [column.name]), column.name)


def typed_errors(errors: pl.Series) -> pl.Series:
    value, kind = unmarked(pl.field("value"))
    members = {"value": value, type_column("value"): kind, "column": pl.lit(None, pl.String)}
    return errors.list.eval(pl.element().struct.with_fields(**members))


def failed_cells(failed: pl.DataFrame, rows: pl.Series) -> pl.DataFrame:
    """The cells of these rows: null for any that was solved."""
    return upgraded(rows.to_frame("row").join(failed, on="row", how="left", maintain_order="left"))
