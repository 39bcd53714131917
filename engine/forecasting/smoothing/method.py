"""The smoothing method, behind the interface that every forecasting method has."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from orderpoint.engine.forecasting.method import ForecastMethod, Prediction
from orderpoint.engine.forecasting.smoothing.item_statistics import SeasonalHistories
from orderpoint.engine.forecasting.smoothing.level import DEFAULT_WEIGHTS, blended_level, fit_level_weights
from orderpoint.engine.forecasting.smoothing.season import Season, fit_season
from orderpoint.engine.forecasting.smoothing.variance import own_variance, season_variance
from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Ints


@dataclass(frozen=True)
class Smoothing(ForecastMethod):
    """Forecasts the demand over a horizon as level · horizon · the mean seasonal index of that horizon."""

    name = "smoothing"

    season: Season = field(default_factory=lambda: Season([], 0.0))
    level_weights: list[list[float]] = field(default_factory=DEFAULT_WEIGHTS.tolist)

    @classmethod
    def fit(cls, histories: Histories, origins: Ints) -> Self:
        """Finds the season, and then the blend of levels that best forecast what followed the origins."""
        season = fit_season(histories.sales, histories.active, histories.periods_per_year)
        return cls(season, fit_level_weights(SeasonalHistories(histories, season), origins).tolist())

    def predict(self, histories: Histories, origins: Ints) -> Prediction:
        seasonal, horizon = SeasonalHistories(histories, self.season), histories.horizon
        stats = seasonal.statistics(origins)
        level = blended_level(stats, np.array(self.level_weights))
        variance = own_variance(stats, level, horizon, stats.coming_index) + season_variance(stats, level, horizon)
        return Prediction(level * horizon * stats.coming_index, variance * (level > 0), seasonal.past_index)

    @classmethod
    def from_json(cls, parameters: dict[str, Any]) -> Self:
        return cls(Season(**parameters["season"]), parameters["level_weights"])
