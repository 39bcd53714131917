"""Fast, approximate formulas for the shortages of a (Q, r) policy under periodic review.

Stock must last through the lead-time demand and an *undershoot*: demand that comes between two reviews, before anyone
can react to it. The fill rate depends on the undershoot that a random unit of demand meets, and the cycle service level
on that of an order. Demand in a review interval is taken as gamma, with a given mean and *dispersion* (its variance
over its mean). Lead-time demand plus the undershoot is taken as gamma too. Quantities are in units.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, ndtr, ndtri

from orderpoint.engine.numerics.arrays import Floats

# Above this gamma shape, a review interval's demand is an even flow. Its undershoot is then uniform, and a gamma
# distribution would give it a tail that it does not have.
_EVEN_FLOW_SHAPE = 3


class ApproximateGamma:
    """A gamma variable X with given moments, in Wilson and Hilferty's form: X = mean · W³, where W is normal."""

    def __init__(self, mean: Floats, variance: Floats) -> None:
        self.mean, self.std = mean, np.sqrt(variance)
        self._normal_std = np.clip(self.std / mean / 3, 1e-6, 0.5)
        self._normal_mean = 1 - self._normal_std**2

    def upper_quantile(self, probability: Floats) -> Floats:
        """The x for which P(X > x) is this probability."""
        root = self._normal_mean - self._normal_std * ndtri(probability)
        return np.asarray(self.mean * root * root * root)

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        """P(X > x), and the loss function E[(X − x)⁺]."""
        probability, _, _, third = self._partial_moments(x, 3)
        return probability, self.mean * third - x * probability

    def losses(self, x: Floats) -> tuple[Floats, Floats]:
        """The first and second loss functions: E[(X − x)⁺] and ½E[((X − x)⁺)²]."""
        probability, _, _, third, _, _, sixth = self._partial_moments(x, 6)
        loss = self.mean * third - x * probability
        return loss, (self.mean * (self.mean * sixth - x * third) - x * loss) / 2

    def _partial_moments(self, x: Floats, highest: int) -> list[Floats]:
        """E[Wⁿ; X > x] for n from 0 to `highest`, by the recurrence for a truncated normal."""
        root = np.cbrt(x / self.mean)
        z = (root - self._normal_mean) / self._normal_std
        boundary, variance = self._normal_std * np.exp(-z * z / 2) / np.sqrt(2 * np.pi), self._normal_std**2
        moments = [ndtr(-z)]
        moments.append(self._normal_mean * moments[0] + boundary)
        for power in range(1, highest):
            boundary = boundary * root
            moments.append(self._normal_mean * moments[-1] + power * variance * moments[-2] + boundary)
        return moments


class DemandMoments(NamedTuple):
    """The moments of demand in a review interval and in the lead time."""

    review_mean: Floats
    dispersion: Floats
    lead_time_mean: Floats
    lead_time_variance: Floats
    discrete: Floats  # 1 where demand comes in whole units, whose undershoot varies less

    @property
    def mean_undershoot(self) -> Floats:
        """For a random unit of demand, the mean demand of its review interval up to and including that unit."""
        return (self.review_mean + self.dispersion) / 2

    def demand_before_unit(self) -> ApproximateGamma:
        """The lead-time demand plus the undershoot of a random unit of demand, which decides the fill rate.

        The unit is short if this exceeds the inventory position one lead time before its review interval began.
        """
        mean, dispersion = self.mean_undershoot, self.dispersion
        mean_square = 2 * mean * (self.review_mean + 2 * dispersion) / 3 - self.discrete * dispersion / 3
        return self._plus_lead_time_demand(mean, mean_square)

    def demand_before_arrival(self, quantity: Floats) -> ApproximateGamma:
        """The lead-time demand plus the undershoot of an order, which decides the cycle service level.

        An order's undershoot is how far below r it was placed. The order arrives too late if the sum exceeds r.
        """
        # Measured in multiples of the dispersion, a review interval's demand D is a standard gamma variable.
        shape, q = self.review_mean / self.dispersion, quantity / self.dispersion
        moments = np.cumprod([np.ones_like(shape), shape, shape + 1, shape + 2], axis=0)
        above = moments * gammaincc(shape + np.arange(4)[:, None, None], q)
        below = moments - above
        # These are the means of Dⁿ − ((D − Q)⁺)ⁿ for n = 1, 2 and 3.
        first = below[1] + q * above[0]
        second = below[2] + q * (2 * above[1] - q * above[0])
        third = below[3] + q * (3 * above[2] - q * (3 * above[1] - q * above[0]))
        mean_square = third / first / 3 * self.dispersion**2 - self.discrete * self.dispersion / 3
        return self._plus_lead_time_demand(second / first / 2 * self.dispersion, mean_square)

    def _plus_lead_time_demand(self, mean: Floats, mean_square: Floats) -> ApproximateGamma:
        variance = np.maximum(mean_square - mean**2, 1e-12 * mean**2)
        return ApproximateGamma(self.lead_time_mean + mean, self.lead_time_variance + variance)


class ShortageModel:
    """The *shortfall*, or 1 − fill rate, if the position after a review is uniform on r to r + Q."""

    def __init__(self, demand: DemandMoments) -> None:
        self._before_unit = demand.demand_before_unit()
        self.std = self._before_unit.std  # of the demand that stock must last through
        # Where the lead-time demand varies far more than the undershoot, the undershoot's form does not matter.
        form_matters = demand.review_mean**2 / 12 > demand.lead_time_variance / 4
        self._even_flow = form_matters & (demand.review_mean > _EVEN_FLOW_SHAPE * demand.dispersion)
        # The remaining attributes hold only the items with an even flow.
        self._review_mean, dispersion, mean, variance, _ = (moment[self._even_flow] for moment in demand)
        self._in_lead_time = ApproximateGamma(mean + 1e-9 * self._review_mean, variance)
        self._in_protection = ApproximateGamma(mean + self._review_mean, variance + dispersion * self._review_mean)

    def rough_reorder_point(self, shortfall: Floats, quantity: Floats) -> Floats:
        """A reorder point that leaves about this share of demand short."""
        shortfall = shortfall * np.ones_like(quantity)
        position, even_share = self._before_unit.upper_quantile(shortfall), shortfall[..., self._even_flow]
        stockout = np.minimum(2.5 * even_share * self._review_mean / self._in_protection.std, 0.5)
        position[..., self._even_flow] = self._in_protection.upper_quantile(stockout) - even_share * self._review_mean
        return position - shortfall * quantity

    def shortfall(self, quantity: Floats, r: Floats) -> tuple[Floats, Floats]:
        """The shortfall of this policy, and the rate at which it falls as r rises."""
        (low_probability, low_loss), (high_probability, high_loss) = self._tail(r), self._tail(r + quantity)
        share = np.clip((low_loss - high_loss) / quantity, 1e-12, 1)
        return share, np.maximum((low_probability - high_probability) / quantity, 1e-300)

    def _tail(self, position: Floats) -> tuple[Floats, Floats]:
        """The probability that a unit is short at this inventory position, and the loss function there."""
        tail, even = self._before_unit.tail(position), position[..., self._even_flow]
        # For an even flow, the units short are the backorders at the end of the protection interval, less those at
        # the end of the lead time.
        at_ends, at_starts = self._in_protection.losses(even), self._in_lead_time.losses(even)
        for figure, at_end, at_start in zip(tail, at_ends, at_starts, strict=True):
            figure[..., self._even_flow] = (at_end - at_start) / self._review_mean
        return tail
