"""Tryton. An order point orders up to its target quantity when stock is below its minimal quantity."""

import polars as pl

from orderpoint.erps.erp import Erp
from orderpoint.erps.levels import LOCATION, ORDER_BELOW, ORDER_UP_TO, SKU, Levels


def _order_points(levels: Levels) -> pl.DataFrame:
    point_id, quantities = levels.id_column("id"), {"min_quantity": ORDER_BELOW, "target_quantity": ORDER_UP_TO}
    if levels.has_id("id") and levels.is_complete(point_id):
        # Every line updates an order point, which its id is enough to name.
        levels.require_distinct(point_id)
        return levels.frame.select("row", id=point_id, **quantities)

    if levels.from_existing_rules and not levels.has_id("id"):
        levels.refuse("tryton_no_id")
    product, location = levels.id_column("product", SKU), levels.id_column("location", LOCATION)
    levels.require_sku(product)
    levels.require_location("a warehouse's code, such as WH", location)
    levels.require_distinct(product, location)
    kind = levels.id_column("type").str.to_lowercase()
    levels.refuse("tryton_no_type", point_id.is_not_null() & kind.is_null())
    ids = {"id": point_id} if levels.has_id("id") else {}
    return levels.frame.select(
        "row", **ids, product=product, location=location, type=kind.fill_null("purchase"), **quantities
    )


# It has no keepable_ids: an id is only a number, so one from another system's file could be any order point's.
ERP = Erp(
    key="tryton",
    identifying_headers=[
        ["Minimal Quantity", "Target Quantity"],
        ["min_quantity", "target_quantity"],
        ["Product/Code", "Location/Code"],
    ],
    columns={
        "unit_cost": ["Product/Cost Price"],
        "current_reorder_point": ["Minimal Quantity", "min_quantity"],
        "current_order_quantity": ["Target Quantity", "target_quantity"],
    },
    conversions={"current_reorder_point": "orders_below", "current_order_quantity": "orders_up_to"},
    ids={"product": ["Product"], "location": ["Location"]},
    rule_ids={"id": ["ID"], "type": ["Type"]},
    import_table=_order_points,
    decimals=2,
)
