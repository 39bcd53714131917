"""The engine's input: checked items, as columns."""

from dataclasses import dataclass

from orderpoint.engine.distributions.base import Shape
from orderpoint.engine.numerics.arrays import Floats, Rows

METHODS = ("auto", "analytic", "pattern_search", "graphical", "approximation")
DAYS_A_YEAR = 365


@dataclass
class Items(Rows):
    """Every column is a float array: a flag is 0 or 1, and a choice is its position in a list."""

    annual_demand: Floats
    order_cost: Floats
    holding_cost: Floats
    unit_cost: Floats  # NaN for none
    holding_rate: Floats  # 0 unless the holding cost follows the price
    price_breaks: Floats  # by row, break and (quantity, unit cost); rising in quantity, and padded with NaN
    distribution: Floats  # in DISTRIBUTIONS
    constant: Floats  # lead-time demand does not vary, and equals `mean`
    mean: Floats  # these five are NaN where the distribution does not need them
    std: Floats
    minimum: Floats
    mode: Floats
    maximum: Floats
    review_years: Floats  # 0 for continuous review
    review_std: Floats  # the deviation of demand from one review to the next
    target_cycle_service_level: Floats  # these six are 0 for none
    target_fill_rate: Floats
    min_order_quantity: Floats
    max_order_quantity: Floats
    order_multiple: Floats
    max_cover_days: Floats
    allow_no_stock: Floats
    min_safety_stock: Floats  # −inf for none
    whole_units: Floats
    exact: Floats
    method: Floats  # in METHODS
    current_order_quantity: Floats  # 0 for none
    current_reorder_point: Floats
    input_warnings: Floats  # the bits of the warnings that the input itself has earned
    shortage_price: Floats  # a further cost for each unit short, which steers the search and is in no figure
    stockout_costs: list[Floats]  # in the order of STOCKOUT_COSTS, 0 for none

    def __len__(self) -> int:
        return len(self.annual_demand)

    @property
    def shape(self) -> Shape:
        return Shape(self.mean, self.std, self.minimum, self.mode, self.maximum)
