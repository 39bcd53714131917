"""The order quantities that an item allows."""

from typing import NamedTuple

import numpy as np

from orderpoint.engine.items import DAYS_A_YEAR, Items
from orderpoint.engine.numerics.arrays import Floats, round_down, round_up
from orderpoint.engine.policies.cases import Case

# Under periodic review the best Q can be as small as is allowed, which amounts to ordering up to r at every review.
# This share of a review period's demand then costs the same as a Q of 0, and is still a usable number.
_MIN_SHARE_OF_REVIEW = 1e-3


class OrderLimits(NamedTuple):
    """The order quantities, in units, that each item allows."""

    step: Floats  # Q is a multiple of this; 0 if it is continuous
    least: Floats
    most: Floats


def order_limits(case: Case, items: Items) -> OrderLimits:
    """Return the limits on Q that follow from the supplier's minimum, maximum and pack size, and `max_cover_days`.

    If the smallest order that the supplier accepts lasts longer than `max_cover_days`, that order is still allowed.
    """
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
