"""The patterns of the headers that name each item field, the best first.

A pattern is a set of concepts, in any order, and `?` marks one that may be left out. A header fits if its words have
all the required concepts and no others. So "unit cost money?" fits "Unit Cost", "Cost per piece ($)" and "Stückkosten".
The files in `ingest/vocabulary` list the words for each concept.
"""

from orderpoint.schemas.fields import DAYS_IN, DAYS_IN_UNIT, DEMAND, LEAD_TIME, LEAD_TIME_STD, REVIEW

_AMOUNT = "units? unit? quantity?"
_PERIOD_OF = dict(zip(DAYS_IN_UNIT, ("daily", "weekly", "monthly"), strict=True))
# A price may be what the item sells for, so any cost is preferred to it.
PRICE = "unit price money?"

CORE_NAMES: dict[str, list[str]] = {
    "sku": ["sku id? item?", "item id", "item", "id", "item name"],
    "location": ["location id?", "location name"],
    "order_cost": [f"{word} cost fixed? money? purchase?" for word in ("order", "reorder", "setup", "order setup")],
    "holding_cost": ["holding cost unit? units? annual? money?"],
    "unit_cost": [
        "unit cost money? purchase? mean?",
        "item cost unit? money?",
        "purchase cost money?",
        "purchase price unit? money?",
        "cost price unit? money?",
        PRICE,
    ],
    "holding_rate": ["holding rate cost? percent? annual?", "holding percent cost? annual?"],
    "distribution": ["distribution demand? lead?"],
    "lead_time_demand_mean": [f"lead demand mean? during? {_AMOUNT}"],
    **{f"lead_time_demand_{x}": [f"lead demand {x} during? {_AMOUNT}"] for x in ("std", "min", "mode", "max")},
    **{f"stockout_cost_per_{x}": [f"stockout cost {x} money?"] for x in ("occasion", "unit")},
    "stockout_cost_per_year": ["stockout cost annual money?"],
    "stockout_cost_per_unit_year": ["stockout cost unit annual money?"],
    "target_cycle_service_level": ["target service percent?", "service percent?"],
    "target_fill_rate": ["target fill rate percent?", "fill rate percent?"],
    "min_safety_stock": [f"min safety {_AMOUNT}"],
    "min_order_quantity": [f"moq supplier? {_AMOUNT}", "min order supplier? quantity? units?"],
    "max_order_quantity": ["max order quantity? units?"],
    "order_multiple": ["order multiple quantity? units?", "pack quantity? units?", "multiple"],
    "current_order_quantity": ["current order quantity units?", "current reorder quantity units?"],
    "current_reorder_point": ["current reorder point units?", "current rop units?"],
}
for _period in DAYS_IN:
    CORE_NAMES[f"{_period}_demand"] = [
        f"{_period} demand mean? rate? {_AMOUNT}",
        f"{_period} sales units mean?",
        f"{_period} sales unit mean?",
        f"{_period} sales quantity mean?",
    ]
    CORE_NAMES[f"{_period}_demand_std"] = [f"{_period} demand std {_AMOUNT}"]
for _unit, _period in _PERIOD_OF.items():
    CORE_NAMES[f"lead_time_{_unit}"] = [f"lead {word} mean? supplier?" for word in (_unit, _period)]
    CORE_NAMES[f"lead_time_std_{_unit}"] = [f"lead std {word} supplier?" for word in (_unit, _period)]

# New patterns go here and not in CORE_NAMES, so that they cannot change how an old file is read.
_EXTENDED_NAMES = {
    "unit_cost": [
        "mean cost price? purchase? money?",
        "last cost unit? purchase? money?",
        "last purchase price money?",
    ],
    "holding_cost": [
        "inventory cost unit annual money?",
        *(f"holding cost {period} unit? units? money?" for period in _PERIOD_OF.values()),
    ],
    "min_order_quantity": ["min purchase quantity"],
    "current_order_quantity": ["reorder quantity units?"],
    "current_reorder_point": ["reorder point units?", "rop units?"],
    **{f"review_{unit}": [f"review {unit}", f"review {period}"] for unit, period in _PERIOD_OF.items()},
    "max_cover_days": ["max cover days"],
    "price_breaks": ["price breaks quantity?", "quantity breaks"],
}
NAMES = {field: CORE_NAMES.get(field, []) + _EXTENDED_NAMES.get(field, []) for field in CORE_NAMES | _EXTENDED_NAMES}

# The patterns of an item's description, a cost of no stated kind, and a selling price. None of them is a field.
DESCRIPTION = ["description item?", "item name", "name", "item"]
BARE_COST = "cost money?"
SELLING_PRICE = ["selling price unit? money?", "sales price unit? money?"]

# Headers that do not say enough about their unit or meaning, and the fields that each might stand for.
AMBIGUOUS_NAMES: dict[str, tuple[str, ...]] = {
    "lead mean? supplier?": LEAD_TIME,
    "lead std": LEAD_TIME_STD,
    f"demand mean? {_AMOUNT}": DEMAND,
    "demand? std": ("daily_demand_std", "weekly_demand_std", "monthly_demand_std", "lead_time_demand_std"),
    "stockout cost money?": ("stockout_cost_per_unit", "stockout_cost_per_occasion"),
    "price money?": ("unit_cost",),
    BARE_COST: ("unit_cost",),
    "safety units?": ("min_safety_stock",),
    "review": REVIEW,
}
