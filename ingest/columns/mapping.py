"""Which column feeds which field.

A column that only the added vocabulary names must not spoil a file that is whole without it. So it gives way to a
column that the core vocabulary names, it is left out where it is in doubt, and it is `optional` in each row.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.ingest.catalogue.erps import ERPS, exporter, find_listed
from orderpoint.ingest.catalogue.options import Options
from orderpoint.ingest.catalogue.target import unit_cost_fault
from orderpoint.ingest.columns.conversions import Conversion
from orderpoint.ingest.columns.headers import PRICE_RANK, Match, match_header, readings, recognise, says, squash
from orderpoint.ingest.columns.names import BARE_COST, DESCRIPTION, PRICE, SELLING_PRICE
from orderpoint.messages.errors import Fault
from orderpoint.schemas.fields import (
    CURRENT,
    DEMAND,
    DEMAND_STD,
    FIELDS,
    HISTORY,
    LEAD_TIME,
    LEAD_TIME_STD,
    REVIEW,
    SHAPE,
)
from orderpoint.schemas.rules import Resolved
from orderpoint.tables.source import HeaderScore

_IDS = ("sku", "location")
# Ways of giving the same thing.
_ALTERNATIVES = [
    DEMAND,
    (*LEAD_TIME, SHAPE["mean"]),
    (*DEMAND_STD, SHAPE["std"]),
    LEAD_TIME_STD,
    REVIEW,
    ("holding_cost", "holding_rate"),
]
_ERP_HEADERS = {squash(header) for erp in ERPS for headers in erp.columns.values() for header in headers}
_PERIODS: tuple[Conversion, ...] = ("monthly", "weekly", "daily")


def header_score(options: Options) -> HeaderScore:
    """Counts the cells of a row that name a field."""
    named = {squash(header): Match(field, 0) for field, header in options.columns.items() if squash(header)}

    def score(cells: Sequence[str]) -> int:
        words = {cell for cell in cells if any(map(str.isalpha, cell[:40])) or squash(cell) in named}
        matches = [match for cell in words if (match := named.get(squash(cell)) or recognise(cell))]
        core = [match.field for match in matches if not match.added]
        # A catalogue in the core vocabulary is not outbid, or tied with, by the added words of another row or sheet.
        if len(core) > 1 and not set(core).isdisjoint(DEMAND):
            return 1000 * len(core)
        return len(matches) + sum(squash(cell) in _ERP_HEADERS and not recognise(cell) for cell in words)

    return score


def labels(headers: list[str]) -> list[str]:
    """A distinct name for each column, also where its header is blank or repeated."""
    seen: dict[str, None] = {}
    for position, header in enumerate(headers, 1):
        label = header
        while not label or label in seen:
            label = f"{label} (column {position})".strip()
        seen[label] = None
    return list(seen)


def find_column(header: str, headers: list[str]) -> int | None:
    """By its label, however that is spaced or punctuated, or else by its place, as in `column 3`."""
    names, text = labels(headers), squash(header)
    if header in names:
        return names.index(header)
    alike = [position for position, name in enumerate(names) if squash(name) == text != ""]
    alike = alike or [position for position in range(len(names)) if text == f"column{position + 1}"]
    return alike[0] if len(alike) == 1 else None


def missing_fields(
    fields: Iterable[str], defaults: Mapping[str, Any], catalogue_target: CatalogueTarget | None
) -> list[Fault]:
    """What every row would lack, given columns for these fields."""
    fields = list(fields)
    if HISTORY[0] in fields:
        fields += [DEMAND[0], DEMAND_STD[0]]
    given = {field: 1.0 for field in [*fields, *defaults] if field not in CURRENT}
    possible = [defaults.get("distribution", 0.0)]
    if "distribution" in fields:
        possible += map(float, range(len(FIELDS["distribution"].choices)))
    lacks = (
        [fault for _, fault in Resolved(given | {"distribution": kind}).faults if fault.code == "required"]
        for kind in possible
    )
    for_target = None if "unit_cost" in given else unit_cost_fault(catalogue_target)
    return min(lacks, key=len) + ([for_target] if for_target else [])


def candidate_columns(headers: list[str], options: Options) -> dict[str, list[int]]:
    """For each field, the columns with the best claim to it."""
    return ColumnMap(headers, options).candidates


class ColumnMap:
    """`supplied` names the fields that come from elsewhere. `needs.py` says whether the map will do."""

    def __init__(self, headers: list[str], options: Options, supplied: Sequence[str] = (), kind: str = "text") -> None:
        self.headers, self.options, self.supplied = list(headers), options, supplied
        self.erp = exporter(headers)
        self._of_erp = find_listed(self.erp.columns, headers) if self.erp else {}
        self.unknown: list[tuple[str, str]] = []  # a parameter, and the header in it that the file lacks
        self.passed_over: dict[int, str] = {}  # a recognised column that is not used, and why
        self.price: int | None = None  # a unit price that a cost has displaced

        named = {field: self._find(f"column.{field}", header) for field, header in options.columns.items() if header}
        core, added = self._claims({position for position in named.values() if position is not None})
        core |= {field: [position] for field, position in named.items() if position is not None}
        if kind == "json" and HISTORY[0] in headers and not supplied:
            core |= {name: [headers.index(name)] for name in HISTORY if name in headers}
        self.keep = self._kept()
        is_whole = not missing_fields([*core, *supplied], options.defaults, options.catalogue_target)
        added = self._admitted(core, added, is_whole)
        self.candidates = dict(sorted((core | added).items(), key=lambda entry: entry[1]))
        self.columns = {field: positions[0] for field, positions in self.candidates.items()}
        self.optional = [field for field in added if is_whole or field in CURRENT]

    @property
    def description(self) -> int | None:
        free = [at for at in range(len(self.headers)) if at not in self.columns.values()]
        # The core vocabulary takes Stock for an item, but beside an id it is the quantity on hand.
        free = [at for at in free if squash(self.headers[at]) != "stock"]
        found = (at for pattern in DESCRIPTION for at in free if says(self.headers[at], pattern))
        return self._of_erp.get("description", next(found, None))

    @property
    def erp_ids(self) -> dict[str, int]:
        if self.erp is None:
            return {}
        has_rules = not self._of_erp.keys().isdisjoint(CURRENT)
        return find_listed(self.erp.ids | (self.erp.rule_ids if has_rules else {}), self.headers)

    @property
    def conversions(self) -> dict[str, Conversion]:
        of_erp = self.erp.conversions if self.erp else {}
        found = {field: how for field, how in of_erp.items() if self._of_erp.get(field, -1) == self.columns.get(field)}
        if "holding_cost" in self.columns:
            read = readings(self.headers[self.columns["holding_cost"]])
            if periods := [period for period in _PERIODS for ideas in read if {period, "holding"} <= ideas]:
                found["holding_cost"] = periods[0]
        return found

    def _find(self, parameter: str, header: str) -> int | None:
        position = find_column(header, self.headers)
        if position is None:
            self.unknown.append((parameter, header))
        return position

    def _kept(self) -> list[int]:
        found: list[int | None] = []
        for listed in self.options.keep:
            # A header may itself hold a comma.
            headers = [listed] if listed in labels(self.headers) else filter(None, map(str.strip, listed.split(",")))
            found += [self._find("keep", header) for header in headers]
        return [position for position in dict.fromkeys(found) if position is not None]

    def _claims(self, taken: set[int]) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        """The best columns for each field, by the core vocabulary and by the added one."""
        of_erp = {at: Match(field, 0, added=True) for field, at in self._of_erp.items() if field in FIELDS}
        beside_a_price = any(says(header, PRICE, *SELLING_PRICE) for header in self.headers)
        claims: dict[tuple[bool, str], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for position, header in enumerate(self.headers):
            match = match_header(header) or of_erp.get(position) or recognise(header)
            if not match and beside_a_price and says(header, BARE_COST):
                match = Match("unit_cost", PRICE_RANK - 1, added=True)
            if match and match.field not in self.options.columns and position not in taken:
                claims[match.added, match.field][-1 if header == match.field else match.rank].append(position)
        best = [(added, field, by_rank[min(by_rank)]) for (added, field), by_rank in claims.items()]
        return {field: at for added, field, at in best if not added}, {field: at for added, field, at in best if added}

    def _admitted(self, core: dict[str, list[int]], added: dict[str, list[int]], whole: bool) -> dict[str, list[int]]:
        admitted = {}
        for field, positions in added.items():
            rivals = {field}.union(*(group for group in _ALTERNATIVES if field in group))
            if self._displaces(field, positions, core):
                self.price = core[field][0] if field == "unit_cost" else self.price
            elif not rivals.isdisjoint(core):
                continue
            elif len(positions) > 1 and field not in _IDS and (whole or field in CURRENT):
                self.passed_over |= dict.fromkeys(positions, f"several columns could be {field}")
                continue
            elif whole and field not in _IDS + CURRENT and "method" in {*core, *self.options.defaults}:
                self.passed_over[positions[0]] = "the method that was asked for may not take it"
                continue
            admitted[field] = positions
        for field, other in (CURRENT, CURRENT[::-1]):
            if field in admitted and other not in {*core, *admitted, *self.options.defaults}:
                self.passed_over[admitted.pop(field)[0]] = f"today's policy needs {other} as well"
        return admitted

    def _displaces(self, field: str, positions: list[int], core: dict[str, list[int]]) -> bool:
        """A cost displaces a price, and an ERP's code for the item displaces the id of its record."""
        if field not in core or field in self.options.columns or len(positions) > 1:
            return False
        old, new = self.headers[core[field][0]], self.headers[positions[0]]
        if field == "unit_cost":
            return says(old, PRICE) and not says(new, PRICE)
        return field == "sku" and self.erp is not None and squash(old) == "id"
