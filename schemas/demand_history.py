"""The `demand_history` field: an item's own past demand, whose forecast replaces the fields that describe demand."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from marshmallow import fields

from orderpoint.engine.forecasting.single import forecast_alone
from orderpoint.engine.histories import PERIOD_DAYS
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.messages.errors import Fault
from orderpoint.messages.message import say
from orderpoint.schemas.checking import INVALID, PerItem
from orderpoint.schemas.fields import DEMAND, DEMAND_STD, LEAD_TIME, LEAD_TIME_DEMAND, NOT_NEGATIVE, OWN_HISTORY, Field
from orderpoint.schemas.rules import CheckedItems
from orderpoint.schemas.strict import Choice, Number, invalid

# Ten years of days.
MAX_PERIODS = 3660
_DEMAND = Number(NOT_NEGATIVE, "")
REPLACED_BY_HISTORY = (*DEMAND, *DEMAND_STD, *LEAD_TIME_DEMAND.values())
# A demand that breaks no rule under any distribution. It lets the item's other fields be checked without a forecast.
PLACEHOLDER_DEMAND = {"annual_demand": 1.0, "annual_demand_std": 2.0}
_HISTORY_REQUIRED = Fault("demand_history", "required", say("demand_history_required"))


class DemandHistory(fields.List[Any]):
    """A JSON list of the demand in each period, in units, oldest first. A null is a period whose demand is unknown."""

    def __init__(self) -> None:
        description = (
            "Demand in each period, oldest first; null where it is unknown. "
            "A forecast from it stands in for the demand and its deviation."
        )
        metadata = {"description": description, "minItems": 1, "maxItems": MAX_PERIODS}
        super().__init__(_DEMAND, allow_none=True, metadata=metadata)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list):
            raise invalid("invalid_type", say("demand_history_not_a_list"))
        if len(value) > MAX_PERIODS:
            raise invalid("too_long", say("demand_history_too_long", limit=MAX_PERIODS))
        history = [
            None
            if demand is None
            else _DEMAND.checked_entry(demand, "demand_history_entry_at_fault", position=position)
            for position, demand in enumerate(value, 1)
        ]
        if all(demand is None for demand in history):
            raise invalid("out_of_range", say("demand_history_all_unknown"))
        return history


HISTORY_FIELDS: dict[str, fields.Field[Any]] = {
    "demand_history": DemandHistory(),
    "history_period": Choice(
        Field("history_period", "What one entry of demand_history covers.", "choice", choices=tuple(PERIOD_DAYS))
    ),
}


def with_forecast(
    values: Mapping[str, PerItem], given: Mapping[str, Any], *, has_catalogue_target: bool = False
) -> tuple[dict[str, PerItem], list[Fault]]:
    """Replace one item's history by the forecast from it. Return the new values and the history's faults.

    An item with no history keeps its values. One with a fault gets PLACEHOLDER_DEMAND in place of a forecast.

    Args:
        values: The item's values, encoded as `checking.py` describes. A field of OWN_HISTORY is among them only
            if it could not be read, and is then INVALID.
        given: The valid members of the item's JSON, which include the fields of OWN_HISTORY that could be read.
        has_catalogue_target: Whether a catalogue target spares the item a stockout cost or service target of its own.
    """
    others = {name: value for name, value in values.items() if name not in OWN_HISTORY}
    if "demand_history" not in given and "demand_history" not in values:
        return others, [_HISTORY_REQUIRED] if "history_period" in given else []

    faults = []
    if "history_period" not in given and "history_period" not in values:
        message = say("demand_history_needs_period", choices=[*PERIOD_DAYS])
        faults.append(Fault("history_period", "required", message))
    if conflicting := [name for name in REPLACED_BY_HISTORY if name in values]:
        message = say("demand_history_and_demand")
        faults += [Fault(name, "conflict", message) for name in ("demand_history", *conflicting)]
    others = {name: value for name, value in others.items() if name not in REPLACED_BY_HISTORY}
    if others.keys().isdisjoint(LEAD_TIME):
        faults.append(Fault("lead_time_days", "required", say("demand_history_needs_lead_time")))
        others["lead_time_days"] = INVALID
    # The forecast has no use for price breaks, and without them the values can be the key of its cache.
    parameters = {name: value for name, value in others.items() if name != "price_breaks"}
    unreadable = not given.keys() >= set(OWN_HISTORY) or INVALID in parameters.values()
    if (
        faults
        or unreadable
        or CheckedItems(parameters | PLACEHOLDER_DEMAND, has_catalogue_target=has_catalogue_target).faults
    ):
        return others | PLACEHOLDER_DEMAND, faults
    return others | _forecast(tuple(parameters.items()), tuple(given["demand_history"]), given["history_period"]), []


# A forecast takes some 50 ms, and a chunk with a faulty cell is read several times, so forecasts are cached.
@lru_cache(maxsize=256)
def _forecast(
    parameters: tuple[tuple[str, float], ...], history: tuple[float | None, ...], period: str
) -> dict[str, float]:
    """Return the forecast mean and standard deviation of annual demand, in units, and the bits of its warnings."""

    def make_items(rows: Ints, demand: Floats, std: Floats) -> Items:
        with np.errstate(all="ignore"):
            return CheckedItems(dict(parameters) | {"annual_demand": demand, "annual_demand_std": std}).items(len(rows))

    forecast = forecast_alone(np.array(history, dtype=float), period, make_items)
    return {
        "annual_demand": float(forecast.annual_demand[0]),
        "annual_demand_std": float(forecast.annual_demand_std[0]),
        "input_warnings": float(forecast.warnings[0]),
    }
