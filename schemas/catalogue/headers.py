"""Which field a column's header names.

A header is cut into known words, each of which stands for an idea. A header with any other word
in it, such as "(thousands)" or "working", names no field: it could change the unit.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from orderpoint.schemas.fields import DAYS_IN, DAYS_IN_UNIT, FIELDS, nearest_name
from orderpoint.schemas.tables.numbers import CURRENCY_CODES

_WORDS = {
    "": "per a an of the in for to time",
    "mean": "mean avg average expected",
    "sku": "sku ean upc gtin barcode asin",
    "item": "item product article part material stock",
    "id": "id code number no nr num ref reference #",
    "name": "name",
    "location": "location warehouse site plant store depot branch",
    "annual": "annual annually annualized annualised yearly year yr annum",
    "monthly": "monthly month mo",
    "weekly": "weekly week wk",
    "daily": "daily day",
    "months": "months",
    "weeks": "weeks wks",
    "days": "days",
    "demand": "demand usage consumption forecast",
    "sales": "sales sold",
    "unit": "unit each piece",
    "units": "units pcs pieces ea kg litres liters",
    "quantity": "quantity qty size",
    "order": "order ordering po",
    "reorder": "reorder",
    "setup": "setup",
    "fixed": "fixed",
    "cost": "cost costs penalty",
    "price": "price value",
    "purchase": "purchase purchasing buying standard",
    "holding": "holding carrying storage inventoryholding inventorycarrying",
    "rate": "rate fraction",
    "percent": "percent percentage pct %",
    "money": f"¤ euro euros dollars {CURRENCY_CODES}",
    "lead": "lead lt",
    "supplier": "supplier vendor",
    "std": "std sd stdev stddev dev deviation standarddeviation standarddev sigma σ",
    "min": "min minimum",
    "max": "max maximum",
    "mode": "mode mostlikely",
    "stockout": "stockout shortage backorder short",
    "occasion": "occasion occurrence event",
    "target": "target desired required",
    "service": "service servicelevel csl cycleservice cycleservicelevel",
    "fill": "fill",
    "safety": "safetystock",
    "moq": "moq",
    "multiple": "multiple increment",
    "pack": "pack casepack",
    "current": "current existing",
    "point": "point level",
    "rop": "rop",
    "distribution": "distribution",
    "during": "during",
}
_IDEAS = {word: idea for idea, words in _WORDS.items() for word in words.split()}

# For each field, the sets of ideas that name it, best first. `?` marks an idea that may be left out.
_AMOUNT = "units? unit? quantity?"
_NAMES: dict[str, list[str]] = {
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
        "unit price money?",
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
    _NAMES[f"{_period}_demand"] = [
        f"{_period} demand mean? rate? {_AMOUNT}",
        f"{_period} sales units mean?",
        f"{_period} sales unit mean?",
        f"{_period} sales quantity mean?",
    ]
    _NAMES[f"{_period}_demand_std"] = [f"{_period} demand std {_AMOUNT}"]
for _unit, _period in zip(DAYS_IN_UNIT, ("daily", "weekly", "monthly"), strict=True):
    _NAMES[f"lead_time_{_unit}"] = [f"lead {word} mean? supplier?" for word in (_unit, _period)]
    _NAMES[f"lead_time_std_{_unit}"] = [f"lead std {word} supplier?" for word in (_unit, _period)]

# Headers that leave the unit or the meaning open, and the fields that they might stand for.
_OPEN = {
    "lead mean? supplier?": "lead_time_days, lead_time_weeks or lead_time_months",
    "lead std": "lead_time_std_days, lead_time_std_weeks or lead_time_std_months",
    f"demand mean? {_AMOUNT}": "annual_demand, monthly_demand, weekly_demand or daily_demand",
    "demand? std": "daily_demand_std, weekly_demand_std, monthly_demand_std or lead_time_demand_std",
    "stockout cost money?": "stockout_cost_per_unit or stockout_cost_per_occasion",
    "price money?": "unit_cost",
    "cost money?": "unit_cost",
    "safety units?": "min_safety_stock",
}
# Totals in our own results, which would otherwise pass for costs of one unit or one order.
_TOTALS = {"annualholdingcost", "annualstockoutcost"}


class Match(NamedTuple):
    field: str
    rank: int  # 0 for the field's own name, and more for a looser synonym


def squash(header: str) -> str:
    """Without case, accents, spacing or punctuation, and with any currency sign as ¤."""
    text = unicodedata.normalize("NFKD", header[:200]).casefold()
    text = re.sub(r"\((past|last) \d+ \w+\)", "", text)
    return "".join("¤" if unicodedata.category(c) == "Sc" else c for c in text if c.isalnum() or _is_sign(c))


def _is_sign(character: str) -> bool:
    return character in "%#" or unicodedata.category(character) == "Sc"


_OWN_NAMES = {squash(name): name for name in FIELDS}
_LONGEST_WORD = max(map(len, _IDEAS))


@lru_cache(4096)
def _ideas(text: str) -> frozenset[str] | None:
    if not text:
        return frozenset()
    for length in range(min(len(text), _LONGEST_WORD), 0, -1):
        if text[:length] in _IDEAS and (rest := _ideas(text[length:])) is not None:
            return (rest | {_IDEAS[text[:length]]}) - {""}
    return None


@lru_cache(None)
def _bounds(pattern: str) -> tuple[frozenset[str], frozenset[str]]:
    words = pattern.split()
    return frozenset(word for word in words if "?" not in word), frozenset(word.rstrip("?") for word in words)


def _fits(ideas: frozenset[str], pattern: str) -> bool:
    required, allowed = _bounds(pattern)
    return required <= ideas <= allowed


def match_header(header: str) -> Match | None:
    text = squash(header)
    if text in _OWN_NAMES:
        return Match(_OWN_NAMES[text], 0)
    ideas = _ideas(text)
    if not ideas or text in _TOTALS:
        return None
    for field, patterns in _NAMES.items():
        for rank, pattern in enumerate(patterns, 1):
            if _fits(ideas, pattern):
                return Match(field, rank)
    return None


def might_mean(header: str) -> str | None:
    """The fields that a header which names none could stand for."""
    ideas = _ideas(squash(header)) or frozenset()
    for pattern, fields in _OPEN.items():
        if _fits(ideas, pattern):
            return fields
    if squash(header) in _TOTALS:
        return None
    # A slip of the keys, or a known name with a unit that is not known.
    stem = re.split(r"[(\[]", header)[0]
    match = match_header(stem) if stem != header else None
    nearest = nearest_name(squash(header), _OWN_NAMES, 0.88)
    return match.field if match else nearest and _OWN_NAMES[nearest]
