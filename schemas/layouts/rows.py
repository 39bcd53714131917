"""Stored results as users see them: as JSON objects, and as tables."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from orderpoint.engine.items import METHODS
from orderpoint.engine.pricing import CURRENT_FIGURES, FIGURES
from orderpoint.engine.warnings import warning_codes
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.catalogue.items import IDS, as_typed
from orderpoint.schemas.policy import COST_MODELS, QUANTITIES, quantity, warning_documents
from orderpoint.schemas.tables.cells import Cells, as_value, type_column
from orderpoint.schemas.tables.writers.columns import Column, Page


def _named(results: pl.DataFrame, guide: ReadingGuide) -> pl.DataFrame:
    """`results` has a column `row` besides the stored ones."""
    ok = pl.col("errors").is_null()
    return results.select(
        "row",
        pl.when(ok).then(pl.lit("ok")).otherwise(pl.lit("error")).alias("status"),
        *IDS,
        *(FIGURES + CURRENT_FIGURES if guide.has_current else FIGURES),
        pl.when(ok).then(pl.lit(pl.Series(METHODS)).gather(pl.col("method"))).alias("method"),
        pl.when(ok).then(pl.lit(pl.Series(COST_MODELS)).gather(pl.col("exact").cast(pl.UInt8))).alias("cost_model"),
        "warnings",
        "errors",
        pl.col(r"^kept\..*$"),
    )


def _as_sent(row: dict[str, Any], name: str) -> str | float | None:
    return as_value(row[name], row.get(type_column(name)))


def _error_documents(errors: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    return [
        {name: error[name] for name in ("field", "code", "message")} | {"value": _as_sent(error, "value")}
        for error in errors or ()
    ]


def result_documents(results: pl.DataFrame, guide: ReadingGuide) -> Iterator[dict[str, Any]]:
    named = _named(results, guide)
    kept = [name for name in named.columns if name.startswith("kept.")]
    for row, has_current in zip(named.iter_rows(named=True), results["has_current"], strict=True):
        for name in QUANTITIES:
            row[name] = quantity(row[name])
        if guide.has_current and not has_current:
            for name in CURRENT_FIGURES:
                del row[name]
        row["warnings"] = warning_documents(row["warnings"])
        row["errors"] = _error_documents(row["errors"])
        cells = {name: row.pop(name) for name in kept}
        row["kept"] = {guide.labels[position]: _as_sent(cells, f"kept.{position}") for position in guide.keep}
        yield row


def failed_documents(failed: pl.DataFrame, guide: ReadingGuide) -> Iterator[dict[str, Any]]:
    for row in failed.iter_rows(named=True):
        cells = {label: _as_sent(row, str(position)) for position, label in enumerate(guide.labels)}
        yield {
            "row": row["row"],
            "status": "error",
            **{name: row[name] for name in IDS},
            "errors": _error_documents(row["errors"]),
            "input": {label: cell for label, cell in cells.items() if cell is not None or guide.kind != "json"},
        }


def _errors_as_text() -> pl.Expr:
    member = pl.element().struct.field
    value = member("value").str.slice(0, 100).replace("", None)
    line = pl.concat_str(
        member("field"),
        " = " + value,
        pl.lit(": "),
        member("message"),
        " [" + member("code") + "]",
        ignore_nulls=True,
    )
    return pl.col("errors").list.eval(line).list.join("; ")


def result_table(results: pl.DataFrame, guide: ReadingGuide) -> Page:
    texts = {bits: "; ".join(warning_codes(bits)) or None for bits in results["warnings"].unique()}
    warnings = pl.col("warnings").replace_strict(texts, default=None, return_dtype=pl.String)
    table = _named(results, guide).with_columns(warnings, _errors_as_text())
    columns = [_own_column(name) for name in table.columns if not name.startswith("kept.")]
    return Page(columns + [Column(f"kept.{guide.labels[at]}", f"kept.{at}", "cell") for at in guide.keep], table)


def _own_column(name: str) -> Column:
    return Column(name, name, "id" if name in IDS else "quantity" if name in QUANTITIES else "value")


def failed_table(failed: pl.DataFrame, guide: ReadingGuide) -> Page:
    # A file that was itself a report of failed rows has these two columns already.
    positions = range(2 if guide.labels[:2] == ["row", "errors"] else 0, len(guide.labels))
    ids = {position for field, position in guide.columns.items() if field in IDS}
    columns = [Column(guide.labels[at], str(at), "id" if at in ids else "cell") for at in positions]
    cells = [part for at in positions for part in as_typed(Cells.of(failed, at), guide.kind).columns(at).values()]
    return Page([_own_column("row"), _own_column("errors"), *columns], failed.select("row", _errors_as_text(), *cells))
