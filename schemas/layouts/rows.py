"""Stored results as users see them: as JSON objects, and as tables."""

from collections.abc import Iterable, Iterator
from typing import Any

import polars as pl

from orderpoint.engine.items import METHODS
from orderpoint.engine.pricing import CURRENT_FIGURES, FIGURES
from orderpoint.engine.warnings import warning_codes
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.policy import COST_MODELS, QUANTITIES, quantity, warning_documents
from orderpoint.schemas.tables.numbers import NATIVE, native_number
from orderpoint.workers.kinds.chunk import IDS, as_typed

# For each chunk, the headers and the columns under them.
Tables = Iterable[tuple[list[str], pl.DataFrame]]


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
        *(f"kept.{position}" for position in guide.keep),
    )


def _as_sent(cell: str | None) -> str | float | None:
    return cell and native_number(cell)


def _error_documents(errors: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    return [error | {"value": _as_sent(error["value"])} for error in errors or ()]


def result_documents(results: pl.DataFrame, guide: ReadingGuide) -> Iterator[dict[str, Any]]:
    for row, has_current in zip(_named(results, guide).iter_rows(named=True), results["has_current"], strict=True):
        for name in QUANTITIES:
            row[name] = quantity(row[name])
        if guide.has_current and not has_current:
            for name in CURRENT_FIGURES:
                del row[name]
        row["warnings"] = warning_documents(row["warnings"])
        row["errors"] = _error_documents(row["errors"])
        row["kept"] = {guide.labels[position]: _as_sent(row.pop(f"kept.{position}")) for position in guide.keep}
        yield row


def failed_documents(failed: pl.DataFrame, guide: ReadingGuide) -> Iterator[dict[str, Any]]:
    for row in failed.iter_rows(named=True):
        cells = {label: _as_sent(row[str(position)]) for position, label in enumerate(guide.labels)}
        yield {
            "row": row["row"],
            "status": "error",
            **{name: row[name] for name in IDS},
            "errors": _error_documents(row["errors"]),
            "input": {label: cell for label, cell in cells.items() if cell is not None or guide.kind != "json"},
        }


def _errors_as_text() -> pl.Expr:
    member = pl.element().struct.field
    value = member("value").str.strip_prefix(NATIVE).str.slice(0, 100).replace("", None)
    line = pl.concat_str(
        member("field"),
        " = " + value,
        pl.lit(": "),
        member("message"),
        " [" + member("code") + "]",
        ignore_nulls=True,
    )
    return pl.col("errors").list.eval(line).list.join("; ")


def header_row(headers: list[str]) -> pl.DataFrame:
    """Headers can be a user's text, so they go under the names of columns that are written as such."""
    return pl.DataFrame([headers], orient="row", schema=[f"input.{at}" for at in range(len(headers))])


def result_table(results: pl.DataFrame, guide: ReadingGuide) -> tuple[list[str], pl.DataFrame]:
    """The headers, and the columns under them."""
    texts = {bits: "; ".join(warning_codes(bits)) or None for bits in results["warnings"].unique()}
    warnings = pl.col("warnings").replace_strict(texts, default=None, return_dtype=pl.String)
    table = _named(results, guide).with_columns(warnings, _errors_as_text())
    headers = table.columns[: table.width - len(guide.keep)] + [f"kept.{guide.labels[at]}" for at in guide.keep]
    return headers, table


def failed_table(failed: pl.DataFrame, guide: ReadingGuide) -> tuple[list[str], pl.DataFrame]:
    # A file that was itself a report of failed rows has these two columns already.
    positions = range(2 if guide.labels[:2] == ["row", "errors"] else 0, len(guide.labels))
    ids = {position: field for field, position in guide.columns.items() if field in IDS}
    cells = [as_typed(failed[str(at)], guide).alias(ids.get(at, f"input.{at}")) for at in positions]
    return ["row", "errors", *(guide.labels[at] for at in positions)], failed.select("row", _errors_as_text(), *cells)
