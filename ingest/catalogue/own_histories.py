"""Forecasts for the rows of a JSON catalogue that carry their own `demand_history`."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from marshmallow import Schema

from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.messages.errors import Fault
from orderpoint.schemas.checking import INVALID
from orderpoint.schemas.demand_history import HISTORY_FIELDS, PLACEHOLDER_DEMAND, REPLACED_BY_HISTORY, with_forecast
from orderpoint.schemas.strict import load_given

_SCHEMA = Schema.from_dict(HISTORY_FIELDS)()
_FORECAST = (*PLACEHOLDER_DEMAND, "input_warnings")


def forecast_rows(
    own: Mapping[str, Floats],
    values: Mapping[str, Floats],
    texts: Mapping[str, Sequence[str | None]],
    *,
    has_catalogue_target: bool,
) -> tuple[dict[str, Floats], list[tuple[Mask, Fault]]]:
    """Forecast each row of a chunk that has a history.

    Args:
        own: The values that the rows themselves give, by field name.
        values: The same values, with the catalogue's defaults filled in.
        texts: The cells of `demand_history` and `history_period`.
        has_catalogue_target: Whether a catalogue target spares the rows a stockout cost or service target of their own.

    Returns:
        The columns `annual_demand` and `annual_demand_std`, in units, and `input_warnings`, all NaN for a row with no
            history. Then each of the histories' faults, with a mask of the rows that have it.
    """
    count = len(next(iter(texts.values())))
    forecast = {name: np.full(count, np.nan) for name in _FORECAST}
    at_fault: dict[Fault, Mask] = defaultdict(lambda: np.zeros(count, dtype=bool))
    for row in range(count):
        cells = {name: _json_or_text(text) for name, column in texts.items() if (text := column[row]) is not None}
        if not cells:
            continue
        given, faults = load_given(_SCHEMA, cells)
        # A history overrides a default demand, but conflicts with the row's own.
        columns = {name: own.get(name) if name in REPLACED_BY_HISTORY else column for name, column in values.items()}
        item = {name: float(column[row]) for name, column in columns.items() if column is not None and column.ndim == 1}
        item = {name: value for name, value in item.items() if not np.isnan(value) and name != "input_warnings"}
        item, history_faults = with_forecast(
            item | {fault.field: INVALID for fault in faults}, given, has_catalogue_target=has_catalogue_target
        )
        for fault in faults + history_faults:
            at_fault[fault][row] = True
        if "demand_history" in cells:
            for name, column in forecast.items():
                column[row] = item.get(name, np.nan)
    return forecast, [(rows, fault) for fault, rows in at_fault.items()]


def forecasts_in(values: Mapping[str, Floats], has_history: Mask) -> dict[str, Floats]:
    """Return the columns that `forecast_rows` put among these values, with NaN for a row that has no forecast.

    A row whose history has a fault gets no forecast. It can be told by its demand, which is PLACEHOLDER_DEMAND.
    """
    has_forecast = has_history & np.any([values[name] != figure for name, figure in PLACEHOLDER_DEMAND.items()], axis=0)
    return {name: np.where(has_forecast, values[name], np.nan) for name in _FORECAST}


def _json_or_text(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
