"""Chooses the columns of a table of items.

Beyond what `ColumnMap` does for any table, this knows the ERPs' exports and keeps old files working. A file that could
be solved with the core vocabulary must not be spoiled when a release learns to recognise one more of its headers. So a
column that only the extended vocabulary names:

- gives way to a column that the core vocabulary names,
- is left out if it is ambiguous and the file can do without it,
- is `optional` if the file can do without it: a bad cell in it is ignored, and does not fail its row.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.erps.erp import Conversion
from orderpoint.ingest.catalogue.erps import exporting_erp, find_erp_columns
from orderpoint.ingest.catalogue.options import CatalogueOptions
from orderpoint.ingest.catalogue.target import unit_cost_fault
from orderpoint.ingest.columns.headers import (
    PRICE_RANK,
    HeaderMatch,
    fits_any,
    interpretations,
    normalise_header,
    recognise,
    recognise_core,
)
from orderpoint.ingest.columns.mapping import Candidates, ColumnMap
from orderpoint.ingest.columns.names import BARE_COST, DESCRIPTION, PRICE, SELLING_PRICE
from orderpoint.ingest.inputs.items import IDS
from orderpoint.ingest.inputs.items import TABLE as ITEMS_TABLE
from orderpoint.messages.errors import Fault
from orderpoint.messages.message import say
from orderpoint.schemas.fields import (
    CURRENT,
    DEMAND,
    DEMAND_STD,
    FIELDS,
    LEAD_TIME,
    LEAD_TIME_DEMAND,
    LEAD_TIME_STD,
    OWN_HISTORY,
    REVIEW,
)
from orderpoint.schemas.rules import CheckedItems

# The fields of each group are different ways of giving the same thing.
_ALTERNATIVES = [
    DEMAND,
    (*LEAD_TIME, LEAD_TIME_DEMAND["mean"]),
    (*DEMAND_STD, LEAD_TIME_DEMAND["std"]),
    LEAD_TIME_STD,
    REVIEW,
    ("holding_cost", "holding_rate"),
]
_PERIODS: tuple[Conversion, ...] = ("monthly", "weekly", "daily")


def missing_fields(
    fields: Iterable[str], defaults: Mapping[str, Any], catalogue_target: CatalogueTarget | None
) -> list[Fault]:
    """Return a fault for each required field that every row would lack, in a file with columns for these fields."""
    fields = list(fields)
    if OWN_HISTORY[0] in fields:
        fields += [DEMAND[0], DEMAND_STD[0]]
    # The rules are tried on an imaginary item that has a value for each of the fields.
    given = {field: 1.0 for field in [*fields, *defaults] if field not in CURRENT}
    # What is required depends on the distribution, and a row may choose any if there is a column for it.
    distributions = [defaults.get("distribution", 0.0)]
    if "distribution" in fields:
        distributions += map(float, range(len(FIELDS["distribution"].choices)))
    missing_for_each = (
        [fault for _, fault in CheckedItems(given | {"distribution": choice}).faults if fault.code == "required"]
        for choice in distributions
    )
    for_target = None if "unit_cost" in given else unit_cost_fault(catalogue_target)
    return min(missing_for_each, key=len) + ([for_target] if for_target else [])


class ItemColumns(ColumnMap):
    """The column that each item field is read from.

    `forecast_fields` are the fields that a forecast will give, so that the file need not. `file_kind` is the
    `Table.kind`, and matters only if it is "json".

    Attributes:
        erp: The ERP that exported the file, if its headers show that.
        left_out: By position, why a recognised column is not used.
        price: The position of a unit price that is not used because the file has a unit cost too.
    """

    def __init__(
        self, headers: list[str], options: CatalogueOptions, forecast_fields: Sequence[str] = (), file_kind: str = ""
    ) -> None:
        self.options, self.forecast_fields, self._file_kind = options, forecast_fields, file_kind
        self.erp = exporting_erp(headers)
        self.left_out: dict[int, str] = {}
        self.price: int | None = None
        self._erp_columns = find_erp_columns(self.erp.columns, headers) if self.erp else {}
        self._erp_fields = {position: field for field, position in self._erp_columns.items() if field in FIELDS}
        self._has_price = any(fits_any(header, PRICE, *SELLING_PRICE) for header in headers)
        super().__init__(ITEMS_TABLE, headers, options)
        self.keep = self._kept()

    @property
    def description(self) -> int | None:
        """The position of the column that describes the item in words, if there is one."""
        free = [at for at in range(len(self.headers)) if at not in self.columns.values()]
        # The core vocabulary takes "Stock" to mean an item, but beside an id it is the quantity on hand.
        free = [at for at in free if normalise_header(self.headers[at]) != "stock"]
        found = (at for pattern in DESCRIPTION for at in free if fits_any(self.headers[at], pattern))
        return self._erp_columns.get("description", next(found, None))

    @property
    def erp_ids(self) -> dict[str, int]:
        """The positions of the columns that the ERP's import needs back, by the names that the import gives them."""
        if self.erp is None:
            return {}
        # An export with the current Q or r has a reordering rule on each row, and that rule has ids of its own.
        has_rules = not self._erp_columns.keys().isdisjoint(CURRENT)
        return find_erp_columns(self.erp.ids | (self.erp.rule_ids if has_rules else {}), self.headers)

    @property
    def conversions(self) -> dict[str, Conversion]:
        """By field, how its column's figures must be converted, for those that need it."""
        of_erp = self.erp.conversions.items() if self.erp else ()
        found = {field: how for field, how in of_erp if self._erp_columns.get(field, -1) == self.columns.get(field)}
        if "holding_cost" in self.columns:
            meanings = interpretations(self.headers[self.columns["holding_cost"]])
            if periods := [period for period in _PERIODS for concepts in meanings if {period, "holding"} <= concepts]:
                found["holding_cost"] = periods[0]
        return found

    def _kept(self) -> list[int]:
        """Return the positions of the columns that the `keep` parameters name."""
        found: list[int | None] = []
        for listed in self.options.keep:
            # A header may itself hold a comma.
            headers = [listed] if listed in self.labels else filter(None, map(str.strip, listed.split(",")))
            found += [self._find("keep", header) for header in headers]
        return [position for position in dict.fromkeys(found) if position is not None]

    def _match(self, position: int) -> HeaderMatch | None:
        header = self.headers[position]
        if position in self._erp_fields and not recognise_core(header):
            return HeaderMatch(self._erp_fields[position], 0, extended=True)
        match = recognise(header)
        # "Cost" alone could be any cost, but beside a price it is what one unit costs.
        if not match and self._has_price and fits_any(header, BARE_COST):
            return HeaderMatch("unit_cost", PRICE_RANK - 1, extended=True)
        return match

    def _choose(self, matches: Mapping[int, HeaderMatch], named: Candidates) -> Candidates:
        core = self._best({at: match for at, match in matches.items() if not match.extended}) | named
        extended = self._best({at: match for at, match in matches.items() if match.extended})
        if self._file_kind == "json" and OWN_HISTORY[0] in self.headers and not self.forecast_fields:
            core |= {name: [self.headers.index(name)] for name in OWN_HISTORY if name in self.headers}
        options = self.options
        core_is_enough = not missing_fields([*core, *self.forecast_fields], options.defaults, options.catalogue_target)
        extended = self._usable(core, extended, core_is_enough)
        self.optional = [field for field in extended if core_is_enough or field in CURRENT]
        return core | extended

    def _usable(self, core: Candidates, extended: Candidates, core_is_enough: bool) -> Candidates:
        """Return those of the extended vocabulary's columns that can be used beside the core vocabulary's."""
        usable = {}
        for field, positions in extended.items():
            alternatives = {field}.union(*(group for group in _ALTERNATIVES if field in group))
            if self._replaces_core_column(field, positions, core):
                self.price = core[field][0] if field == "unit_cost" else self.price
            elif not alternatives.isdisjoint(core):
                continue
            elif len(positions) > 1 and field not in IDS and (core_is_enough or field in CURRENT):
                self.left_out |= dict.fromkeys(positions, say("left_out_as_ambiguous", field=field))
                continue
            elif core_is_enough and field not in IDS + CURRENT and "method" in {*core, *self.options.defaults}:
                self.left_out[positions[0]] = say("left_out_for_method")
                continue
            usable[field] = positions
        for field, other in (CURRENT, CURRENT[::-1]):
            if field in usable and other not in {*core, *usable, *self.options.defaults}:
                self.left_out[usable.pop(field)[0]] = say("left_out_as_half_a_policy", field=other)
        return usable

    def _replaces_core_column(self, field: str, positions: list[int], core: Candidates) -> bool:
        """Whether the extended vocabulary's column for this field is used in place of the core vocabulary's.

        A cost replaces a price, and an ERP's code for the item replaces the id of its database record.
        """
        if field not in core or field in self.options.columns or len(positions) > 1:
            return False
        old, new = self.headers[core[field][0]], self.headers[positions[0]]
        if field == "unit_cost":
            return fits_any(old, PRICE) and not fits_any(new, PRICE)
        return field == "sku" and self.erp is not None and normalise_header(old) == "id"
