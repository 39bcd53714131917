"""Periodic review: every R years, if the inventory position is at or below r, order enough lots of Q to exceed r.

This is Hadley and Whitin's (nQ, r, T) policy. Just after a review, the position y is uniformly distributed between r
and r + Q. Everything ordered by then has arrived a lead time L later, and nothing more arrives until L + R. So net
stock runs down from y less the demand over L, to y less the demand over L + R. Every figure follows from those two
distributions, and from that of the demand D between two reviews. With Δn₂ = (n₂(r) − n₂(r + Q))/Q:

    orders a year   = E[min(D, Q)]/(Q·R)
    1 − fill rate   = (Δn₂ over L + R  −  Δn₂ over L)/(λ·R)
    backorders      = the mean of Δn₂ over all lengths of time from L to L + R
    stock on hand   = Q/2 + r − λ·(L + R/2) + backorders

Take a steady demand of 100 a day, a lead time of 10 days, and a weekly order up to 1,630. Each week opens with 630 of
the 700 units that it needs, so a tenth of demand is short, and the average stock is 630²/(2·700) = 283.5:

>>> from orderpoint.engine.policies.constrained_model import ConstrainedModel
>>> from orderpoint.schemas.item import load_item
>>> item = {"daily_demand": 100, "daily_demand_std": 0, "lead_time_days": 10, "review_days": 7}
>>> item |= {"order_cost": 4, "holding_cost": 10, "target_fill_rate": 0.9}
>>> review = ConstrainedModel.of(load_item(item).columns).review
>>> averages = review.averages(np.array([2.0]), np.array([1629.0]))
>>> averages.shortfall.round(3).item(), averages.on_hand.round(1).item()
(0.1, 283.5)
"""

import numpy as np

from orderpoint.engine.distributions import distribution_of
from orderpoint.engine.distributions.base import Shape, Tail
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints, Rows
from orderpoint.engine.policies.cases import Case
from orderpoint.engine.policies.position_averages import PositionAverages, TailSums

# A difference of n₃ across less than this share of a standard deviation keeps too few digits. A narrower range from r
# to r + Q is widened to this on both sides, which changes an average by under a billionth.
NARROWEST = 1e-4
# A negative binomial needs a variance above its mean. At this ratio of the two, it is in effect a Poisson.
_LEAST_DISPERSION = 1 + 1e-9
# The c₂ and c₃ of `_by_series`. They are coefficients of the series of 1/(1 + x/2) for normal demand, and of
# −x/log(1 − x) for gamma and negative binomial demand.
_NORMAL_SERIES, _LUMPY_SERIES = (1 / 4, -1 / 8), (-1 / 12, -1 / 24)
# The integral in `stockout_probability` is summed over this many cells between 0 and Q. They are narrowest at the ends,
# where its two factors change fastest.
_CELLS = 8
_CELL_EDGES = (1 - np.cos(np.linspace(0, np.pi, _CELLS + 1))) / 2
# That integral is skipped where it is under this share of the result, which is less than the error of the cells.
_NEGLIGIBLE = 1e-3


def bound_by_continuous_review(low: TailSums, high: TailSums) -> tuple[TailSums, TailSums]:
    """Return the sums at r (`low`) and r + Q (`high`), corrected to fill no more than continuous review would.

    Periodic review cannot really do better, since a period that starts with no stock is short of all its demand. But
    where a varying lead time causes most of the variance, the gamma fitted to L + R is much less skewed than the one
    fitted to L, and their far tails would claim that it does.
    """
    understated = low.shortfall - high.shortfall < low.lead_tail.loss - high.lead_tail.loss
    if not understated.any():
        return low, high

    def corrected(sums: TailSums) -> TailSums:
        return sums._replace(
            shortfall=np.where(understated, sums.lead_tail.loss, sums.shortfall),
            occasions=np.where(understated, sums.lead_tail.survival, sums.occasions),
            occasions_decrease=np.where(understated, sums.lead_tail.density, sums.occasions_decrease),
        )

    return corrected(low), corrected(high)


