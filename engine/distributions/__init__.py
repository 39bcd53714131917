"""Lead-time demand. A new distribution is one class and one line in DISTRIBUTIONS."""

from orderpoint.engine.distributions.base import Distribution, Shape
from orderpoint.engine.distributions.bounded import Constant, ConstantCount, Triangular, Uniform
from orderpoint.engine.distributions.counts import NegativeBinomial, Poisson
from orderpoint.engine.distributions.unbounded import Exponential, Gamma, Normal

DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "normal": Normal,
    "exponential": Exponential,
    "triangular": Triangular,
    "uniform": Uniform,
    "gamma": Gamma,
    "poisson": Poisson,
    "negative_binomial": NegativeBinomial,
}
# Those that hold for a span of any length, as periodic review needs. They have a `third_loss`.
OVER_ANY_SPAN = ("normal", "gamma", "poisson", "negative_binomial")


def distribution_of(name: str, shape: Shape, *, constant: bool) -> Distribution:
    kind = DISTRIBUTIONS[name]
    if constant:
        kind = ConstantCount if kind.counts else Constant
    return kind(shape)
