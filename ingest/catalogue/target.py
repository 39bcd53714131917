"""Reads the parameters of a catalogue target: one fill rate, or one stock budget, over all the items together."""

from collections.abc import Mapping
from typing import Any

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.ingest.columns.field_values import read_parameter
from orderpoint.messages.errors import Fault
from orderpoint.messages.message import say
from orderpoint.schemas.fields import FIELDS, STOCKOUT_COST, TARGET

TARGET_PARAMETERS = {
    "catalogue_fill_rate": "One fill rate over all items, at the least total cost. An item's own target is a floor.",
    "stock_budget": "Or the total average_stock_value to spend on the overall fill rate.",
    "fill_weight": "How that fill rate counts demand: units, the default, or value.",
}
# Each of the two numbers is written like an item field, and has the same range.
_READ_AS = {"catalogue_fill_rate": "target_fill_rate", "stock_budget": "holding_cost"}


def load_target(parameters: Mapping[str, str]) -> tuple[CatalogueTarget | None, list[Fault]]:
    """Return the catalogue target that these query parameters set, if any, and their faults."""
    numbers: dict[str, float] = {}
    faults: list[Fault] = []
    for name, field in _READ_AS.items():
        value, found = read_parameter(parameters.get(name, ""), FIELDS[field])
        faults += [fault._replace(field=name) for fault in found]
        numbers |= {} if value is None else {name: value}
    if len(numbers) > 1:
        faults += [Fault(name, "conflict", say("give_only_one", fields=list(numbers))) for name in numbers]
    weight = parameters.get("fill_weight", "").strip().lower()
    if weight not in ("", "units", "value"):
        faults.append(Fault("fill_weight", "invalid_choice", say("not_a_choice", choices=["units", "value"])))
    if faults or not numbers:
        return None, faults
    return CatalogueTarget(numbers.get("catalogue_fill_rate"), numbers.get("stock_budget"), weight == "value"), []


def defaults_under_target(defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Return the defaults with those that a catalogue target implies.

    A row needs no stockout cost or service target of its own, so its stockout cost defaults to 0. The cost model
    defaults to exact, since the target may give an item low service, where the classic model is inaccurate.
    """
    implied = {"cost_model": float(FIELDS["cost_model"].choices.index("exact"))}
    if defaults.keys().isdisjoint(STOCKOUT_COST + TARGET):
        implied["stockout_cost_per_unit"] = 0.0
    return implied | dict(defaults)


def replaced_by_target(had_target: bool) -> tuple[str, ...]:
    """Return the fields whose defaults are dropped when a job is run again with a catalogue target.

    If the job already had a catalogue target, its service targets were meant as floors, and so they stay.
    """
    return () if had_target else STOCKOUT_COST + TARGET


def defaults_for_new_target(defaults: Mapping[str, Any], *, had_target: bool) -> dict[str, Any]:
    """Return the defaults for running a job again with a new catalogue target."""
    return defaults_under_target(
        {name: value for name, value in defaults.items() if name not in replaced_by_target(had_target)}
    )


def unit_cost_fault(catalogue_target: CatalogueTarget | None) -> Fault | None:
    """Return the fault of a row or file that lacks a unit cost, or None if the catalogue target needs no unit cost."""
    if catalogue_target is None or (catalogue_target.stock_budget is None and not catalogue_target.by_value):
        return None
    cause = "fill_weight=value" if catalogue_target.stock_budget is None else "stock_budget"
    return Fault("unit_cost", "required", say("unit_cost_needed_by_target", cause=cause))
