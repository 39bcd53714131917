"""The report's sheets of policies and of failed rows."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import polars as pl

from orderpoint.exports.fields import EXTRA, INPUT, KEPT, column
from orderpoint.exports.job_rows import JobRows, Selection
from orderpoint.exports.layout import FileContents, Layout
from orderpoint.exports.notices import warnings_as_text
from orderpoint.exports.report.summary import add_summary
from orderpoint.exports.report.words import heading, warning_in_words
from orderpoint.exports.rows import Failures
from orderpoint.tables.writers.columns import Column, Sheet

# The columns of figures, in order. Where a figure has a value under today's policy, that comes next to it.
_FIGURES = (
    *("order_quantity", "current_order_quantity", "reorder_point", "current_reorder_point"),
    *("fill_rate", "current_fill_rate", "average_stock_value", "current_average_stock_value"),
    *("annual_cost", "current_annual_cost", "annual_saving"),
    *("safety_stock", "average_stock", "cover_days", "orders_per_year", "annual_demand", "unit_cost"),
)
_WIDTHS = {"sku": 18, "location": 14, "description": 36, "row": 8, "warnings": 70, "errors": 70}
_FIGURE_WIDTH = 14


def _report(rows: JobRows, selection: Selection, job: Mapping[str, Any]) -> FileContents:
    sheets = [_policies_sheet(rows, selection)] if selection.status != "error" else []
    failed = replace(selection, status="error")
    if selection.status != "ok" and rows.order(failed, first=1)[1]:
        sheets.append(_failed_rows_sheet(rows, failed))
    return FileContents(sheets, partial(add_summary, job=job, selection=selection))


def _with_heading(shown: Column) -> Column:
    """Return the column with a heading in plain words. A column of the user's own keeps its header."""
    if shown.holds == "cell":
        return shown._replace(header=shown.header.removeprefix(KEPT), width=0)
    return shown._replace(header=heading(shown.header), width=_WIDTHS.get(shown.header, _FIGURE_WIDTH))


def _policies_sheet(rows: JobRows, selection: Selection) -> Sheet:
    offered, guide = rows.fields.offered, rows.guide
    ids: list[str] = [name for name in ("sku", "location") if name in guide.columns or name in guide.defaults]
    extras = [name for name, shown in offered.items() if shown.name.startswith(EXTRA)]
    # Only the inputs that had a column are shown. A default, which is the same for all rows, is on the summary sheet.
    inputs = [name for name, shown in offered.items() if shown.name.startswith(INPUT) and name in guide.columns]
    names = dict.fromkeys([*(ids or ["row"]), "description", *_FIGURES, *extras, *inputs])
    kept = [shown for shown in rows.fields.kept if shown.name != f"{KEPT}{guide.description}"]
    columns = [*(offered[name] for name in names if name in offered), *kept, offered["warnings"]]
    frames = rows.frames(replace(selection, status="ok"), [shown.name for shown in columns])
    worded = (frame.with_columns(warnings_as_text(frame["warnings"], warning_in_words, " ")) for frame in frames)
    return Sheet("Policies", list(map(_with_heading, columns)), worded, frozen_columns=1)


def _failed_rows_sheet(rows: JobRows, selection: Selection) -> Sheet:
    failures = Failures(rows)
    # Each error becomes "<header or field>: <message>", or only its message if it is about the whole row.
    member = pl.element().struct.field
    prefix = pl.when(member("field") != "row").then(pl.coalesce(member("column"), member("field")) + ": ")
    causes = pl.col("errors").list.eval(pl.concat_str(prefix, member("message"), ignore_nulls=True)).list.join(" ")

    def frames() -> Iterator[pl.DataFrame]:
        for frame in rows.frames(selection, failures.document_names):
            yield frame.with_columns(*failures.typed_cells(frame), causes)

    first_columns = [_with_heading(column(name)) for name in ("row", "line", "errors")]
    return Sheet("Failed rows", first_columns + failures.cell_columns(), frames())


REPORT = Layout(("xlsx",), _report)
