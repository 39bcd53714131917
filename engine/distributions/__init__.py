"""Lead-time demand. A new distribution is one class and one line in DISTRIBUTIONS."""

from orderpoint.engine.distributions.base import Distribution
from orderpoint.engine.distributions.bounded import Triangular, Uniform
from orderpoint.engine.distributions.counts import NegativeBinomial, Poisson
from orderpoint.engine.distributions.smooth import Exponential, Gamma, Normal

DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "normal": Normal,
    "exponential": Exponential,
    "triangular": Triangular,
    "uniform": Uniform,
    "gamma": Gamma,
    "poisson": Poisson,
    "negative_binomial": NegativeBinomial,
}
