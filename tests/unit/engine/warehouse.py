"""A warehouse under periodic review, simulated from the rules alone. It shares no code with the engine."""

import numpy as np
from scipy.signal import lfilter


def draw(rng, distribution, mean, variance, size):
    if distribution == "poisson":
        return rng.poisson(mean, size)
    if distribution == "negative_binomial":
        return rng.negative_binomial(mean**2 / (variance - mean), mean / variance, size)
    if distribution == "gamma":
        return rng.gamma(mean**2 / variance, variance / mean, size)
    return rng.normal(mean, variance**0.5, size)


def drifting(rng, mean, deviation, size):
    """Normal lead times that change so slowly from one review to the next that orders keep their turn."""
    memory = 0.98
    shocks = rng.normal(0, deviation * (1 - memory**2) ** 0.5, size)
    return np.maximum(np.rint(mean + lfilter([1], [1, -memory], shocks)), 0).astype(int)


def simulate(item, quantity, reorder_point, days, steps_a_day=2):
    """What the policy does, as the answer's figures and as what each stockout cost is charged on.

    A step is: review, take deliveries, sell. Stock in a step counts as the mean of its two ends.
    """
    rng = np.random.default_rng(1963)
    review, lead = (round(item[name] * steps_a_day) for name in ("review_days", "lead_time_days"))
    steps = days * steps_a_day // review * review
    mean, variance = item["daily_demand"] / steps_a_day, item.get("daily_demand_std", 0) ** 2 / steps_a_day
    demand = draw(rng, item["distribution"], mean, variance, steps)

    ordered, position = np.zeros(steps), reorder_point + quantity
    for number, sold in enumerate(demand.reshape(-1, review).sum(axis=1).tolist()):
        if position <= reorder_point:
            lots = (reorder_point - position) // quantity + 1
            ordered[number * review] = lots * quantity
            position += lots * quantity
        position -= sold
    leads = drifting(rng, lead, item.get("lead_time_std_days", 0) * steps_a_day, steps // review)
    due = np.maximum.accumulate(np.arange(0, steps, review) + leads)
    delivered = np.bincount(due, ordered[::review], steps)[:steps]
    closing = reorder_point + quantity + np.cumsum(delivered - demand)
    opening = closing + demand

    years, ends = steps / steps_a_day / 365, np.array([opening, closing])
    return {
        "fill_rate": 1 - (np.maximum(-closing, 0) - np.maximum(-opening, 0)).sum() / demand.sum(),
        "cycle_service_level": ((opening - delivered)[delivered > 0] >= 0).mean(),
        "average_stock": np.maximum(ends, 0).mean(),
        "orders_per_year": np.count_nonzero(ordered) / years,
        "occasion": np.count_nonzero((opening >= 0) & (closing < 0)) / years,
        "unit": (np.maximum(-closing, 0) - np.maximum(-opening, 0)).sum() / years,
        "year": (ends <= 0).mean(),
        "unit_year": np.maximum(-ends, 0).mean(),
    }
