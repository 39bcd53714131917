"""The kinds of stockout cost. To add one, declare a `StockoutCost` and put it at the end of `STOCKOUT_COSTS`.

A declaration chooses among the quantities that the cost models and the simulation already measure. A cost that is
charged on some other quantity needs that quantity added to them first.
"""

from collections.abc import Callable
from typing import NamedTuple

from orderpoint.engine.numerics.arrays import Floats


class Measure(NamedTuple):
    """The names of two fields of one record, which give the quantity that a stockout cost is charged on."""

    amount: str
    decrease: str  # the rate at which that amount falls as the reorder point rises


class StockoutCost(NamedTuple):
    """One way to charge for being out of stock, with all that the solver and the simulation need to know of it."""

    name: str  # an item gives this cost in the field stockout_cost_per_<name>
    description: str  # completes the sentence "The cost of ..."
    timed: bool  # True if it is charged by the year, and False if by the event (an occasion, or a unit short)
    classic: Measure  # for the classic cost model: fields of `TimeShort` if the cost is timed, and of `Tail` if not
    exact: Measure  # for the exact cost model: fields of `PositionAverages`
    simulated: str  # the property of `SimulatedStock` that a replay charges the cost on
    # For the quick policies: from this cost and the units in a typical shortage, a rough cost for each unit short.
    # A timed cost's result is then divided by the annual demand, since a shortage lasts its size over that demand.
    per_unit_short: Callable[[Floats, Floats], Floats]

    @property
    def counts_occasions(self) -> bool:
        """Whether it is charged each time that stock runs out. Such a cost can have more than one minimum in r."""
        return self.exact.amount == "occasions"


PER_OCCASION = StockoutCost(
    "occasion",
    "each time stock runs out",
    timed=False,
    classic=Measure("survival", "density"),
    exact=Measure("occasions", "occasions_decrease"),
    simulated="stockouts",
    per_unit_short=lambda cost, size: cost / size,
)
PER_UNIT = StockoutCost(
    "unit",
    "each unit short",
    timed=False,
    classic=Measure("loss", "survival"),
    exact=Measure("shortfall", "occasions"),
    simulated="units_short",
    per_unit_short=lambda cost, size: cost,
)
PER_YEAR = StockoutCost(
    "year",
    "being out of stock for a year, however many units are short",
    timed=True,
    classic=Measure("share", "inverse"),
    exact=Measure("time_out", "time_out_decrease"),
    simulated="time_out_of_stock",
    per_unit_short=lambda cost, size: cost,
)
PER_UNIT_YEAR = StockoutCost(
    "unit_year",
    "one unit being short for a year",
    timed=True,
    classic=Measure("unit_share", "share"),
    exact=Measure("backorders", "backorders_decrease"),
    simulated="backorders",
    per_unit_short=lambda cost, size: cost * size,
)
STOCKOUT_COSTS = (PER_OCCASION, PER_UNIT, PER_YEAR, PER_UNIT_YEAR)
