"""Which format a file has, judged by its bytes: senders' content types are too often wrong."""

import gzip
import io
import re
import tempfile
import zlib
from contextlib import ExitStack
from typing import IO

from orderpoint.schemas.catalogue.options import Options
from orderpoint.schemas.tables.encodings import detect_encoding
from orderpoint.schemas.tables.readers.delimited import DelimitedTable
from orderpoint.schemas.tables.readers.json_records import RecordTable
from orderpoint.schemas.tables.readers.workbook import WorkbookTable
from orderpoint.schemas.tables.readers.xls import OldWorkbook
from orderpoint.schemas.tables.readers.xlsx import NewWorkbook
from orderpoint.schemas.tables.refusals import no_rows, too_large, unreadable, unsupported
from orderpoint.schemas.tables.table import Table

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"PAR1": "Parquet",
    b"\x1f\x8b": "gzipped twice",
}


def open_table(file: IO[bytes], options: Options, max_bytes: int, cleanup: ExitStack) -> Table:
    if _head(file).startswith(b"\x1f\x8b"):
        file = _gunzipped(file, cleanup.enter_context(tempfile.TemporaryFile()), max_bytes)  # noqa: SIM115
    head = _head(file)
    if head.startswith(b"PK\x03\x04"):
        return WorkbookTable(NewWorkbook(file, max_bytes), options)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return WorkbookTable(OldWorkbook(file), options)
    for signature, what in _OTHER_FORMATS.items():
        if head.startswith(signature):
            raise unsupported(what)

    encoding, guessed = detect_encoding(file, options.encoding)
    file.seek(0)
    start = file.read(65536).decode(encoding, "replace").lstrip("\ufeff \t\r\n")
    file.seek(0)
    if not start:
        raise no_rows()
    if re.match(r"<(\?xml|!doctype|html|table)", start, re.IGNORECASE):
        raise unsupported("HTML or XML, whatever its name says")
    if re.match(r'(?:(?:```|//|/\*|#).*\n\s*){1,20}(?:\[\s*)?\{\s*"', start):
        raise unreadable(f"The JSON comes after a comment or a code fence, {start.splitlines()[0][:40]}. Remove it.")
    # A header in the style of SQL, [sku],[order cost], is not JSON.
    is_json = start[0] == "{" or (start[0] == "[" and not re.match(r"\[[^\W\d][\w ]*\][,;\t|]", start))
    # A line break in a quoted cell is the user's text, so those of a CSV are not translated here.
    text = io.TextIOWrapper(file, encoding, newline=None if is_json else "")
    cleanup.callback(text.detach)
    table = RecordTable(text) if is_json else DelimitedTable(text, options)
    if guessed:
        table.warnings["encoding_guessed"] = (
            f"The file is not UTF-8, and was read as {encoding}. If any text looks wrong, send encoding."
        )
    return table


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(8)
    file.seek(0)
    return head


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
