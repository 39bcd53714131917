"""SAP's reorder point planning. It orders lots of BSTFE when stock is below MINBE."""

import polars as pl

from orderpoint.exports.levels import BELOW, LOCATION, NOT_STOCKED, SKU, Levels, Q, erp_layout


def _materials(levels: Levels) -> pl.DataFrame:
    levels.need_sku()
    levels.need_location("a plant, such as 1000")
    levels.need_distinct(SKU, LOCATION)
    # It does not deduct sales orders, so stock is never below 0, and such an item would never be ordered again.
    return levels.frame.filter(~NOT_STOCKED).select("row", MATNR=SKU, WERKS=LOCATION, MINBE=BELOW, BSTFE=Q)


SAP = erp_layout("sap", _materials, digits=3)
