"""The rule that most buyers' spreadsheets use, as a yardstick: Wilson's Q, and r = mean + z deviations."""

import numpy as np
from scipy.special import ndtri

from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, round_up


def spreadsheet_policy(histories: Histories, service: Floats) -> tuple[Floats, Floats]:
    """Q and r from the mean and deviation of all known periods, with z read from the normal table at `service`."""
    known, sales = (~np.isnan(histories.demand)).sum(axis=1), np.nan_to_num(histories.demand)
    mean = sales.sum(axis=1) / np.maximum(known, 1)
    variance = np.maximum((sales * sales).sum(axis=1) - known * mean * mean, 0) / np.maximum(known - 1, 1)
    items, terms = histories.items(mean, variance), histories.terms

    quantity = np.sqrt(2 * items.order_cost * items.annual_demand / items.holding_cost)
    pack = np.where(items.order_multiple > 0, items.order_multiple, items.whole_units)
    step = np.where(pack > 0, pack, 1)
    most = np.where(items.max_order_quantity > 0, items.max_order_quantity, np.inf)
    packs = np.minimum(np.round(quantity / step), np.floor(most / step))
    packs = np.maximum(packs, np.maximum(round_up(items.min_order_quantity / step), 1))
    quantity = np.where(pack > 0, packs * step, np.clip(quantity, items.min_order_quantity, most))

    deviation = np.sqrt(terms.protection * variance + (mean * terms.lead_std) ** 2)
    r = np.maximum(mean * terms.protection + ndtri(np.clip(service, 0.01, 0.9999)) * deviation, 0)
    return quantity * (mean > 0), np.where(items.whole_units > 0, round_up(r), r)
