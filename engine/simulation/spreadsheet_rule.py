"""The rule that most buyers' spreadsheets use, which the replay takes as its yardstick."""

import numpy as np
from scipy.special import ndtri

from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, round_up


def spreadsheet_policy(histories: Histories, service_level: Floats) -> tuple[Floats, Floats]:
    """Each item's Q and r in units, from the mean μ and variance σ² of its demand over all its known periods.

        Q = √(2 · order cost · annual demand / holding cost), the economic order quantity (EOQ)
        r = μ·T + z·√(T·σ² + μ²·σ_L²)

    T is the lead time plus the review interval, σ_L is the lead time's standard deviation (both in periods), and z is
    the normal quantile of `service_level`, a fraction. Q is then fitted to the item's minimum, maximum and pack size,
    but not to `max_cover_days`. It is 0 for an item that never sold. r is at least 0.

    Here μ = 100, σ² = 400/3 and T = 3 weeks, so r = 300 + 1.645 · 20:

    >>> from tests.unit.engine.forecasting.seeded import weekly_histories
    >>> quantity, r = spreadsheet_policy(weekly_histories([90, 110, 90, 110]), service_level=np.array([0.95]))
    >>> quantity.tolist(), r.tolist()
    ([144.0], [333.0])
    """
    known, sales = (~np.isnan(histories.demand)).sum(axis=1), histories.sales
    mean = sales.sum(axis=1) / np.maximum(known, 1)
    variance = np.maximum((sales * sales).sum(axis=1) - known * mean * mean, 0) / np.maximum(known - 1, 1)
    items, parameters = histories.items(mean, variance), histories.parameters

    eoq = np.sqrt(2 * items.order_cost * items.annual_demand / items.holding_cost)
    pack = np.where(items.order_multiple > 0, items.order_multiple, items.whole_units)
    step = np.where(pack > 0, pack, 1)
    largest = np.where(items.max_order_quantity > 0, items.max_order_quantity, np.inf)
    packs = np.minimum(np.round(eoq / step), np.floor(largest / step))
    packs = np.maximum(packs, np.maximum(round_up(items.min_order_quantity / step), 1))
    quantity = np.where(pack > 0, packs * step, np.clip(eoq, items.min_order_quantity, largest))

    std = np.sqrt(parameters.protection_interval * variance + (mean * parameters.lead_time_std) ** 2)
    r = np.maximum(mean * parameters.protection_interval + ndtri(np.clip(service_level, 0.01, 0.9999)) * std, 0)
    return quantity * (mean > 0), np.where(items.whole_units > 0, round_up(r), r)
