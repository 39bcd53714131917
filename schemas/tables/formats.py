"""Which format a file has, judged by its bytes: senders' content types are too often wrong."""

import gzip
import re
import tempfile
import zlib
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import IO

from orderpoint.schemas.tables.readers.delimited import DelimitedTable
from orderpoint.schemas.tables.readers.json_records import open_json
from orderpoint.schemas.tables.readers.xls import open_xls
from orderpoint.schemas.tables.readers.xlsx import open_xlsx
from orderpoint.schemas.tables.refusals import no_rows, too_large, unreadable, unsupported
from orderpoint.schemas.tables.source import HeaderScore, Source, TableOptions
from orderpoint.schemas.tables.table import MAX_COLUMNS, Table

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"PAR1": "Parquet",
    b"\x1f\x8b": "gzipped twice",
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
_READERS: list[Callable[[Source], Table | None]] = [open_xlsx, open_xls, _refuse_other_formats, open_json]


def open_table(
    file: IO[bytes],
    options: TableOptions,
    max_bytes: int,
    cleanup: ExitStack,
    score: HeaderScore,
    max_columns: int = MAX_COLUMNS,
) -> Table:
    """Raises FileRefusedError, as reading the table's frames may."""
    source = Source(file, options, max_bytes, cleanup, score, max_columns)
    if source.starts_with(b"\x1f\x8b"):
        source = replace(source, file=_gunzipped(file, cleanup.enter_context(tempfile.TemporaryFile()), max_bytes))  # noqa: SIM115
    for reader in _READERS:
        if table := reader(source):
            return table
    return DelimitedTable(source)


def _gunzipped(packed: IO[bytes], unpacked: IO[bytes], max_bytes: int) -> IO[bytes]:
    try:
        with gzip.GzipFile(fileobj=packed, mode="rb") as stream:
            while block := stream.read(1 << 20):
                if unpacked.tell() + len(block) > max_bytes:
                    raise too_large(f"{max_bytes:,} bytes once unpacked")
                unpacked.write(block)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise unreadable(f"The gzip data is damaged or cut short ({error}).") from None
    return unpacked
