"""The three entry points. docs/python.md is their manual."""

import sys
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

import orjson

from orderpoint.ingest.inputs import PLAN_INPUTS
from orderpoint.library.arguments import TableLike, as_file, as_json_value, as_parameters
from orderpoint.library.jobs import run_locally
from orderpoint.library.result import Result
from orderpoint.messages.errors import InputError
from orderpoint.messages.message import say
from orderpoint.messages.terminal import harmless, progress_bar
from orderpoint.planning.single_item import solve_item


def solve(**fields: object) -> dict[str, Any]:
    """Find the order quantity Q and the reorder point r that cost least for one item.

    The cost a year is that of ordering, holding and running out. With a cost for each unit short, it is

        A·λ/Q + h·(Q/2 + r − μ) + W·(λ/Q)·E[(X − r)⁺]

    for an `annual_demand` λ, an `order_cost` A, a `holding_cost` h a unit and year, a `stockout_cost_per_unit` W,
    and demand X in the lead time, whose mean is μ. docs/model.md has the other cases.

    Args:
        **fields: The item, as POST /v1/policies takes it. Quantities are in units, and costs in any one currency.
            A field's name gives its period, as in `weekly_demand` and `lead_time_days`. Targets and rates are
            fractions, such as 0.95. None means that a field is not given.

    Returns:
        The policy, as POST /v1/policies answers: `order_quantity` and `reorder_point` in units, `annual_cost` and its
        parts, `fill_rate`, `warnings` and more.

    Raises:
        InputError: A field is missing, unknown or out of range. Its `errors` name every one.

    >>> policy = solve(annual_demand=960, order_cost=6, holding_cost=7, stockout_cost_per_unit=1,
    ...                lead_time_demand_mean=100, lead_time_demand_std=6)
    >>> policy["order_quantity"], policy["reorder_point"], round(policy["annual_cost"], 2)
    (44, 103, 331.8)
    """
    policy: dict[str, Any] = orjson.loads(orjson.dumps(solve_item(as_json_value(fields))))
    return policy


def batch(
    items: TableLike, *, parameters: Mapping[str, object] | None = None, progress: bool | None = None, **options: object
) -> Result:
    """Find a policy for each row of a catalogue that already has demand figures.

    Args:
        items: A path, a polars or pandas DataFrame, or a list of dicts. Its columns are the fields of `solve`, under
            their own names or under the headers that people and ERPs usually give them.
        parameters: Options whose names are not Python names, such as `{"column.sku": "Part"}`.
        progress: Whether to show progress, and then any warnings, on standard error. By default, only on a terminal.
        **options: The parameters of POST /v1/batches: a default for the rows that do not give a field, such as
            `order_cost=50`; a target over all items, such as `catalogue_fill_rate=0.95`; or how to read the file.

    Returns:
        The policies and their totals. A bad row does not raise: it has the status "error", and the rest are solved.

    Raises:
        InputError: An option is wrong, or the table as a whole cannot be read. Its `missing` says what to settle.

    >>> items = [{"sku": "A", "weekly_demand": 40, "weekly_demand_std": 12}, {"sku": "B", "weekly_demand": -1}]
    >>> result = batch(items, lead_time_days=14, order_cost=50, holding_cost=2, target_cycle_service_level=0.95)
    >>> result.policies.select("sku", "status", "order_quantity", "reorder_point").rows()
    [('A', 'ok', 323.0, 108.0), ('B', 'error', None, None)]
    """
    return _run("batch", {"items": items}, as_parameters(parameters or {}, options), progress)


def plan(
    history: TableLike,
    items: TableLike | None = None,
    *,
    parameters: Mapping[str, object] | None = None,
    progress: bool | None = None,
    **options: object,
) -> Result:
    """Forecast each item's demand from its sales history, and find its policy.

    Args:
        history: A path, a polars or pandas DataFrame, or a list of dicts. It has a line for each sale, with the item,
            the date and the quantity in units, or else a row or a column for each day, week or month.
        items: Each item's lead time, costs and targets. What it does not give can be an option, for all items.
        parameters: Options whose names are not Python names, such as `{"where.State": "done"}`.
        progress: Whether to show progress, and then any warnings, on standard error. By default, only on a terminal.
        **options: The parameters of POST /v1/plans: those of `batch`, and others such as `period="week"`.

    Returns:
        The policies and their totals. `summary["replay"]` says how such plans would have done on the recent past.

    Raises:
        InputError: An option is wrong, or a table as a whole cannot be read. Its `missing` says what to settle.

    >>> sales = [{"sku": "A", "date": f"2026-{month:02}", "quantity": 30} for month in range(1, 13)]
    >>> result = plan(sales, lead_time_days=14, order_cost=20, holding_cost=2, target_fill_rate=0.95)
    >>> result.policies.select("sku", "history_total", "demand_pattern").rows()
    [('A', 360.0, 'smooth')]
    """
    optional = {"items": items} | {name: options.pop(name) for name in PLAN_INPUTS if name in options}
    tables = {"history": history} | {name: table for name, table in optional.items() if table is not None}
    return _run("plan", tables, as_parameters(parameters or {}, options), progress)


def _run(kind: str, tables: Mapping[str, object], parameters: list[tuple[str, str]], progress: bool | None) -> Result:
    with ExitStack() as cleanup:
        bar = cleanup.enter_context(progress_bar(progress))
        files = {name: cleanup.enter_context(as_file(name, table)) for name, table in tables.items()}
        try:
            result = Result(run_locally(kind, files, parameters, bar))
        except InputError as error:
            # The message is the service's, which speaks of sending name=value. A note shows in the traceback.
            if error.missing or any(fault["code"] == "unknown_field" for fault in error.errors):
                error.add_note(say("options_in_python"))
            raise
    if not bar.disable:
        for warning in result.warnings:
            print(harmless(f"Warning: {warning['message']}"), file=sys.stderr)
    return result
