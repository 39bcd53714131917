"""Periodic review: every R years, a position at or below r is lifted above it by the least multiple of Q.

After a review the position y is spread evenly from r to r + Q. Whatever was ordered by then has arrived a lead time L
later, and nothing more arrives until L + R. So stock runs down from y less the demand over L to y less the demand over
L + R, and every figure follows from those two distributions. This is Hadley and Whitin's (nQ, r, T) policy.
"""

import numpy as np

from orderpoint.engine.distributions import distribution_of
from orderpoint.engine.distributions.base import Shape, Tail
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints, Rows
from orderpoint.engine.policies.cases import Case
from orderpoint.engine.policies.position_averages import PositionAverages, TailSums

# Differences of n₃ across less than this share of the deviation keep too few digits. A narrower Q is
# widened to it on both sides, which moves an average by under a billionth.
NARROWEST = 1e-4
# A negative binomial needs a variance above its mean; this much above, it is a Poisson.
_LEAST_DISPERSION = 1 + 1e-9
# c₂ and c₃ in the series of 1/(1 + x/2) for normal demand, and of −x/log(1 − x) for gamma and negative binomial.
_NORMAL_SERIES, _LUMPY_SERIES = (1 / 4, -1 / 8), (-1 / 12, -1 / 24)
# The one convolution is summed over cells of Q, narrow at the ends, where its two factors change fastest.
_CELLS = 8
_CELL_EDGES = (1 - np.cos(np.linspace(0, np.pi, _CELLS + 1))) / 2
# It is left out where it is under this share of the late orders, which is less than the cells' own error.
_NEGLIGIBLE = 1e-3


def bound_by_continuous_review(low: TailSums, high: TailSums) -> tuple[TailSums, TailSums]:
    """The sums at r and r + Q, with continuous review's shortfall in place of any that is smaller.

    A period that starts with no stock is short of all its demand. But where the lead time's own variance is most of
    the whole, the longer span's gamma is so much less skewed that its far tail would claim otherwise.
    """
    understated = low.shortfall - high.shortfall < low.lead_tail.loss - high.lead_tail.loss
    if not understated.any():
        return low, high

    def corrected(sums: TailSums) -> TailSums:
        return sums._replace(
            shortfall=np.where(understated, sums.lead_tail.loss, sums.shortfall),
            occasions=np.where(understated, sums.lead_tail.survival, sums.occasions),
            occasions_fall=np.where(understated, sums.lead_tail.density, sums.occasions_fall),
        )

    return corrected(low), corrected(high)


