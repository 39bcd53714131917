"""The input tables of a plan. Each is declared, with its columns, in the module of its name.

To add a table, write that module and add a line to `PLAN_INPUTS`. The table then has a field in the form of
`POST /v1/plans`, an option of `orderpoint plan` and an argument of `orderpoint.plan`.

The client commands import this module and must start quickly, so it imports only the standard library.
"""

# Each table's name, and a sentence about it for --help. The first table is required, and the others are optional.
PLAN_INPUTS: dict[str, str] = {
    "history": "The sales history: a line for each sale, or a row or a column for each period.",
    "items": "The items' lead times, costs and targets.",
}
