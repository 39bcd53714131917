"""The order quantities that an item allows."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.items import DAYS_A_YEAR, Items
from orderpoint.engine.numerics.arrays import Floats, round_down, round_up
from orderpoint.engine.policies.cases import Case

# Under review the best Q can be as small as is allowed, which means ordering up to r each time.
# This share of a review's demand is as good as 0 there, and still a number that can be written down.
_MIN_SHARE_OF_REVIEW = 1e-3


class OrderLimits(NamedTuple):
    step: Floats  # Q is a multiple of this; 0 if it is continuous
    least: Floats
    most: Floats


def order_limits(case: Case, items: Items) -> OrderLimits:
    """The supplier's limits, and the cap on cover, which gives way to the least order."""
    step = items.order_multiple if case.in_packs else items.whole_units
    least, most = step if case.discrete_q else step + 1e-100, step + np.inf
    if case.has_order_limits:
        minimum = items.min_order_quantity
        most = np.where(items.max_order_quantity > 0, items.max_order_quantity, np.inf)
        cover = np.where(items.max_cover_days > 0, items.annual_demand * items.max_cover_days / DAYS_A_YEAR, np.inf)
        if case.discrete_q:
            minimum = round_up(minimum / step) * step
            most, cover = round_down(most / step) * step, round_down(cover / step) * step
        least = np.maximum(minimum, least)
        most = np.minimum(most, np.maximum(cover, least))
    if case.reviewed and not case.discrete_q:
        least = np.clip(_MIN_SHARE_OF_REVIEW * items.annual_demand * items.review_years, least, most)
    return OrderLimits(step, least, most)
