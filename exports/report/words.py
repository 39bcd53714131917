"""The words that the report shows in place of the API's field names and warning codes."""

from orderpoint.engine.warnings import FINDINGS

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
# Any other heading is the field's name, with these words replaced.
_WORDS = {"std": "deviation", "min": "least", "max": "most", "days": "(days)", "weeks": "(weeks)", "months": "(months)"}


def heading(name: str) -> str:
    """Return the heading of a field's column.

    >>> heading("current_order_quantity"), heading("lead_time_days")
    ("Today's order quantity", 'Lead time (days)')
    """
    if name.startswith("current_"):
        return f"Today's {heading(name.removeprefix('current_')).lower()}"
    return _HEADINGS.get(name) or " ".join(_WORDS.get(word, word) for word in name.split("_")).capitalize()


def warning_in_words(code: str) -> str:
    """Return what a warning found, without its advice, which is meant for whoever calls the API."""
    return FINDINGS.get(code, f"{code}.")
