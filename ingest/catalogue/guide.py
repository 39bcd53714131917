"""How to read a batch's cells. Decided once for the whole file, and stored with the job."""

from dataclasses import asdict, dataclass, field
from typing import Any, Self

import orjson

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.ingest.columns.conversions import Conversion
from orderpoint.ingest.columns.field_values import Scale


@dataclass(frozen=True)
class ReadingGuide:
    """A stored format: a new field needs a default."""

    kind: str  # as Table.kind
    labels: list[str]  # one for each column
    columns: dict[str, int]  # field: position
    keep: list[int]
    defaults: dict[str, Any]
    decimals: dict[str, str | None]
    scales: dict[str, Scale]
    first_rows: list[int]  # the number of each chunk's first row, and then the number after the last
    errors_delimiter: str
    catalogue_target: CatalogueTarget | None = None
    # How the sender's file was written, where it shows.
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    description: int | None = None  # the position of the column that describes the item
    erp: str | None = None  # whose export the file is
    erp_ids: dict[str, int] = field(default_factory=dict)  # a column of that ERP's import: its position here
    optional: list[str] = field(default_factory=list)  # fields whose cells are dropped where they would fail a row
    price: int | None = None  # the position of a unit price, which stands in for a unit cost that is dropped
    conversions: dict[str, Conversion] = field(default_factory=dict)  # by field

    def dumps(self) -> bytes:
        return orjson.dumps(asdict(self))

    @classmethod
    def loads(cls, stored: bytes) -> Self:
        members = orjson.loads(stored)
        target = members.pop("catalogue_target", None) or members.pop("aim", None)  # its name in format 2
        return cls(**members, catalogue_target=target and CatalogueTarget(**target))

    @property
    def rows(self) -> int:
        return self.first_rows[-1] - 1

    @property
    def chunks(self) -> int:
        return len(self.first_rows) - 1

    @property
    def has_current(self) -> bool:
        return "current_order_quantity" in self.columns or "current_order_quantity" in self.defaults
