"""The kinds of stockout cost. A new one is one line in STOCKOUT_COSTS."""

from typing import NamedTuple


class StockoutCost(NamedTuple):
    name: str
    description: str
    # Whether the price is for time. If not, it is for an event, and events come at the rate of demand.
    timed: bool
    # What is priced, as a position in `TimeShort` if timed and in `Tail` if not.
    rung: int


PER_OCCASION = StockoutCost("occasion", "each time stock runs out", timed=False, rung=1)
PER_UNIT = StockoutCost("unit", "each unit short", timed=False, rung=2)

STOCKOUT_COSTS = (
    PER_OCCASION,
    PER_UNIT,
    StockoutCost("year", "being out of stock for a year, however many units are short", timed=True, rung=1),
    StockoutCost("unit_year", "one unit being short for a year", timed=True, rung=2),
)
