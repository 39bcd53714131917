"""What kind of demand an item has, and what in its history a buyer should look at."""

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Ints, Mask
from orderpoint.engine.warnings import BIT

PATTERNS = ("smooth", "erratic", "intermittent", "lumpy")
# Syntetos, Boylan and Croston's cut-offs (2005): periods for each sale, and the squared variation of their sizes.
_RARE, _UNEVEN = 1.32, 0.49
_FEWEST_PERIODS, _FEWEST_DAYS = 6, 28
# A period dwarfs the rest if it is this many times the next largest, and there is a rest.
_DWARFS, _FEWEST_SALES = 5, 3
# Demand has stopped if so long a silence had under this chance.
_CHANCE_OF_SILENCE, _FEWEST_SILENT_PERIODS = 0.01, 3


def patterns(sales: Floats, live: Mask) -> Ints:
    """Positions in PATTERNS, or -1 for an item that never sold."""
    count, total = (sales > 0).sum(axis=1), sales.sum(axis=1)
    uneven = (sales * sales).sum(axis=1) * count >= (1 + _UNEVEN) * total * total
    rare = live.sum(axis=1) >= _RARE * count
    return np.where(count > 0, uneven + 2 * rare, -1)


def history_warnings(demand: Floats, sales: Floats, exposure: Floats, period_days: float) -> Ints:
    """`exposure` is the seasonal index of each known period since the item's first sale, and 0 elsewhere."""
    known, sold = (~np.isnan(demand)).sum(axis=1), sales > 0
    count = sold.sum(axis=1)
    life = np.where(count > 0, (exposure > 0).sum(axis=1), known)
    short = (life < _FEWEST_PERIODS) | (life * period_days < _FEWEST_DAYS)

    dominant = np.zeros(len(sales), dtype=bool)
    if sales.shape[1] >= _FEWEST_SALES:
        second, largest = np.partition(sales, -2, axis=1)[:, -2:].T
        dominant = (count >= _FEWEST_SALES) & (largest > _DWARFS * second)

    since_last_sale = exposure * ~np.logical_or.accumulate(sold[:, ::-1], axis=1)[:, ::-1]
    silent = (since_last_sale > 0).sum(axis=1)
    # The first sale only starts the clock. Silence out of season counts for little.
    chance_of_sale = np.maximum(count - 1, 0) / np.maximum(life - silent + 1, 2)
    stopped = (1 - chance_of_sale) ** since_last_sale.sum(axis=1) < _CHANCE_OF_SILENCE
    stopped &= (silent >= _FEWEST_SILENT_PERIODS) & (silent * period_days >= _FEWEST_DAYS)

    bits = short * BIT["short_history"] + dominant * BIT["dominant_order"] + stopped * BIT["demand_stopped"]
    return np.where(known > 0, bits, BIT["no_history"])
