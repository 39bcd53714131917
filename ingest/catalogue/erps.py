"""Whose export a file is, and what that ERP's columns mean."""

from dataclasses import dataclass, field

import polars as pl

from orderpoint.ingest.columns.conversions import Conversion
from orderpoint.ingest.columns.headers import squash
from orderpoint.ingest.vocabulary import load
from orderpoint.tables.cells import Cells, is_blank


@dataclass(frozen=True)
class Erp:
    """vocabulary/erps.toml explains the members."""

    key: str
    name: str
    signs: list[list[str]]
    anywhere: dict[str, list[str]] = field(default_factory=dict)
    columns: dict[str, list[str]] = field(default_factory=dict)
    conversions: dict[str, Conversion] = field(default_factory=dict)
    ids: dict[str, list[str]] = field(default_factory=dict)
    rule_ids: dict[str, list[str]] = field(default_factory=dict)
    item_fields: list[str] = field(default_factory=list)


ERPS = [Erp(key, **members) for key, members in load("erps.toml").items()]


def exporter(headers: list[str]) -> Erp | None:
    found = set(map(squash, headers))

    def signs_shown(erp: Erp) -> int:
        return sum(len(sign) for sign in erp.signs if found.issuperset(map(squash, sign)))

    return likeliest if signs_shown(likeliest := max(ERPS, key=signs_shown)) else None


def find_listed(listed: dict[str, list[str]], headers: list[str]) -> dict[str, int]:
    """For each name, the position of the first of its headers that the file has."""
    places = {squash(header): position for position, header in reversed(list(enumerate(headers)))}
    found = {name: [places[text] for text in map(squash, names) if text in places] for name, names in listed.items()}
    return {name: positions[0] for name, positions in found.items() if positions}


class LaterRows:
    """Fills in what an item's second and later locations leave blank, as in ERPNext's export."""

    def __init__(self, sku: int, location: int, shared: set[int]) -> None:
        self._sku, self._location, self._shared = sku, location, shared
        self._before = pl.DataFrame()

    def filled(self, frame: pl.DataFrame) -> pl.DataFrame:
        rows = pl.concat([self._before, frame], how="diagonal")
        later = is_blank(Cells.of(rows, self._sku).text) & ~is_blank(Cells.of(rows, self._location).text)
        own = pl.int_range(len(rows), eager=True)
        first = own.set(later, None).forward_fill()
        for position in self._shared:
            cells = Cells.of(rows, position)
            source = first.zip_with(is_blank(cells.text), own)
            rows = rows.with_columns(part.gather(source) for part in cells.columns(position).values())
        rows, self._before = rows[len(self._before) :], rows[-1:]
        return rows
