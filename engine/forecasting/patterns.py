"""Classifies each item's demand pattern, and finds what a buyer should check in its history."""

import numpy as np

from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.warnings import BIT

PATTERNS = ("smooth", "erratic", "intermittent", "lumpy")
# The cut-offs of Syntetos, Boylan and Croston (2005): for the average interval between sales (ADI), in periods, and
# for the squared coefficient of variation (CV²) of the sales' sizes.
_ADI_CUTOFF, _CV2_CUTOFF = 1.32, 0.49
# A history is short if it has fewer active periods, or fewer days, than this.
_MIN_PERIODS, _MIN_DAYS = 6, 28
# A period is a dominant order if it is over this many times the next largest, among at least this many with sales.
_DOMINANT_RATIO, _MIN_SALES = 5, 3
# Demand has stopped if so long a time without a sale had less than this probability, and has lasted at least this many
# periods and `_MIN_DAYS` days.
_STOPPED_PROBABILITY, _MIN_IDLE_PERIODS = 0.01, 3


def demand_patterns(histories: Histories) -> Ints:
    """Each item's pattern as a position in `PATTERNS`, or -1 for an item that never sold."""
    sales = histories.sales
    count, total = (sales > 0).sum(axis=1), sales.sum(axis=1)
    erratic = (sales * sales).sum(axis=1) * count >= (1 + _CV2_CUTOFF) * total * total
    intermittent = histories.active.sum(axis=1) >= _ADI_CUTOFF * count
    return np.where(count > 0, erratic + 2 * intermittent, -1)


def history_warnings(histories: Histories, seasonal_index: Floats | float) -> Ints:
    """Each item's warnings as a sum of `BIT` values. `seasonal_index` is items by periods, or 1 for no season."""
    sales, sold = histories.sales, histories.sales > 0
    known, count = (~np.isnan(histories.demand)).sum(axis=1), sold.sum(axis=1)
    length = np.where(count > 0, histories.active.sum(axis=1), known)
    short = (length < _MIN_PERIODS) | (length * histories.period_days < _MIN_DAYS)

    dominant = np.zeros(len(sales), dtype=bool)
    if histories.periods >= _MIN_SALES:
        second, largest = np.partition(sales, -2, axis=1)[:, -2:].T
        dominant = (count >= _MIN_SALES) & (largest > _DOMINANT_RATIO * second)

    after_last_sale = histories.active & ~np.logical_or.accumulate(sold[:, ::-1], axis=1)[:, ::-1]
    idle = after_last_sale.sum(axis=1)
    # The first sale only starts the clock, so it is not counted. Idle periods out of season count for little.
    sale_probability = np.maximum(count - 1, 0) / np.maximum(length - idle + 1, 2)
    stopped = (1 - sale_probability) ** (after_last_sale * seasonal_index).sum(axis=1) < _STOPPED_PROBABILITY
    stopped &= (idle >= _MIN_IDLE_PERIODS) & (idle * histories.period_days >= _MIN_DAYS)

    bits = short * BIT["short_history"] + dominant * BIT["dominant_order"] + stopped * BIT["demand_stopped"]
    return np.where(known > 0, bits, BIT["no_history"])
