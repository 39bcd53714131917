"""The kinds of stockout cost. A new one is one line in STOCKOUT_COSTS."""

from typing import NamedTuple


class Measure(NamedTuple):
    """What a stockout cost is charged on, as two fields of one record."""

    amount: str
    fall: str  # the rate at which the amount falls as r rises


class StockoutCost(NamedTuple):
    name: str
    description: str
    # Whether the price is for time. If not, it is for an event, and events come at the rate of demand.
    timed: bool
    classic: Measure  # in `TimeShort` if timed, and in `Tail` if not
    exact: Measure  # in `PositionAverages`


PER_OCCASION = StockoutCost(
    "occasion",
    "each time stock runs out",
    timed=False,
    classic=Measure("survival", "density"),
    exact=Measure("occasions", "occasions_fall"),
)
PER_UNIT = StockoutCost(
    "unit",
    "each unit short",
    timed=False,
    classic=Measure("loss", "survival"),
    exact=Measure("shortfall", "occasions"),
)
PER_YEAR = StockoutCost(
    "year",
    "being out of stock for a year, however many units are short",
    timed=True,
    classic=Measure("share", "inverse"),
    exact=Measure("time_out", "time_out_fall"),
)
PER_UNIT_YEAR = StockoutCost(
    "unit_year",
    "one unit being short for a year",
    timed=True,
    classic=Measure("unit_share", "share"),
    exact=Measure("backorders", "backorders_fall"),
)
STOCKOUT_COSTS = (PER_OCCASION, PER_UNIT, PER_YEAR, PER_UNIT_YEAR)
