"""Odoo. A reordering rule orders up to its Max Quantity when the forecast stock is below its Min Quantity."""

import polars as pl

from orderpoint.erps.erp import Erp
from orderpoint.erps.levels import LOCATION, ORDER_BELOW, ORDER_UP_TO, SKU, Levels


def _reordering_rules(levels: Levels) -> pl.DataFrame:
    rule = levels.id_column("id")
    product, location = levels.id_column("product_id", SKU), levels.id_column("location_id", LOCATION)
    if levels.from_existing_rules and not levels.has_id("id"):
        levels.refuse("odoo_no_id")
    levels.require_distinct(product, location, rule)
    columns = {"id": rule, "product_id": product, "location_id": location}
    if len(levels.frame) and levels.is_complete(rule):
        # Every line updates a rule. A column with gaps is left out, since an empty cell would clear the rule's value.
        columns = {name: column for name, column in columns.items() if levels.is_complete(column)}
    else:
        levels.require_sku(product)
        levels.require_location("a stock location, such as WH/Stock", location)
    return levels.frame.select("row", **columns, product_min_qty=ORDER_BELOW, product_max_qty=ORDER_UP_TO)


ERP = Erp(
    key="odoo",
    identifying_headers=[
        ["Internal Reference"],
        ["Product/Internal Reference"],
        ["default_code"],
        ["product_min_qty"],
        ["Min Quantity", "Max Quantity", "Multiple Quantity"],
        ["Min Quantity", "Max Quantity", "Product", "Location"],
        ["Min Quantity", "Max Quantity", "External ID"],
    ],
    headers_in_any_file={
        "sku": ["Internal Reference", "Product/Internal Reference", "default_code", "product_id/default_code"],
        "order_multiple": ["qty_multiple", "Multiple Quantity"],
    },
    columns={
        "unit_cost": ["Cost", "Product/Cost", "product_id/standard_price"],
        "lead_time_days": ["Delivery Lead Time", "Vendors/Delivery Lead Time", "seller_ids/delay"],
        "current_reorder_point": ["product_min_qty", "Min Quantity"],
        "current_order_quantity": ["product_max_qty", "Max Quantity"],
    },
    conversions={"current_reorder_point": "orders_below", "current_order_quantity": "orders_up_to"},
    ids={"product_id": ["product_id", "Product"], "location_id": ["location_id", "Location"]},
    rule_ids={"id": ["External ID", "id"]},
    code_in_name=r"^\[([^\]]+)\] \S",  # Odoo writes a product as [CODE] Name
    import_table=_reordering_rules,
    decimals=2,
    keepable_ids=("id",),
)
