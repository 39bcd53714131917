"""Which format a file has, judged by its bytes: senders' content types are too often wrong."""

import re
from collections.abc import Callable
from contextlib import ExitStack
from typing import IO

from orderpoint.tables.compressed import GZIP, unpacked
from orderpoint.tables.readers.archive import SIGNATURE
from orderpoint.tables.readers.delimited import DelimitedTable
from orderpoint.tables.readers.json_records import open_json
from orderpoint.tables.readers.ods import open_ods
from orderpoint.tables.readers.parquet import open_parquet
from orderpoint.tables.readers.xls import open_xls
from orderpoint.tables.readers.xlsb import open_xlsb
from orderpoint.tables.readers.xlsx import open_xlsx
from orderpoint.tables.refusals import no_rows, unsupported
from orderpoint.tables.source import HeaderScore, Source, TableOptions
from orderpoint.tables.table import MAX_COLUMNS, Table

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    SIGNATURE: "a ZIP archive inside another, or a document that is not a spreadsheet",
    GZIP: "gzipped twice",
}


def _refuse_other_formats(source: Source) -> None:
    for signature, what in _OTHER_FORMATS.items():
        if source.starts_with(signature):
            raise unsupported(what)
    if not source.first_text:
        raise no_rows()
    if re.match(r"<(\?xml|!doctype|html|table)", source.first_text, re.IGNORECASE):
        raise unsupported("HTML or XML, whatever its name says")


# Each gives None for a file that is not its own. Binary formats come first, and what is left is delimited text.
_READERS: list[Callable[[Source], Table | None]] = [
    open_xlsx,
    open_xlsb,
    open_xls,
    open_ods,
    open_parquet,
    _refuse_other_formats,
    open_json,
]


def open_table(
    file: IO[bytes],
    options: TableOptions,
    max_bytes: int,
    cleanup: ExitStack,
    score: HeaderScore,
    max_columns: int = MAX_COLUMNS,
) -> Table:
    """Raises FileRefusedError, as reading the table's frames may."""
    source = unpacked(Source(file, options, max_bytes, cleanup, score, max_columns))
    for reader in _READERS:
        if table := reader(source):
            return table
    return DelimitedTable(source)