class PeriodicReview(Rows):
    """The stock, service and orders of any policy (Q, r), in units, for the items of one case under periodic review.

    It holds four distributions of demand: `lead_demand` over L, `midway_demand` over L + R/2, `protection_demand` over
    L + R, and `review_demand`, which is D, over R. `years` is R, and `mean` is the mean of D.
    """

    def __init__(self, case: Case, items: Items) -> None:
        self.years, self.is_long = items.review_years, case.long_review
        self.mean = items.annual_demand * items.review_years
        self.lead_demand = distribution_of(case.distribution, items.shape, constant=case.constant)
        self.discrete = self.lead_demand.discrete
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
        # Only positive demand triggers an order. So if a normal D is often negative, orders are counted with a gamma.
        name = "gamma" if case.wide_normal_in_review else case.distribution
        self.review_demand = distribution_of(name, shape(self.mean, variance), constant=case.constant_in_review)
        self._positive_demand = self.review_demand.tail(0 * self.mean).loss
        # θ, roughly how many units are demanded at once. A discrete θ leaves out the first unit, so a Poisson's is 0.
        self._lump_size = np.maximum(variance / self.mean - self.discrete, 0)
        self.undershoot_grows = self._lump_size > self.mean  # whether the undershoot grows as Q does
        self._lumpy = case.distribution in ("gamma", "negative_binomial")
        # The drawdown is the demand from a review to a moment drawn uniformly between L and L + R later.
        self.drawdown_mean = self.lead_demand.mean + self.mean / 2
        self.drawdown_std = np.sqrt(self.lead_demand.std**2 + variance / 2 + self.mean**2 / 12)

    def orders_per_year(self, quantity: Floats) -> Floats:
        """Return the expected orders a year. Each review places an order with the probability E[min(D, Q)]/Q."""
        return self.capped_demand(self.review_demand.tail(quantity)) / (quantity * self.years)

    def capped_demand(self, at_quantity: Tail) -> Floats:
        """Return E[min(D, Q)], in units, given the tail of D at Q."""
        return self.mean * (1 - at_quantity.loss / self._positive_demand)

    def undershoot(self, quantity: Floats) -> tuple[Floats, Floats]:
        """Return the approximate mean and variance of the undershoot: how far below r the position is at an order."""
        ends = np.array([0 * quantity, quantity])
        tail = self.review_demand.tail(ends)
        orders, first, second = (
            x[0] - x[1] for x in (tail.loss, tail.second_loss, self.review_demand.third_loss(ends, tail))
        )
        mean = first / orders
        return mean, np.maximum(2 * second / orders + self.discrete * mean - mean * mean, 0)

    def averages(self, quantity: Floats, r: Floats) -> PositionAverages:
        """Return the policy's long-run average stock, backorders and stockouts."""
        widening = np.maximum(NARROWEST * self.drawdown_std - quantity, 0) / 2
        if self.discrete:
            widening = np.floor(widening)
        bottom, top = r - widening, r + quantity + widening
        (low, high), width = bound_by_continuous_review(self.sums(bottom), self.sums(top)), top - bottom
        time_out = np.clip((low.time_out - high.time_out) / width, 0, 1)
        time_out_decrease = (low.time_out_decrease - high.time_out_decrease) / width
        backorders = np.maximum(low.backorders - high.backorders, 0) / width
        on_hand = (quantity + self.discrete) / 2 + r - self.drawdown_mean + backorders
        if self.is_long and self._lumpy:
            on_hand = np.minimum(on_hand, r + quantity)  # near 0, the series errs by up to θ/50
        return PositionAverages(
            occasions=np.maximum(low.occasions - high.occasions, 0) / width,
            occasions_decrease=(low.occasions_decrease - high.occasions_decrease) / width,
            shortfall=np.clip((low.shortfall - high.shortfall) / width, 0, 1),
            time_out=time_out,
            time_out_decrease=time_out_decrease,
            backorders=backorders,
            backorders_decrease=time_out - time_out_decrease if self.discrete else time_out,
            on_hand=np.maximum(on_hand, 0),
        )

    def sums(self, y: Floats) -> TailSums:
        """Return the `TailSums` at the inventory position y. Those at r and r + Q give a policy's averages."""
        start, end = self.lead_demand.tail(y), self.protection_demand.tail(y)
        # The units short in a review period are the backorders at its end less those at its start.
        growth = Tail(*((after - before) / self.mean for before, after in zip(start, end, strict=True)))
        shortfall = growth.second_loss
        occasions = growth.loss - growth.survival if self.discrete else growth.loss
        occasions_decrease = growth.survival - growth.density if self.discrete else growth.survival
        if self.is_long:
            time_out_decrease, time_out, backorders = self._by_series(y, start, end, growth, occasions)
        else:
            time_out_decrease, time_out, backorders = self._by_simpson(y, start, end)
        return TailSums(occasions_decrease, occasions, shortfall, time_out_decrease, time_out, backorders, start)

    def _by_simpson(self, y: Floats, start: Tail, end: Tail) -> tuple[Floats, Floats, Floats]:
        """Return the means of S, n and n₂ at y over the times from L to L + R, by Simpson's rule. For short reviews."""
        middle = self.midway_demand.tail(y)
        return (
            (start.survival + 4 * middle.survival + end.survival) / 6,
            (start.loss + 4 * middle.loss + end.loss) / 6,
            (start.second_loss + 4 * middle.second_loss + end.second_loss) / 6,
        )

    def _by_series(
        self, y: Floats, start: Tail, end: Tail, growth: Tail, occasions: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Return the means of S, n and n₂ for a long review period, where Simpson's rule would miss the stockout.

        If demand comes in lumps of size θ, n₃ grows with time at the rate λ(n₂ + θ·n/2 + …). Inverting that series, the
        mean of n₂ is the growth of n₃ − θ·n₂/2 + c₂·θ²·n + c₃·θ³·S from L to L + R, divided by the demand λR. The means
        of n and S are its derivatives. This is exact for Poisson and constant demand, whose θ is 0.
        """
        third_loss = (self.protection_demand.third_loss(y, end) - self.lead_demand.third_loss(y, start)) / self.mean
        lump, (second, third) = self._lump_size, _LUMPY_SERIES if self._lumpy else _NORMAL_SERIES
        per_lump = 1 / np.maximum(lump, 1e-100)
        # A gamma whose mean is under θ has an infinite density at 0, which would break the series. The density of any
        # other gamma is under 1/θ, so this limit leaves it alone.
        density = np.minimum(start.density, per_lump)
        last, last_decrease, last_curvature = start.survival, density, 0 * y
        if self._lumpy:
            # With almost no lead time, the S in the last term would jump at 0. In truth it decays over θ/2 units.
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
        """Return the probability that an order arrives to find backorders, which is 1 − the cycle service level.

        Either stock ran out in the review period before the order arrived, which `averages.occasions` counts, or it was
        already out when that period began. For lead-time demand X, the second case has the weight

            ∫ P(D > Q − v)·P(X > r + v) dv, from 0 to Q

        The result is the sum of the two weights, divided by E[min(D, Q)].
        """
        quantity, r = np.broadcast_arrays(quantity, r)
        ran_out, at_r = quantity * self.mean * averages.occasions, self.lead_demand.tail(r).survival
        # An upper bound on the integral: on each half of its range, one factor's maximum times the other's integral.
        half = np.floor(quantity / 2) if self.discrete else quantity / 2
        at_most = self.review_demand.tail(half).loss * at_r + self.lead_demand.tail(r + half).loss
        matters = np.nonzero(at_most > _NEGLIGIBLE * ran_out)
        already_out = np.zeros(quantity.shape)
        if len(matters[0]):
            already_out[matters] = self._already_out(matters[-1], quantity[matters], r[matters])
        late: Floats = (ran_out + already_out) / self.capped_demand(self.review_demand.tail(quantity))
        # An order is placed at a position of r or below, so it is late at least as often as one placed at exactly r.
        return np.clip(late, at_r, 1)

    def _already_out(self, rows: Ints, quantity: Floats, r: Floats) -> Floats:
        """Return the integral in `stockout_probability`, as a sum over cells.

        Each factor's mean over a cell is exact. For discrete demand, so is the sum if each cell is one unit wide.
        """
        edges = np.outer(_CELL_EDGES, quantity)
        if self.discrete:
            number = np.arange(_CELLS + 1)[:, None]
            edges = np.maximum(np.minimum(np.rint(edges), quantity - _CELLS + number), np.minimum(number, quantity))
        # With discrete demand, a Q under the number of cells repeats the last edge. A repeated edge needs no second
        # evaluation, and adds nothing.
        distinct = np.nonzero(np.diff(edges, axis=0, prepend=-1))
        column = distinct[1]
        review_loss, lead_loss = np.full((2, *edges.shape), np.nan)
        review_loss[distinct] = self.review_demand.take(rows[column]).tail(quantity[column] - edges[distinct]).loss
        lead_loss[distinct] = self.lead_demand.take(rows[column]).tail(r[column] + self.discrete + edges[distinct]).loss
        cells = -np.diff(review_loss, axis=0) * np.diff(lead_loss, axis=0) / np.diff(edges, axis=0)
        # sum() adds in a different order for one item than for a batch, so their answers would differ in the last bit.
        return np.asarray(np.nancumsum(cells, axis=0)[-1])
