"""Unpacks a table that was sent inside gzip or a ZIP archive."""

import gzip
import shutil
import tempfile
import zlib
from dataclasses import replace
from pathlib import PurePosixPath
from typing import IO

from orderpoint.messages.message import say
from orderpoint.tables.readers.archive import Archive, refusing_damage
from orderpoint.tables.refusals import FileRefusedError, too_large, unreadable
from orderpoint.tables.source import Source

GZIP = b"\x1f\x8b"
_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".json", ".ndjson", ".jsonl", ".parquet"}
# A ZIP archive with one of these members is itself a workbook or another document, and is not unpacked.
_DOCUMENT_MEMBERS = ("[Content_Types].xml", "mimetype", "xl/workbook.xml")


def unpacked(source: Source) -> Source:
    """Return the source with its file unpacked, or as it is if it is not compressed. Raises FileRefusedError."""
    source = _gunzipped(source)
    if source.archive is None or any(name in source.archive for name in _DOCUMENT_MEMBERS):
        return source
    file = _temporary_file(source)
    with refusing_damage(), source.archive.open(_only_table(source.archive)) as member:
        shutil.copyfileobj(member, file)
    return _gunzipped(replace(source, file=file))


def _temporary_file(source: Source) -> IO[bytes]:
    return source.cleanup.enter_context(tempfile.TemporaryFile())


def _only_table(archive: Archive) -> str:
    """Return the name of the one member that is a table, or refuse the archive."""
    # macOS adds a hidden file for each real one.
    names = [name for name in archive.names if not PurePosixPath(name).name.startswith(".")]
    tables = [name for name in names if _TABLE_SUFFIXES.intersection(PurePosixPath(name.lower()).suffixes)] or names
    if len(tables) != 1:
        first = [name[:80] for name in tables[:5]]
        detail = say("zip_has_several_tables", count=len(tables), names=first) if tables else say("zip_is_empty")
        raise FileRefusedError("unsupported_media_type", detail)
    return tables[0]


def _gunzipped(source: Source) -> Source:
    if not source.starts_with(GZIP):
        return source
    file = _temporary_file(source)
    try:
        with gzip.GzipFile(fileobj=source.file, mode="rb") as stream:
            while block := stream.read(1 << 20):
                if file.tell() + len(block) > source.max_bytes:
                    raise too_large(say("limit_on_unpacked_bytes", limit=source.max_bytes))
                file.write(block)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise unreadable(say("gzip_damaged", cause=str(error))) from None
    return replace(source, file=file)
