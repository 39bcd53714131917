"""The warnings that a policy can carry, and the reasons that an item can go unanswered."""

from enum import Enum
from functools import cache

# Stored results hold a warning as the bit of its position here, so new ones go at the end.
WARNINGS = {
    "safety_stock_floor": "The safety-stock floor decided the reorder point; a lower one would cost less. "
    "To allow it, send cost_model exact with a negative min_safety_stock.",
    "no_demand": "The item has no demand, so nothing should be ordered.",
    "normal_demand_negative": "The deviation is over half the mean, so the normal distribution gives "
    "weight to negative demand. Send distribution gamma instead, or negative_binomial for slow movers.",
    "classic_cost_inaccurate": "The classic cost is over 5% from the exact cost of this policy. Send cost_model exact.",
    "low_fill_rate": "Under half of demand is met from stock. Check the stockout costs, or send target_fill_rate.",
    "deviation_ignored": "This distribution has no use for the deviation given. "
    "To use it, send distribution gamma, normal or negative_binomial.",
    "current_policy_not_priced": "The classic model cannot price a reorder point below the mean lead-time "
    "demand. Send cost_model exact to price the current policy.",
    "parameters_ignored": "This distribution has no use for some of the lead_time_demand fields given. "
    "Check the distribution.",
    "holding_rate_high": "The holding rate is over 100% a year. It is a fraction: send 0.25 for 25%.",
}
BIT = {code: 1 << position for position, code in enumerate(WARNINGS)}


@cache
def warning_codes(bits: int) -> tuple[str, ...]:
    return tuple(code for code, bit in BIT.items() if bits & bit)


class Refusal(Enum):
    NOT_A_THESIS_CASE = 1
    NO_ANALYTIC_FORM = 2
    NO_CURVES = 3
    NO_APPROXIMATION = 4
    NO_RATIOS = 5
    OFF_THE_CURVES = 6
    NEGATIVE_ROOT = 7
    NEGATIVE_REORDER_POINT = 8
    NOT_SOLVED = 9

    @property
    def code(self) -> str:
        return "not_solved" if self is Refusal.NOT_SOLVED else "method_not_applicable"

    @property
    def message(self) -> str:
        if self is Refusal.NOT_SOLVED:
            return "The figures are too far apart in size for a reliable answer. Check their units."
        other = "pattern_search" if self.value <= 2 else "analytic or pattern_search"
        return f"{_REASONS[self]} Use method {other}, or leave method out."


_EIGHT_CASES = (
    "the thesis's eight cases (classic cost; normal, exponential, triangular or uniform demand; "
    "one stockout cost, per occasion or per unit; no target or order limit)"
)
_REASONS = {
    Refusal.NOT_A_THESIS_CASE: f"This method covers only {_EIGHT_CASES}.",
    Refusal.NO_ANALYTIC_FORM: f"The analytic method covers only a cycle-service target alone, and {_EIGHT_CASES}.",
    Refusal.NO_CURVES: "Uniform demand with a cost per occasion has no local minimum, and so no curves.",
    Refusal.NO_APPROXIMATION: "There is no approximation for triangular demand with a cost per unit, "
    "or for uniform demand with a cost per occasion.",
    Refusal.NO_RATIOS: "This method works with ratios that need an order cost and demand that varies.",
    Refusal.OFF_THE_CURVES: "The item lies off the tabulated curves.",
    Refusal.NEGATIVE_ROOT: "For this item, the approximation takes the root of a negative number.",
    Refusal.NEGATIVE_REORDER_POINT: "For this item, Hunt's reorder point is not positive.",
}
