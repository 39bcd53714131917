"""The fields of an item and the values that each allows, declared once for single items and for catalogues."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.engine.items import METHODS
from orderpoint.engine.stockouts import STOCKOUT_COSTS
from orderpoint.messages.message import say

# The least and the greatest magnitude of any number other than 0.
SMALLEST, LARGEST = 1e-9, 1e12
MAX_TEXT = 1000  # characters

# The days in each period that demand can be given for, and in each unit that a length of time can be given in.
DAYS_IN = {"annual": 365.0, "monthly": 365 / 12, "weekly": 7.0, "daily": 1.0}
DAYS_IN_UNIT = {"days": 1.0, "weeks": 7.0, "months": 365 / 12}
_PERIODS = {"annual": "a year", "monthly": "a month", "weekly": "a week", "daily": "a day"}


class Range(NamedTuple):
    """The numbers that a field allows, and the message for a number outside them."""

    low: float
    high: float
    message: str
    exclusive_low: bool = False
    exclusive_high: bool = False


ANY_NUMBER = Range(-LARGEST, LARGEST, "")
NOT_NEGATIVE = Range(0, LARGEST, say("must_not_be_negative"))
POSITIVE = Range(0, LARGEST, say("must_be_positive"), exclusive_low=True)
FRACTION = Range(0, 1, say("share_out_of_range"), exclusive_low=True, exclusive_high=True)
NUMBER_MESSAGE = say("must_be_number")
FLAG_MESSAGE = say("must_be_flag")
SIZE_MESSAGE = say("extreme_magnitude")
TEXT_MESSAGE = say("text_too_long", limit=MAX_TEXT)


@dataclass(frozen=True)
class Field:
    """One field of an item.

    Attributes:
        name: Its name in JSON, which is also its standard header in a file.
        description: What the API's documentation says of it.
        kind: The type of its value. A flag is true or false, and `breaks` is a list of price breaks.
        range: The values that a number may have.
        choices: The values that a choice may have.
    """

    name: str
    description: str
    kind: Literal["number", "text", "choice", "flag", "breaks"] = "number"
    range: Range = NOT_NEGATIVE
    choices: tuple[str, ...] = ()

    @property
    def meaning(self) -> str:
        """The first sentence of the description, as a phrase that can stand inside another sentence.

        >>> FIELDS["unit_cost"].meaning
        'the value of one unit'
        """
        sentence = self.description.partition(". ")[0].removesuffix(".")
        return sentence[0].lower() + sentence[1:]

    @property
    def choice_message(self) -> str:
        """The message for a value that is not one of the choices."""
        return say("not_a_choice", choices=say("field_choices", choices=self.choices))


# Groups of field names. In each of the first five, the fields give the same quantity in different units.
DEMAND = tuple(f"{period}_demand" for period in DAYS_IN)
DEMAND_STD = tuple(f"{period}_demand_std" for period in DAYS_IN)
LEAD_TIME = tuple(f"lead_time_{unit}" for unit in DAYS_IN_UNIT)
LEAD_TIME_STD = tuple(f"lead_time_std_{unit}" for unit in DAYS_IN_UNIT)
REVIEW = tuple(f"review_{unit}" for unit in DAYS_IN_UNIT)
STOCKOUT_COST = tuple(f"stockout_cost_per_{cost.name}" for cost in STOCKOUT_COSTS)
TARGET = ("target_cycle_service_level", "target_fill_rate")
CURRENT = ("current_order_quantity", "current_reorder_point")
# An item's own past demand. Only JSON can give these, so they are not in FIELDS: `demand_history.py` declares them.
OWN_HISTORY = ("demand_history", "history_period")
SHARES = (*TARGET, "holding_rate")
MONEY = ("order_cost", "holding_cost", "unit_cost", *STOCKOUT_COST)
# The field that gives each parameter of the distribution of lead-time demand directly.
LEAD_TIME_DEMAND = {
    "mean": "lead_time_demand_mean",
    "std": "lead_time_demand_std",
    "minimum": "lead_time_demand_min",
    "mode": "lead_time_demand_mode",
    "maximum": "lead_time_demand_max",
}

_DECLARED = [
    Field("sku", "Your id for the item, returned unchanged.", "text"),
    Field("location", "Where it is stocked, returned unchanged.", "text"),
    *(Field(f"{key}_demand", f"Mean demand, in units {period}.") for key, period in _PERIODS.items()),
    Field("order_cost", "The fixed cost of one order."),
    Field("holding_cost", "The cost of holding one unit for a year.", range=POSITIVE),
    Field("unit_cost", "The value of one unit. With holding_rate, it stands in for holding_cost."),
    Field("holding_rate", "Holding cost a year as a share of unit_cost: 0.25 is 25%."),
    Field(
        "distribution",
        "Of demand in the lead time. auto chooses one, and implies the exact cost model. Default: normal.",
        "choice",
        choices=(*DISTRIBUTIONS, "auto"),
    ),
    Field(LEAD_TIME_DEMAND["mean"], "Mean demand in the lead time, in units."),
    Field(LEAD_TIME_DEMAND["std"], "Standard deviation of demand in the lead time, in units."),
    Field(LEAD_TIME_DEMAND["minimum"], "Least demand in the lead time, in units (triangular, uniform)."),
    Field(LEAD_TIME_DEMAND["mode"], "Most likely demand in the lead time, in units (triangular)."),
    Field(LEAD_TIME_DEMAND["maximum"], "Greatest demand in the lead time, in units (triangular, uniform)."),
    *(Field(f"lead_time_{unit}", f"Mean lead time, in {unit}.") for unit in DAYS_IN_UNIT),
    *(Field(f"lead_time_std_{unit}", f"Standard deviation of the lead time, in {unit}.") for unit in DAYS_IN_UNIT),
    *(
        Field(f"{key}_demand_std", f"Standard deviation of the demand in {period}, in units.")
        for key, period in _PERIODS.items()
    ),
    *(Field(f"stockout_cost_per_{cost.name}", f"The cost of {cost.description}.") for cost in STOCKOUT_COSTS),
    Field(TARGET[0], "The least share of order cycles with no stockout.", range=FRACTION),
    Field(TARGET[1], "The least share of demand met from stock.", range=FRACTION),
    Field(
        "min_safety_stock",
        "The least safety stock, in units. Only the exact model takes a negative one.",
        range=ANY_NUMBER,
    ),
    Field("min_order_quantity", "The supplier's minimum order; 0 for none."),
    Field("max_order_quantity", "The largest order; 0 for none."),
    Field("order_multiple", "The pack size; 0 for none."),
    Field("whole_units", "Whether Q and r are whole numbers. Default: true.", "flag"),
    Field(
        "cost_model",
        "Default: classic for continuous demand, exact for poisson, negative_binomial, auto and periodic review.",
        "choice",
        choices=("classic", "exact"),
    ),
    Field("method", "How to find the policy. Default: auto.", "choice", choices=METHODS),
    Field("current_order_quantity", "The order quantity in use today; 0 for none."),
    Field("current_reorder_point", "The reorder point in use today.", range=ANY_NUMBER),
    *(
        Field(f"review_{unit}", f"How often stock is looked at, in {unit}; 0 for all the time.")
        for unit in DAYS_IN_UNIT
    ),
    Field("max_cover_days", "The most days of demand that one order may cover; 0 for no cap."),
    Field(
        "allow_no_stock",
        "Whether r may be -1, for whole units under the exact model: hold none, and order when a customer does.",
        "flag",
    ),
    Field(
        "price_breaks", "All-units discounts: the unit cost from each quantity on. In a cell: 100:9.5; 500:9.", "breaks"
    ),
]
FIELDS = {field.name: field for field in _DECLARED}
# Version 0.1.0 ignored columns with these names.
ADDED_FIELDS = (*REVIEW, "max_cover_days", "allow_no_stock", "price_breaks")
