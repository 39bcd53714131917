"""Reads the results of stored format 1, which kept no input.

Instead its results hold each row's ids, its kept columns and the cell that an error is about. The cells of failed
rows are in a table of their own.
"""

import polars as pl

from orderpoint.messages.errors import Fault
from orderpoint.tables.cells import Cells, in_current_format, split_number_mark, type_column, with_format_one_types


def kept_cells(column: pl.Series) -> Cells:
    """Return a kept column as typed cells."""
    return Cells.of(with_format_one_types(column.to_frame(), [column.name]), column.name)


def typed_errors(errors: pl.Series) -> pl.Series:
    """Return each row's errors with the members, in the same order, that later formats give them."""
    value, kind = split_number_mark(pl.field("value"))
    nothing = pl.lit(None, pl.String)
    members = {"wording": nothing, "value": value, type_column("value"): kind, "column": nothing}
    in_order = [*Fault._fields, *members]
    return errors.list.eval(pl.struct(pl.element().struct.with_fields(**members).struct.field(in_order)))


def failed_cells(failed: pl.DataFrame, rows: pl.Series) -> pl.DataFrame:
    """Return the cells of the rows with these numbers. They are null for a row that did not fail."""
    return in_current_format(rows.to_frame("row").join(failed, on="row", how="left", maintain_order="left"))
