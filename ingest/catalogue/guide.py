"""How to read a catalogue's cells. This is decided once for the whole file, and stored with the job."""

from dataclasses import asdict, dataclass, field
from typing import Any, Self

import orjson

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.erps.erp import Conversion
from orderpoint.ingest.columns.field_values import Scale


@dataclass(frozen=True)
class ReadingGuide:
    """All that a worker needs in order to read any chunk of the file. A position counts the file's columns from 0.

    This is a stored format, so a new attribute needs a default.
    """

    kind: str  # the `Table.kind` of the file, such as "text" or "workbook"
    labels: list[str]  # the label of each column
    columns: dict[str, int]  # by field, the position of its column
    keep: list[int]  # the positions of the columns that are copied to the results
    defaults: dict[str, Any]  # by field, the value for rows that give none
    decimals: dict[str, str | None]  # by field, its column's decimal mark, or None if it mixes the two
    scales: dict[str, Scale]  # by field, how to read a rate or a service target that has no % sign
    first_rows: list[int]  # the number of each chunk's first row, from 1, and then the number after the last row
    errors_delimiter: str  # for the CSV of failed rows, so that it is read the same way if it is sent again
    catalogue_target: CatalogueTarget | None = None
    # How the sender's file was written, as far as that is known.
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    description: int | None = None  # the position of the column that describes the item
    erp: str | None = None  # the key of the ERP that exported the file
    erp_ids: dict[str, int] = field(default_factory=dict)  # by a column of that ERP's import, its position here
    optional: list[str] = field(default_factory=list)  # fields whose cells are ignored where they would fail a row
    price: int | None = None  # the position of a unit price, which stands in for a missing or ignored unit cost
    conversions: dict[str, Conversion] = field(default_factory=dict)  # by field

    def dumps(self) -> bytes:
        """Return the guide as it is stored."""
        return orjson.dumps(asdict(self))

    @classmethod
    def loads(cls, stored: bytes) -> Self:
        """Return the guide that this or an earlier release stored."""
        members = orjson.loads(stored)
        target = members.pop("catalogue_target", None) or members.pop("aim", None)  # its name in format 2
        return cls(**members, catalogue_target=target and CatalogueTarget(**target))

    @property
    def rows(self) -> int:
        """The number of rows in the file."""
        return self.first_rows[-1] - 1

    @property
    def chunks(self) -> int:
        """The number of chunks."""
        return len(self.first_rows) - 1

    @property
    def has_current(self) -> bool:
        """Whether the items' current Q and r are given, so that the new policy can be compared with them."""
        return "current_order_quantity" in self.columns or "current_order_quantity" in self.defaults
