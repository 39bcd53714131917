"""The parameters that set one aim over a whole catalogue."""

import math
from collections.abc import Mapping
from typing import Any

import polars as pl

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.ingest.columns.field_values import read_cells
from orderpoint.messages.errors import Fault
from orderpoint.schemas.fields import FIELDS, STOCKOUT_COST, TARGET
from orderpoint.tables.cells import Cells

TARGET_PARAMETERS = {
    "catalogue_fill_rate": "One fill rate over all items, at the least total cost. An item's own target is a floor.",
    "stock_budget": "Or the total average_stock_value to spend on the overall fill rate.",
    "fill_weight": "How that fill rate counts demand: units, the default, or value.",
}
# The item fields whose rules, and ways of being written, the two numbers share.
_READ_AS = {"catalogue_fill_rate": "target_fill_rate", "stock_budget": "holding_cost"}


def load_target(parameters: Mapping[str, str]) -> tuple[CatalogueTarget | None, list[Fault]]:
    numbers: dict[str, float] = {}
    faults: list[Fault] = []
    for name, field in _READ_AS.items():
        text = parameters.get(name, "")
        values, found = read_cells(Cells(pl.Series([text])), FIELDS[field], None if "," in text else ".")
        faults += [fault._replace(field=name) for _, fault in found]
        if not math.isnan(values[0]):
            numbers[name] = float(values[0])
    if len(numbers) > 1:
        faults += [Fault(name, "conflict", f"Give only one of {', '.join(numbers)}.") for name in numbers]
    weight = parameters.get("fill_weight", "").strip().lower()
    if weight not in ("", "units", "value"):
        faults.append(Fault("fill_weight", "invalid_choice", "Must be one of units, value."))
    if faults or not numbers:
        return None, faults
    return CatalogueTarget(numbers.get("catalogue_fill_rate"), numbers.get("stock_budget"), weight == "value"), []


def defaults_under_target(defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The aim is every row's reason to avoid stockouts. It can give low service, where the classic cost fails."""
    implied = {"cost_model": float(FIELDS["cost_model"].choices.index("exact"))}
    if defaults.keys().isdisjoint(STOCKOUT_COST + TARGET):
        implied["stockout_cost_per_unit"] = 0.0
    return implied | dict(defaults)


def replaced_by_target(had_target: bool) -> tuple[str, ...]:
    """The defaults that a job would drop to be run again with an aim. Beside an earlier aim they were floors."""
    return () if had_target else STOCKOUT_COST + TARGET


def defaults_for_new_target(defaults: Mapping[str, Any], *, had_target: bool) -> dict[str, Any]:
    return defaults_under_target(
        {name: value for name, value in defaults.items() if name not in replaced_by_target(had_target)}
    )


def unit_cost_fault(catalogue_target: CatalogueTarget | None) -> Fault | None:
    """For a row or a file that lacks a unit cost, if the aim needs one."""
    if catalogue_target is None or (catalogue_target.stock_budget is None and not catalogue_target.by_value):
        return None
    cause = "fill_weight=value" if catalogue_target.stock_budget is None else "stock_budget"
    return Fault("unit_cost", "required", f"Give unit_cost, which {cause} needs.")
