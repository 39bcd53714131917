"""A second forecasting method, as small as one can be."""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.forecasting.method import ForecastMethod, Prediction


@dataclass(frozen=True)
class PlainMean(ForecastMethod):
    """The mean of all earlier periods, with one ratio of variance to mean for the whole catalogue."""

    name = "plain_mean"

    dispersion: float = 1.0

    @classmethod
    def fit(cls, histories, origins):
        return cls(float(np.mean(histories.sales.var(axis=1) / histories.sales.mean(axis=1))))

    def predict(self, histories, origins):
        mean = np.array([histories.sales[:, :origin].mean(axis=1) for origin in origins]) * histories.horizon
        return Prediction(mean, self.dispersion * mean)
