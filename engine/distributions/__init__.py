"""The distributions of lead-time demand X, and the loss functions from which costs and fill rates follow.

Start at `base`, which defines the interface, `Distribution`, and the loss functions, `Tail`.

- `unbounded` has the normal, the gamma and the exponential.
- `bounded` has the uniform, the triangular, and demand that does not vary.
- `discrete` has the discrete distributions, Poisson and negative binomial. The flag `Distribution.discrete` marks them.
- `special` and `negative_binomial` have special functions that stay precise and quick where SciPy's do not.

A new distribution is one class and one line in DISTRIBUTIONS.
"""

from orderpoint.engine.distributions.base import Distribution, Shape
from orderpoint.engine.distributions.bounded import Constant, DiscreteConstant, Triangular, Uniform
from orderpoint.engine.distributions.discrete import NegativeBinomial, Poisson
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
# The distributions that can describe demand over a period of any length, as periodic review needs. They implement
# `third_loss`.
OVER_ANY_SPAN = ("normal", "gamma", "poisson", "negative_binomial")


def distribution_of(name: str, shape: Shape, *, constant: bool) -> Distribution:
    """Return the distribution of this name in DISTRIBUTIONS, with one set of parameters for each item.

    With `constant`, demand does not vary and always equals its mean.

    For normal demand the loss function is σ times the standard normal loss, which tables give as 0.3989 at the mean and
    0.0833 one standard deviation above it:

    >>> import numpy as np
    >>> shape = Shape(*np.array([[100], [10], [np.nan], [np.nan], [np.nan]]))
    >>> tail = distribution_of("normal", shape, constant=False).tail(np.array([100.0, 110.0]))
    >>> tail.survival.round(4).tolist(), tail.loss.round(3).tolist()
    ([0.5, 0.1587], [3.989, 0.833])
    """
    kind = DISTRIBUTIONS[name]
    if constant:
        kind = DiscreteConstant if kind.discrete else Constant
    return kind(shape)
