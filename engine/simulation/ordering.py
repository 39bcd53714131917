"""Orders by given policies against the demand that came. Customers who find no stock wait.

Time moves in steps: whole periods where every item is reviewed and supplied in whole periods, and days otherwise.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from orderpoint.engine.histories import Histories, uniform
from orderpoint.engine.numerics.arrays import Floats, Ints, Mask

# Gamma shapes of a period's demand beyond which it is, in effect, one lump or an even flow.
_LUMPIEST, _STEADIEST = 0.2, 1e9


@dataclass(frozen=True)
class Course:
    """What happened. The fields are steps by items, and the properties periods by items."""

    steps: int  # in a period
    demand: Floats
    net_stock: Floats  # on hand less backorders, after the step's arrivals and before its demand
    ordered: Mask
    arrived: Mask
    settled: Mask  # the first order could have come, so the opening stock flatters no one

    @property
    def asked(self) -> Floats:
        return self._total(self.demand)

    @property
    def short(self) -> Floats:
        return self._total(self.demand - self._served)

    @property
    def stock(self) -> Floats:
        """The mean on hand."""
        return self._total(np.maximum(self.net_stock, 0) - self._served / 2) / self.steps

    @property
    def backorders(self) -> Floats:
        return self._total(np.maximum(-self.net_stock, 0) + (self.demand - self._served) / 2) / self.steps

    @property
    def time_out(self) -> Floats:
        """The share of the period without stock."""
        return self._total(1.0 * (self.net_stock <= 0) + (self.net_stock <= self.demand)) / 2 / self.steps

    @property
    def stockouts(self) -> Floats:
        return self._total((self.net_stock >= 0) & (self.net_stock < self.demand))

    @property
    def orders(self) -> Floats:
        return self._total(self.ordered)

    @property
    def arrivals(self) -> Floats:
        return self._total(self.arrived)

    @property
    def late_arrivals(self) -> Floats:
        """Those that came after stock had run out."""
        return self._total(self.arrived & np.roll(self.net_stock < self.demand, 1, axis=0))

    @property
    def counted(self) -> Floats:
        """1 for a period that is settled throughout."""
        return self._total(self.settled) // self.steps

    @property
    def _served(self) -> Floats:
        return np.asarray(np.clip(self.net_stock, 0, self.demand))

    def _total(self, by_step: Floats | Mask) -> Floats:
        return np.asarray(by_step.reshape(-1, self.steps, by_step.shape[1]).sum(axis=1, dtype=float))


@dataclass(frozen=True)
class Simulation:
    origins: Ints  # the periods at whose start a new policy comes into force
    steps: int  # in a period
    demand: Floats  # steps by items, from the first origin on
    lead: Ints  # these two in steps
    review: Ints
    delays: Ints  # the lead time in force at each step, which varies if the item's does
    opening: Floats  # how far through its first order cycle each item starts
    whole_units: Floats

    def run(self, quantity: Floats, reorder_point: Floats) -> Course:
        """The policies are origins by items. An item starts with its first Q above 0, and an order cycle's stock."""
        count, columns = len(self.demand), np.arange(self.demand.shape[1])
        starts = (self.origins - self.origins[0]) * self.steps
        first = (quantity > 0).argmax(axis=0)
        begin = np.where(quantity[first, columns] > 0, starts[first], count)
        step = np.arange(count)[:, None]
        demand = self.demand * (step >= begin)
        taken = np.cumsum(demand, axis=0) - demand
        cycle = self.opening * quantity[first, columns]
        opening = reorder_point[first, columns] + np.where(self.whole_units > 0, np.ceil(cycle), cycle)

        # Within one policy, what has been ordered by a review follows from the demand up to it.
        last_review = step - step % self.review
        seen = np.take_along_axis(taken, last_review, axis=0)
        supply = np.empty((count + 1, len(columns)))
        supply[0] = np.where(begin < count, opening, 0)
        for q, r, start, end in zip(quantity, reorder_point, starts, [*starts[1:], count], strict=True):
            lots = np.floor((r - supply[start] + seen[start:end]) / np.where(q > 0, q, 1) + 1e-9) + 1
            supply[start + 1 : end + 1] = supply[start] + q * np.maximum(lots, 0) * (last_review[start:end] >= start)

        arrived = np.take_along_axis(supply, np.maximum(step + 1 - self.delays, 0), axis=0)
        net_stock = (arrived - taken) * (step >= begin)
        came = np.diff(arrived, axis=0, prepend=arrived[:1]) > 0
        return Course(self.steps, demand, net_stock, supply[1:] > supply[:-1], came, step >= begin + self.lead)


def steps_in_period(histories: Histories) -> int:
    terms = histories.terms
    times = np.concatenate([terms.lead, terms.review, terms.lead_std])
    in_whole_periods = (abs(times - np.round(times)) < 0.02).all() and (terms.review > 0.5).all()
    return 1 if in_whole_periods else round(histories.period_days)


def prepare(histories: Histories, origins: Ints, mean: Floats, variance: Floats) -> Simulation:
    """`mean` and `variance` are each origin's forecast. They say how lumpy demand is within a period."""
    terms, steps = histories.terms, steps_in_period(histories)
    demand = np.nan_to_num(histories.demand[:, origins[0] :].T)
    in_force = np.searchsorted(origins, np.arange(origins[0], histories.periods), side="right") - 1
    if steps > 1:
        shape = np.divide(mean * mean, variance, out=np.full(mean.shape, _STEADIEST), where=variance > 0) * (mean > 0)
        demand = _spread_over_days(demand, shape[in_force], steps, histories.keys)
    lead, review = np.round(terms.lead * steps).astype(np.int64), np.round(terms.review * steps).astype(np.int64)
    delays = np.broadcast_to(lead, demand.shape)
    if terms.lead_std.any():
        delays = _draw_lead_times(histories, len(origins), steps)[np.repeat(in_force, steps)]
    opening = uniform(histories.keys, 1)
    return Simulation(origins, steps, demand, lead, np.maximum(review, 1), delays, opening, terms.whole_units)


def _spread_over_days(demand: Floats, shape: Floats, days: int, keys: Ints) -> Floats:
    """Shares out each period as a gamma process with that total would. An even spread would flatter every policy."""
    shape = np.clip(shape, _LUMPIEST, _STEADIEST) / days
    shares = np.empty((len(demand), days, len(keys)))
    for item, key in enumerate(keys.tolist()):
        draws = np.random.default_rng(key % 2**64).standard_gamma(shape[:, item, None], (len(demand), days))
        shares[:, :, item] = draws + 1e-300
    total = demand[:, None, :]
    so_far = np.cumsum(shares, axis=1)
    so_far = so_far / so_far[:, -1:] * total
    so_far = np.where(total % 1 == 0, np.round(so_far), so_far)
    return np.diff(so_far, axis=1, prepend=0).reshape(-1, len(keys))


def _draw_lead_times(histories: Histories, origins: int, steps: int) -> Ints:
    """One lognormal lead time for each item under each policy, in steps."""
    terms = histories.terms
    log_variance = np.log1p((terms.lead_std / np.maximum(terms.lead, 1e-9)) ** 2)
    normal = ndtri([uniform(histories.keys, 10 + origin) for origin in range(origins)])
    drawn = terms.lead * np.exp(np.sqrt(log_variance) * normal - log_variance / 2)
    return np.asarray(np.round(drawn * steps), dtype=np.int64)
