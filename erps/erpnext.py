"""ERPNext's reorder levels, as an update of Item. It orders when the projected quantity is at or below the level.

The import replaces an item's whole table of levels, so an item is written with all of its warehouses or not at all.
"""

import polars as pl

from orderpoint.exports.fields import INPUT
from orderpoint.exports.job_rows import EVERY_ROW
from orderpoint.exports.levels import LOCATION, SKU, Levels, Q, R, erp_layout
from orderpoint.schemas.fields import CURRENT


def _items(levels: Levels) -> pl.DataFrame:
    kind = levels.handed_back("material_request_type", pl.lit("Purchase"))
    levels.need_sku()
    levels.need_location("a warehouse, such as Stores - XY")
    levels.need_distinct(SKU, LOCATION, kind)

    others = _other_warehouses(levels)
    unknown = others.filter(Q.is_null() | R.is_null() | LOCATION.is_null())["sku"]
    lines = pl.concat([levels.frame, others.with_columns(row=None)], how="diagonal_relaxed")
    lines = lines.filter(~SKU.is_in(unknown.implode())).with_row_index("place")
    columns = {"warehouse": LOCATION, "warehouse_reorder_level": R, "warehouse_reorder_qty": Q}
    columns |= {"material_request_type": kind}
    columns |= {"warehouse_group": pl.col("warehouse_group")} if levels.has("warehouse_group") else {}
    return lines.sort(pl.col("place").min().over(SKU), "place").select(
        "row",
        pl.when(SKU.is_first_distinct()).then(levels.handed_back("ID").max().over(SKU).fill_null(SKU)).alias("ID"),
        *(cell.alias(f"reorder_levels.{name}") for name, cell in columns.items()),
    )


def _other_warehouses(levels: Levels) -> pl.DataFrame:
    """The rows of these items that get no new level, with today's in its place where that is known."""
    rows, new = levels.rows, levels.frame
    if len(new) == rows.guide.rows:
        return new.clear()
    today = [INPUT + name for name in CURRENT] if rows.has_input else []
    related = SKU.is_null() | SKU.is_in(new["sku"].implode())
    others = levels.read(EVERY_ROW, ["status", *today], related & ~pl.col("row").is_in(new["row"].implode()))
    if "location" in rows.guide.columns:
        remedy = "It could be a warehouse of any item, which would lose its level. Correct it, and send the job again."
        levels.refuse(SKU.is_null() & (pl.col("status") == "error"), "failed with no SKU", remedy, among=others)
    quantity, level = (pl.col(name) for name in today) if today else [pl.lit(None, pl.Float64)] * 2
    return others.filter(SKU.is_not_null()).with_columns(order_quantity=quantity, reorder_point=level)


ERPNEXT = erp_layout("erpnext", _items, digits=3, keepable=("material_request_type", "warehouse_group"))
