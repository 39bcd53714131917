"""The input tables of a plan. Each is declared, with its columns, as `TABLE` in the module of its name.

To add a table, write that module and add a line to `PLAN_INPUTS`. The table then has a field in the form of
`POST /v1/plans`, an option of `orderpoint plan`, an argument of `orderpoint.plan`, and parameters such as
`<table>.sheet` and `<table>.<column>`. Its rows arrive as a typed frame in `PlanInput.tables`.

The client commands import this module and must start quickly, so it imports only the standard library.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from orderpoint.ingest.columns.declaration import InputTable

# Each table's name, and a sentence about it for --help. The first table is required, and the others are optional.
PLAN_INPUTS: dict[str, str] = {
    "history": "The sales history: a line for each sale, or a row or a column for each period.",
    "items": "The items' lead times, costs and targets.",
}


def declared_tables() -> dict[str, "InputTable"]:
    """Return the declaration of every table in `PLAN_INPUTS`, by its name."""
    return {name: import_module(f"{__name__}.{name}").TABLE for name in PLAN_INPUTS}
