"""The warnings that a policy can carry."""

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
