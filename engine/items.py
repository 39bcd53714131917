"""The solver's input: a batch of items that have passed validation, with one array for each parameter."""

from dataclasses import dataclass

from orderpoint.engine.distributions.base import Shape
from orderpoint.engine.numerics.arrays import Floats, Rows

METHODS = ("auto", "analytic", "pattern_search", "graphical", "approximation")
DAYS_A_YEAR = 365


@dataclass
class Items(Rows):
    """The parameters of a batch of items. `orderpoint.schemas.item.load_item(fields).columns` builds a batch of one.

    Quantities are in the item's own unit, money is in any one currency, and time is in years unless a name says days.
    Every column is a float array with one value for each item. A flag is 0 or 1, and a choice is a position in a list.
    """

    annual_demand: Floats  # units a year
    order_cost: Floats  # for each order
    holding_cost: Floats  # for one unit held for a year
    unit_cost: Floats  # the price of one unit, before any discount; NaN if not given
    holding_rate: Floats  # holding cost ÷ unit cost; 0 unless the holding cost is derived from the price
    price_breaks: Floats  # indexed by item, break and (quantity, unit cost); in rising quantity, padded with NaN
    distribution: Floats  # a position in DISTRIBUTIONS
    constant: Floats  # a flag: lead-time demand does not vary, and equals `mean`
    # These five describe lead-time demand. Only those that its distribution `needs` are meaningful: for uniform and
    # triangular demand, for example, `mean` holds the minimum.
    mean: Floats
    std: Floats
    minimum: Floats
    mode: Floats
    maximum: Floats
    review_years: Floats  # the review period; 0 for continuous review
    review_std: Floats  # the standard deviation of demand from one review to the next
    target_cycle_service_level: Floats  # these six are 0 if not given
    target_fill_rate: Floats
    min_order_quantity: Floats
    max_order_quantity: Floats
    order_multiple: Floats
    max_cover_days: Floats
    allow_no_stock: Floats  # a flag: r may be −1, which orders only when a customer does
    min_safety_stock: Floats  # −inf if there is no minimum
    whole_units: Floats  # a flag: Q and r must be whole numbers
    exact: Floats  # a flag: the exact cost model, and not the classic one
    method: Floats  # a position in METHODS
    current_order_quantity: Floats  # with the next, the policy in use today; 0 if not given
    current_reorder_point: Floats
    input_warnings: Floats  # the bits of the warnings that validation raised
    # An extra cost for each unit short, set by a catalogue target. It moves Q and r, but no reported cost includes it.
    shortage_price: Floats
    stockout_costs: list[Floats]  # one array for each of STOCKOUT_COSTS; 0 where that cost is not charged

    def __len__(self) -> int:
        return len(self.annual_demand)

    @property
    def shape(self) -> Shape:
        """The parameters of lead-time demand, from which its distribution is built."""
        return Shape(self.mean, self.std, self.minimum, self.mode, self.maximum)
