"""Tryton's order points. It orders when stock is below the minimum, and up to the target."""

import polars as pl

from orderpoint.exports.levels import BELOW, LOCATION, SKU, UP_TO, Levels, erp_layout


def _order_points(levels: Levels) -> pl.DataFrame:
    point, quantities = levels.handed_back("id"), {"min_quantity": BELOW, "target_quantity": UP_TO}
    if levels.has("id") and levels.frame.select(point.is_not_null().all()).item():
        levels.need_distinct(point)
        return levels.frame.select("row", id=point, **quantities)

    if levels.is_export and levels.rows.guide.has_current and not levels.has("id"):
        remedy = "Tryton updates an order point only by its id. Export ID with the order points, and send that file."
        levels.refuse(pl.col("row").is_not_null(), "no id", remedy)
    product, location = levels.handed_back("product", SKU), levels.handed_back("location", LOCATION)
    levels.need_sku(product)
    levels.need_location("a warehouse's code, such as WH", location)
    levels.need_distinct(product, location)
    kind = levels.handed_back("type").str.to_lowercase()
    remedy = "One file that both updates and creates must give every row's type. Export Type with the order points."
    levels.refuse(point.is_not_null() & kind.is_null(), "an order point of unknown type", remedy)
    updated = {"id": point} if levels.has("id") else {}
    return levels.frame.select(
        "row", **updated, product=product, location=location, type=kind.fill_null("purchase"), **quantities
    )


# An id is only a number, so one from another file could be any order point's.
TRYTON = erp_layout("tryton", _order_points, digits=2)
