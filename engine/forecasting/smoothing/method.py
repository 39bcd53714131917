"""All that a catalogue's past has taught, and the forecast that follows from it."""

from typing import NamedTuple

from orderpoint.engine.forecasting.smoothing.item_statistics import Past
from orderpoint.engine.forecasting.smoothing.level import level
from orderpoint.engine.forecasting.smoothing.variance import calibrated_variance, own_variance, season_variance
from orderpoint.engine.numerics.arrays import Floats, Ints


class Outlook(NamedTuple):
    """Demand over the span that an order must cover, before the spread is calibrated. Origins by items."""

    mean: Floats
    variance: Floats
    span: Ints

    def per_period(self, factor: float, typical: float) -> tuple[Floats, Floats]:
        """The mean and variance of independent periods that would add up to the same over the span."""
        return self.mean / self.span, calibrated_variance(self.mean, self.variance, factor, typical) / self.span


def outlook(past: Past, weights: Floats, origins: Ints) -> Outlook:
    signals, span = past.signals(origins), past.span
    rate = level(signals, weights)
    variance = own_variance(signals, rate, span, signals.season) + season_variance(signals, rate, span)
    return Outlook(rate * span * signals.season, variance * (rate > 0), span)
