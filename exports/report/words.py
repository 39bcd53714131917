"""Plain words for the API's names."""

from orderpoint.engine.warnings import WARNINGS

_HEADINGS = {
    "sku": "SKU",
    "line": "Line in the file",
    "errors": "What is wrong",
    "annual_cost": "Cost a year",
    "annual_saving": "Saving a year",
    "annual_demand": "Demand a year",
    "average_stock_value": "Stock value",
    "cover_days": "Days an order lasts",
    "orders_per_year": "Orders a year",
    "history_total": "Units in the history",
    "lead_time_demand_mean": "Demand in a lead time",
    "lead_time_demand_std": "Deviation in a lead time",
}
_WORDS = {"std": "deviation", "min": "least", "max": "most", "days": "(days)", "weeks": "(weeks)", "months": "(months)"}


def heading(name: str) -> str:
    if name.startswith("current_"):
        return f"Today's {heading(name.removeprefix('current_')).lower()}"
    return _HEADINGS.get(name) or " ".join(_WORDS.get(word, word) for word in name.split("_")).capitalize()


def warning_in_words(code: str) -> str:
    """What it means, without what a program should send."""
    return WARNINGS.get(code, code).partition(". ")[0].removesuffix(".") + "."
