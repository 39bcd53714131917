"""The interface of a forecasting method. Calibration, the forecast and the replay know a method only through it."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, NamedTuple, Self

from orderpoint.engine.histories import Histories
from orderpoint.engine.numerics.arrays import Floats, Ints


class Prediction(NamedTuple):
    """A method's forecast of the total demand over each item's `Histories.horizon`, as origins by items."""

    mean: Floats  # in units; 0 for an item that should not be stocked
    variance: Floats  # of the forecast error, as the method itself estimates it; calibration corrects it later
    # The seasonal index of the past, as items by periods. It keeps a quiet season from being reported as dead demand.
    seasonal_index: Floats | float = 1.0


@dataclass(frozen=True)
class ForecastMethod(ABC):
    """A forecasting method. An instance holds the parameters that were fitted to one catalogue.

    A subclass is a frozen dataclass with a default for every field. The defaults are used when there is too little
    history to fit. The parameters describe the catalogue and not single items, because they are fitted on a sample
    and then applied to every item.
    """

    name: ClassVar[str]  # identifies the method in a stored calibration, so it must never change

    @classmethod
    @abstractmethod
    def fit(cls, histories: Histories, origins: Ints) -> Self:
        """Fits the parameters to a sample of items, all of which have sold.

        `origins` are recent forecast origins, in rising order, at which the method may try out its parameters.
        """

    @abstractmethod
    def predict(self, histories: Histories, origins: Ints) -> Prediction:
        """Forecasts each item from each of the `origins`, the last of which may be `histories.periods`.

        The histories may go on past an origin, as they do in the backtest. A forecast that used the demand that it
        is forecasting would look too good there. No item's forecast may depend on the other items in `histories`,
        since a catalogue is forecast in chunks.
        """

    def to_json(self) -> dict[str, Any]:
        """The parameters as JSON values. Override this and `from_json` if the fields are not such values already."""
        return asdict(self)

    @classmethod
    def from_json(cls, parameters: dict[str, Any]) -> Self:
        return cls(**parameters)
