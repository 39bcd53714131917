"""What the ERPs' imports share: the rows that have a level to enter, and checks that a file does no harm."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polars as pl

from orderpoint.engine.warnings import BIT
from orderpoint.exports.fields import CELL
from orderpoint.exports.job_rows import JobRows, Selection
from orderpoint.exports.layout import Layout, SetOut
from orderpoint.ingest.catalogue.items import IDS, as_id
from orderpoint.messages.errors import InputError
from orderpoint.tables.cells import Cells, is_blank
from orderpoint.tables.writers.columns import Column, Sheet

Q, R, SKU, LOCATION = pl.col("order_quantity"), pl.col("reorder_point"), pl.col("sku"), pl.col("location")
DEAD = Q == 0
NOT_STOCKED = R < 0
# For an ERP that waits until stock is below its level. Goods that are not counted pass r as they reach it.
BELOW = pl.when(DEAD | NOT_STOCKED).then(0.0).otherwise(R + pl.col("whole").cast(pl.Float64))
UP_TO = (R + Q).clip(lower_bound=0)
_ROWS_NAMED = 5
_MOST_ADDED_BY_ROUNDING = 0.1


class Levels:
    """`frame` has the selected rows that have a level to enter. Every other row is to keep the level that it has."""

    def __init__(self, rows: JobRows, selection: Selection, erp: str, digits: int, keepable: Sequence[str]) -> None:
        self.rows, self._erp, guide = rows, erp, rows.guide
        self.is_export = guide.erp == erp
        kept = {guide.labels[at]: at for at in guide.keep if guide.labels[at] in keepable and rows.has_input}
        self._ids = kept | (guide.erp_ids if self.is_export else {})
        selected = self.read(selection, ["status", "order_quantity", "reorder_point", "whole", "warnings"])
        self.selected = len(selected)
        # An item that the history lacks may be new, or go by another code there.
        unknown = DEAD & (pl.col("warnings") & BIT["no_history"] > 0) & (selection.warning != "no_history")
        looks_whole = (Q % 1 == 0) & (R % 1 == 0)  # format 1 did not record it
        self.frame = selected.filter(~unknown, status="ok").with_columns(pl.col("whole").fill_null(looks_whole))

        too_fine = _rounded_up(Q, digits) > Q * (1 + _MOST_ADDED_BY_ROUNDING)
        self.refuse(too_fine, f"an order too small for {digits} decimals", "Plan such goods in a smaller unit.")
        self.frame = self.frame.with_columns(_rounded_up(Q, digits), _rounded_up(R, digits))

    def read(self, selection: Selection, names: Sequence[str], where: pl.Expr | bool = True) -> pl.DataFrame:
        """These columns, with the SKU, the location and the ids that the ERP's export had."""
        cells = {name: f"{CELL}{position}" for name, position in self._ids.items()}

        def with_ids(frame: pl.DataFrame) -> pl.DataFrame:
            ids = {name: as_id(Cells.of(frame, cell), self.rows.guide.kind) for name, cell in cells.items()}
            ids |= {name: frame[name] for name in IDS}
            # JSON can send a blank id, which an import would take for none.
            filled = {name: text.set(is_blank(text), None) for name, text in ids.items()}
            return frame.select("row", *names, **filled).filter(where)

        return pl.concat(map(with_ids, self.rows.frames(selection, [*IDS, *names, *cells.values()])))

    def has(self, name: str) -> bool:
        return name in self._ids

    def handed_back(self, name: str, otherwise: pl.Expr | None = None) -> pl.Expr:
        own = pl.col(name) if self.has(name) else pl.lit(None, pl.String)
        return own if otherwise is None else own.fill_null(otherwise)

    def need_sku(self, sku: pl.Expr = SKU) -> None:
        self.refuse(sku.is_null(), "no SKU", "Send the job again with column.sku=<header>.")

    def need_location(self, what: str, location: pl.Expr = LOCATION) -> None:
        remedy = f"Send the job again with column.location=<header>, or with location=<{what}> for rows that have none."
        self.refuse(location.is_null(), "no location", remedy)

    def need_distinct(self, *key: pl.Expr) -> None:
        named = (part.alias(str(position)) for position, part in enumerate(key))
        repeated = pl.struct(pl.col("row").is_not_null(), *named).is_duplicated()
        self.refuse(repeated, "the same item and location as another row", "Send each once, or filter the others out.")

    def refuse(self, at_fault: pl.Expr, what: str, remedy: str, among: pl.DataFrame | None = None) -> None:
        rows = (self.frame if among is None else among).filter(at_fault)["row"].sort()
        if len(rows):
            named = ", ".join(map(str, rows[:_ROWS_NAMED]))
            more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
            subject = f"Row {named} has" if len(rows) == 1 else f"Rows {named}{more} have"
            raise InputError("layout_incomplete", f"No file was made for {self._erp}. {subject} {what}. {remedy}")


def erp_layout(
    erp: str, table: Callable[[Levels], pl.DataFrame], *, digits: int, keepable: Sequence[str] = ()
) -> Layout:
    """`table` gives the import's columns, and `row` on each line that has a new level.

    `digits` are the decimals that the ERP keeps by default. The ids of its own export are handed back, and
    from any other file the kept columns with a `keepable` name.
    """

    def set_out(rows: JobRows, selection: Selection, _: Mapping[str, Any]) -> SetOut:
        levels = Levels(rows, selection, erp, digits, keepable)
        lines = table(levels)
        written = lines.drop("row").with_columns(pl.col(pl.Float64).round(9))
        columns = [
            Column(name, name, "id" if kind == pl.String else "quantity") for name, kind in written.schema.items()
        ]
        return SetOut([Sheet(erp, columns, [written])], rows_left_out=levels.selected - lines["row"].count())

    return Layout(("csv", "xlsx"), set_out)


def _rounded_up(quantity: pl.Expr, digits: int) -> pl.Expr:
    nearest = quantity.round(digits)
    return pl.when(nearest >= quantity - 1e-9).then(nearest).otherwise((nearest + 10.0**-digits).round(digits)) + 0.0
