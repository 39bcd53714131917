"""The fields that a job's rows offer, and how each is shown."""

from collections.abc import Mapping, Sequence

from orderpoint.engine.policies.evaluation import (
    CURRENT_FIGURES,
    CURRENT_STOCK_FIGURES,
    FIGURES,
    PRICE_FIGURES,
    STOCK_FIGURES,
)
from orderpoint.exports.inputs import COLUMN_INPUTS
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.inputs.items import IDS
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import say
from orderpoint.messages.text import nearest_name
from orderpoint.schemas.fields import CURRENT, MONEY, SHARES
from orderpoint.schemas.policy import COSTS, QUANTITIES
from orderpoint.tables.writers.columns import Column

# Prefixes of column names in frames: a kept column; any cell of the file; an item field that the row was solved with;
# and a column that the job's kind adds. The first two are followed by a position, since a header can be any text.
KEPT, CELL, INPUT, EXTRA = "kept.", "cell.", "input.", "extra."
# The figures that only an item with a unit cost has, and those that only one with a policy in use today has.
NEED_UNIT_COST = (*PRICE_FIGURES, *CURRENT_STOCK_FIGURES[1:])
NEED_CURRENT_POLICY = (*CURRENT_FIGURES, *CURRENT_STOCK_FIGURES)

MONEY_FORMAT, SHARE_FORMAT, TENTHS_FORMAT = "#,##0.00", "0.00%", "#,##0.0"
_NUMBER_FORMATS = {
    **dict.fromkeys((*COSTS, *MONEY, *NEED_UNIT_COST, "current_annual_cost", "annual_saving"), MONEY_FORMAT),
    **dict.fromkeys((*SHARES, "cycle_service_level", "fill_rate", "current_fill_rate"), SHARE_FORMAT),
    **dict.fromkeys((*STOCK_FIGURES, "safety_stock", "current_average_stock"), TENTHS_FORMAT),
    **dict.fromkeys(("lead_time_demand_mean", "lead_time_demand_std"), TENTHS_FORMAT),
    **dict.fromkeys(("safety_factor", "orders_per_year"), "0.00"),
    **dict.fromkeys(("unit_cost", "holding_cost"), "#,##0.00##"),  # a washer costs a fraction of a cent
}


def column(name: str, prefix: str = "") -> Column:
    """Return how a field is written. In frames, its name has the prefix before it."""
    if name in (*IDS, "description"):
        return Column(name, name, "id", width=24)
    holds_quantity = name in (*QUANTITIES, *CURRENT, "history_total")
    return Column(name, prefix + name, "quantity" if holds_quantity else "value", _NUMBER_FORMATS.get(name, ""))


def column_named(name: str, offered: Mapping[str, Column], parameter: str) -> Column:
    """Return the column that a query's parameter names. Raises InvalidInputError, with a hint, if there is none."""
    if name not in offered:
        nearest = nearest_name(name, offered)
        hint = say("did_you_mean", meant=nearest) if nearest else say("see_fields_offered")
        message = say("no_such_column", name=repr(name[:100]), hint=hint)
        raise InvalidInputError([Fault(parameter, "unknown_field", message)])
    return offered[name]


class ResultFields:
    """The columns of one job's policies table.

    Attributes:
        default: The columns of a download that does not choose its own.
        kept: Those among them that are copied from the user's file.
        offered: All the columns that can be chosen or sorted by, by header.
    """

    def __init__(self, guide: ReadingGuide, added_columns: Sequence[str], *, has_input: bool) -> None:
        given = {*guide.columns, *guide.defaults, *(CURRENT if guide.has_current else ())}
        has_price = not given.isdisjoint(("unit_cost", "price_breaks"))

        def applies(name: str) -> bool:
            return (has_price or name not in NEED_UNIT_COST) and (guide.has_current or name not in NEED_CURRENT_POLICY)

        # Programs count on the order, so new columns go last.
        first = ("row", "status", *IDS, *FIGURES, *CURRENT_FIGURES, "method", "cost_model", "warnings", "errors")
        self.kept = [Column(KEPT + guide.labels[position], f"{KEPT}{position}", "cell") for position in guide.keep]
        self.default = [*map(column, filter(applies, first)), *self.kept]
        others = []
        if has_input:  # which format 1 did not keep
            later = ("distribution", *STOCK_FIGURES, *PRICE_FIGURES, *CURRENT_STOCK_FIGURES)
            self.default += [*map(column, filter(applies, later)), *(column(name, EXTRA) for name in added_columns)]
            others += [column("line"), *([] if guide.description is None else [column("description")])]
            others += [column(name, INPUT) for name in COLUMN_INPUTS if name in given]
        self.offered = {own.header: own for own in self.default}
        self.offered |= {other.header: other for other in others if other.header not in self.offered}

    def chosen(self, text: str) -> list[Column]:
        """Return the columns that the parameter `fields` lists. A kept header may have commas of its own."""
        parts, columns = text.split(","), []
        most = 1 + max(name.count(",") for name in self.offered)
        while parts:
            length = next((n for n in range(most, 1, -1) if ",".join(parts[:n]) in self.offered), 1)
            name, parts = ",".join(parts[:length]).strip(), parts[length:]
            if name:
                columns += self.kept if name == "kept" else [column_named(name, self.offered, "fields")]
        if not columns:
            raise InvalidInputError([Fault("fields", "required", say("no_columns_chosen"))])
        return list(dict.fromkeys(columns))