class PeriodicReview(Rows):
    def __init__(self, case: Case, items: Items) -> None:
        self.years, self.is_long = items.review_years, case.long_review
        self.mean = items.annual_demand * items.review_years
        self.lead_demand = distribution_of(case.distribution, items.shape, constant=case.constant)
        self.counts = self.lead_demand.counts
        variance = items.review_std**2
        if case.distribution == "poisson":
            variance = self.mean
        elif case.distribution == "negative_binomial":
            variance = np.maximum(variance, self.mean * _LEAST_DISPERSION)

        def shape(mean: Floats, variance: Floats) -> Shape:
            return items.shape._replace(mean=mean, std=np.sqrt(variance))

        self.midway_demand, self.protection_demand = (
            distribution_of(
                case.distribution,
                shape(self.lead_demand.mean + share * self.mean, self.lead_demand.std**2 + share * variance),
                constant=case.constant and case.constant_in_review,
            )
            for share in (0.5, 1)
        )
        # Only positive demand places an order, so a normal with much of its weight below 0 cannot count them.
        name = "gamma" if case.wide_normal_in_review else case.distribution
        self.review_demand = distribution_of(name, shape(self.mean, variance), constant=case.constant_in_review)
        self._positive_demand = self.review_demand.tail(0 * self.mean).loss
        # How much demand comes at once, beyond a count's one unit.
        self._lump_size = np.maximum(variance / self.mean - self.counts, 0)
        self.undershoot_grows = self._lump_size > self.mean  # with Q
        self._lumpy = case.distribution in ("gamma", "negative_binomial")
        # Of the demand from a review to a moment drawn evenly from L to L + R.
        self.drawdown_mean = self.lead_demand.mean + self.mean / 2
        self.drawdown_std = np.sqrt(self.lead_demand.std**2 + variance / 2 + self.mean**2 / 12)

    def orders_per_year(self, quantity: Floats) -> Floats:
        """A year. A review orders with the chance E[min(D, Q)]/Q, where D is the demand since the last."""
        return self.capped_demand(self.review_demand.tail(quantity)) / (quantity * self.years)

    def capped_demand(self, at_quantity: Tail) -> Floats:
        """E[min(D, Q)], from D's tail at Q."""
        return self.mean * (1 - at_quantity.loss / self._positive_demand)

    def undershoot(self, quantity: Floats) -> tuple[Floats, Floats]:
        """Roughly the mean and variance of how far below r the position is when an order goes out."""
        ends = np.array([0 * quantity, quantity])
        tail = self.review_demand.tail(ends)
        orders, first, second = (
            x[0] - x[1] for x in (tail.loss, tail.second_loss, self.review_demand.third_loss(ends, tail))
        )
        mean = first / orders
        return mean, np.maximum(2 * second / orders + self.counts * mean - mean * mean, 0)

    def averages(self, quantity: Floats, r: Floats) -> PositionAverages:
        widening = np.maximum(NARROWEST * self.drawdown_std - quantity, 0) / 2
        if self.counts:
            widening = np.floor(widening)
        bottom, top = r - widening, r + quantity + widening
        (low, high), width = bound_by_continuous_review(self.sums(bottom), self.sums(top)), top - bottom
        time_out = np.clip((low.time_out - high.time_out) / width, 0, 1)
        time_out_fall = (low.time_out_fall - high.time_out_fall) / width
        backorders = np.maximum(low.backorders - high.backorders, 0) / width
        on_hand = (quantity + self.counts) / 2 + r - self.drawdown_mean + backorders
        if self.is_long and self._lumpy:
            on_hand = np.minimum(on_hand, r + quantity)  # the series is off by up to a fiftieth of a lump near 0
        return PositionAverages(
            occasions=np.maximum(low.occasions - high.occasions, 0) / width,
            occasions_fall=(low.occasions_fall - high.occasions_fall) / width,
            shortfall=np.clip((low.shortfall - high.shortfall) / width, 0, 1),
            time_out=time_out,
            time_out_fall=time_out_fall,
            backorders=backorders,
            backorders_fall=time_out - time_out_fall if self.counts else time_out,
            on_hand=np.maximum(on_hand, 0),
        )

    def sums(self, y: Floats) -> TailSums:
        start, end = self.lead_demand.tail(y), self.protection_demand.tail(y)
        # The units that go short in a review period are the growth of the backorders over it.
        growth = Tail(*((after - before) / self.mean for before, after in zip(start, end, strict=True)))
        shortfall = growth.second_loss
        occasions = growth.loss - growth.survival if self.counts else growth.loss
        occasions_fall = growth.survival - growth.density if self.counts else growth.survival
        if self.is_long:
            time_out_fall, time_out, backorders = self._by_series(y, start, end, growth, occasions)
        else:
            time_out_fall, time_out, backorders = self._by_simpson(y, start, end)
        return TailSums(occasions_fall, occasions, shortfall, time_out_fall, time_out, backorders, start)

    def _by_simpson(self, y: Floats, start: Tail, end: Tail) -> tuple[Floats, Floats, Floats]:
        """The means of S, n and n₂ over time, where a review's demand is small beside the deviation."""
        middle = self.midway_demand.tail(y)
        return (
            (start.survival + 4 * middle.survival + end.survival) / 6,
            (start.loss + 4 * middle.loss + end.loss) / 6,
            (start.second_loss + 4 * middle.second_loss + end.second_loss) / 6,
        )

    def _by_series(
        self, y: Floats, start: Tail, end: Tail, growth: Tail, occasions: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The same means where it is large, and three points would miss the moment that stock runs out.

        With lumps θ, n₃ grows at the rate λ(n₂ + θ·n/2 + …). Turned round, the mean of n₂ is the growth of
        n₃ − θ·n₂/2 + c₂·θ²·n + c₃·θ³·S for each unit of demand.
        That is exact for Poisson and constant demand, which have no lumps.
        """
        third_loss = (self.protection_demand.third_loss(y, end) - self.lead_demand.third_loss(y, start)) / self.mean
        lump, (second, third) = self._lump_size, _LUMPY_SERIES if self._lumpy else _NORMAL_SERIES
        per_lump = 1 / np.maximum(lump, 1e-100)
        # A gamma of under one lump has an infinite density at 0, which the series cannot take. Any other has under 1/θ.
        density = np.minimum(start.density, per_lump)
        last, last_decrease, last_curvature = start.survival, density, 0 * y
        if self._lumpy:
            # With almost no lead time, the S in the last term would be a step at 0. In truth it fades over half a lump.
            fading = np.exp(-2 * np.maximum(y, 0) * per_lump)
            fades = fading > last
            last, last_decrease = np.where(fades, fading, last), np.where(fades, 2 * per_lump * fading, density)
            last_curvature = fades * 4 * per_lump * per_lump * fading
        half, squared, cubed = lump / 2, second * lump * lump, third * lump * lump * lump / self.mean
        return (
            occasions - half * growth.survival + squared * (end.density - density) / self.mean - cubed * last_curvature,
            growth.second_loss - half * growth.loss + squared * growth.survival + cubed * (end.density - last_decrease),
            third_loss - half * growth.second_loss + squared * growth.loss + cubed * (end.survival - last),
        )

    def stockout_probability(self, quantity: Floats, r: Floats, averages: PositionAverages) -> Floats:
        """The share of orders that arrive to find customers waiting: 1 − the cycle service level.

        Either stock ran out in the period before the order arrived, which `occasions` counts, or it was out before
        that too. The second has the weight ∫ P(D > Q − v)·P(X > r + v) dv from 0 to Q, for lead-time demand X.
        """
        quantity, r = np.broadcast_arrays(quantity, r)
        ran_out, at_r = quantity * self.mean * averages.occasions, self.lead_demand.tail(r).survival
        # Each half of the integral is under its rising or falling factor's greatest value times the other's sum.
        half = np.floor(quantity / 2) if self.counts else quantity / 2
        at_most = self.review_demand.tail(half).loss * at_r + self.lead_demand.tail(r + half).loss
        matters = np.nonzero(at_most > _NEGLIGIBLE * ran_out)
        already_out = np.zeros(quantity.shape)
        if len(matters[0]):
            already_out[matters] = self._already_out(matters[-1], quantity[matters], r[matters])
        late: Floats = (ran_out + already_out) / self.capped_demand(self.review_demand.tail(quantity))
        # An order goes out at r or below, so it can do no better than one that goes out at r.
        return np.clip(late, at_r, 1)

    def _already_out(self, rows: Ints, quantity: Floats, r: Floats) -> Floats:
        """That integral, by cells. Each factor's mean over a cell is exact, and so is the sum if a cell is one unit."""
        edges = np.outer(_CELL_EDGES, quantity)
        if self.counts:
            number = np.arange(_CELLS + 1)[:, None]
            edges = np.maximum(np.minimum(np.rint(edges), quantity - _CELLS + number), np.minimum(number, quantity))
        # A small count repeats its last edge, which needs no second evaluation and adds nothing.
        distinct = np.nonzero(np.diff(edges, axis=0, prepend=-1))
        column = distinct[1]
        review_loss, lead_loss = np.full((2, *edges.shape), np.nan)
        review_loss[distinct] = self.review_demand.take(rows[column]).tail(quantity[column] - edges[distinct]).loss
        lead_loss[distinct] = self.lead_demand.take(rows[column]).tail(r[column] + self.counts + edges[distinct]).loss
        cells = -np.diff(review_loss, axis=0) * np.diff(lead_loss, axis=0) / np.diff(edges, axis=0)
        # sum() would add a lone row in another order than a batch, and differ in the last bit.
        return np.asarray(np.nancumsum(cells, axis=0)[-1])
