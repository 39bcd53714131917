"""Odoo's reordering rules. It orders when the forecast is below Min, and up to Max."""

import polars as pl

from orderpoint.exports.levels import BELOW, LOCATION, SKU, UP_TO, Levels, erp_layout


def _rules(levels: Levels) -> pl.DataFrame:
    rule = levels.handed_back("id")
    product, location = levels.handed_back("product_id", SKU), levels.handed_back("location_id", LOCATION)
    if levels.is_export and levels.rows.guide.has_current and not levels.has("id"):
        remedy = (
            'Odoo updates a rule only by its id. Export the rules with "I want to update data", and send that file.'
        )
        levels.refuse(pl.col("row").is_not_null(), "no id", remedy)
    levels.need_distinct(product, location, rule)
    columns = {"id": rule, "product_id": product, "location_id": location}
    if len(levels.frame) and levels.frame.select(rule.is_not_null().all()).item():
        # An empty cell would clear what the rule has.
        columns = {name: cell for name, cell in columns.items() if levels.frame.select(cell.is_not_null().all()).item()}
    else:
        levels.need_sku(product)
        levels.need_location("a stock location, such as WH/Stock", location)
    return levels.frame.select("row", **columns, product_min_qty=BELOW, product_max_qty=UP_TO)


ODOO = erp_layout("odoo", _rules, digits=2, keepable=("id",))
