"""An item's own history, which stands in for its demand and the deviation."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from orderpoint.engine.forecasting.single import forecast_alone
from orderpoint.engine.histories import PERIOD_DAYS
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.messages.errors import Fault
from orderpoint.schemas.checking import BAD, Column
from orderpoint.schemas.fields import DEMAND, DEMAND_STD, HISTORY, LEAD_TIME, NOT_NEGATIVE, SHAPE, Field
from orderpoint.schemas.rules import Resolved
from orderpoint.schemas.strict import Choice, Number, invalid

# Ten years of days.
MAX_PERIODS = 3660
_DEMAND = Number(NOT_NEGATIVE, "")
REPLACED_BY_HISTORY = (*DEMAND, *DEMAND_STD, *SHAPE.values())
# Figures that break no rule under any distribution, with which to check the item's other fields.
PLACEHOLDER_DEMAND = {"annual_demand": 1.0, "annual_demand_std": 2.0}


class DemandHistory(fields.List[Any]):
    def __init__(self) -> None:
        description = (
            "Demand in each period, oldest first; null where it is unknown. "
            "A forecast from it stands in for the demand and its deviation."
        )
        metadata = {"description": description, "minItems": 1, "maxItems": MAX_PERIODS}
        super().__init__(_DEMAND, allow_none=True, metadata=metadata)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list):
            raise invalid(
                "invalid_type", "Must be a list of each period's demand, oldest first, such as [3, 0, null, 5]."
            )
        if len(value) > MAX_PERIODS:
            raise invalid("too_long", f"Must have at most {MAX_PERIODS:,} periods. Send the latest, or longer periods.")
        history = [None if demand is None else _checked(demand, place) for place, demand in enumerate(value, 1)]
        if all(demand is None for demand in history):
            raise invalid("out_of_range", "Must have the demand of at least one period.")
        return history


def _checked(demand: object, place: int) -> float:
    try:
        return _DEMAND.checked(demand)
    except ValidationError as error:
        assert isinstance(error.messages, dict)
        raise invalid(error.messages["code"], f"Period {place}: {error.messages['message']}") from None


HISTORY_FIELDS: dict[str, fields.Field[Any]] = {
    "demand_history": DemandHistory(),
    "history_period": Choice(
        Field("history_period", "What one entry of demand_history covers.", "choice", choices=tuple(PERIOD_DAYS))
    ),
}


def with_forecast(
    values: Mapping[str, Column], given: Mapping[str, Any], *, has_catalogue_target: bool = False
) -> tuple[dict[str, Column], list[Fault]]:
    """One item's values with the forecast in place of its history, and the faults of that history.

    `values` has BAD for a field of HISTORY that could not be read, and `given` has those that could.
    """
    others = {name: value for name, value in values.items() if name not in HISTORY}
    if "demand_history" not in given and "demand_history" not in values:
        message = "history_period needs demand_history."
        return others, [Fault("demand_history", "required", message)] if "history_period" in given else []

    faults = []
    if "history_period" not in given and "history_period" not in values:
        message = f"Say what one entry of demand_history covers: {', '.join(PERIOD_DAYS)}."
        faults.append(Fault("history_period", "required", message))
    if clashing := [name for name in REPLACED_BY_HISTORY if name in values]:
        message = "demand_history stands in for the demand and its spread. Give one or the other."
        faults += [Fault(name, "conflict", message) for name in ("demand_history", *clashing)]
    others = {name: value for name, value in others.items() if name not in REPLACED_BY_HISTORY}
    if others.keys().isdisjoint(LEAD_TIME):
        faults.append(
            Fault("lead_time_days", "required", "With demand_history, give a lead time such as lead_time_days.")
        )
        others["lead_time_days"] = BAD
    # The forecast has no use for price breaks, and without them the values can be a key.
    terms = {name: value for name, value in others.items() if name != "price_breaks"}
    unreadable = not given.keys() >= set(HISTORY) or BAD in terms.values()
    if faults or unreadable or Resolved(terms | PLACEHOLDER_DEMAND, has_catalogue_target=has_catalogue_target).faults:
        return others | PLACEHOLDER_DEMAND, faults
    return others | _forecast(tuple(terms.items()), tuple(given["demand_history"]), given["history_period"]), []


# A forecast takes some 50 ms, and a chunk with a faulty cell is read several times over.
@lru_cache(maxsize=256)
def _forecast(terms: tuple[tuple[str, float], ...], history: tuple[float | None, ...], period: str) -> dict[str, float]:
    def make_items(rows: Ints, demand: Floats, deviation: Floats) -> Items:
        with np.errstate(all="ignore"):
            return Resolved(dict(terms) | {"annual_demand": demand, "annual_demand_std": deviation}).items(len(rows))

    found = forecast_alone(np.array(history, dtype=float), period, make_items)
    return {
        "annual_demand": float(found.annual_demand[0]),
        "annual_demand_std": float(found.annual_demand_std[0]),
        "input_warnings": float(found.warnings[0]),
    }
