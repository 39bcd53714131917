"""Business Central's stockkeeping units. Under Fixed Reorder Qty., it orders when stock is at or below the point."""

import polars as pl

from orderpoint.exports.levels import DEAD, LOCATION, NOT_STOCKED, SKU, Levels, Q, R, erp_layout


def _units(levels: Levels) -> pl.DataFrame:
    variant = levels.handed_back("Variant Code")
    if "Variant Code" in levels.rows.guide.labels and not levels.has("Variant Code"):
        remedy = "Its levels would go to the item with no variant. Send the job again, with keep=Variant Code."
        levels.refuse(pl.col("row").is_not_null(), "a Variant Code that was not read", remedy)
    levels.need_sku()
    levels.need_distinct(SKU, LOCATION, variant)
    # A point of 0 would order as soon as the shelf is empty. Lot-for-Lot waits for a customer.
    stocked = pl.when(~(DEAD | NOT_STOCKED))
    columns = {
        "Location Code": LOCATION,
        "Item No.": SKU,
        "Variant Code": variant,
        "Reordering Policy": stocked.then(pl.lit("Fixed Reorder Qty.")).otherwise(pl.lit("Lot-for-Lot")),
        "Reorder Point": stocked.then(R).otherwise(0.0),
        "Reorder Quantity": stocked.then(Q).otherwise(0.0),
    }
    return levels.frame.select("row", **columns)


BUSINESS_CENTRAL = erp_layout("business_central", _units, digits=5, keepable=("Variant Code",))
