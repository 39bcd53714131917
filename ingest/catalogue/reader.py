"""From an uploaded file to a guide and chunks of cells."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, Any

import polars as pl

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.options import Options
from orderpoint.ingest.catalogue.scan import Survey
from orderpoint.ingest.catalogue.stray_rows import with_last_total_marked
from orderpoint.ingest.columns.mapping import header_score
from orderpoint.settings.environment import Settings
from orderpoint.tables.formats import open_table
from orderpoint.tables.overlap import map_ahead
from orderpoint.tables.refusals import no_rows, too_large
from orderpoint.tables.stored_frames import pack
from orderpoint.tables.table import Table

_CHUNK_BYTES = 1 << 23
_HISTORIES_A_CHUNK = 20  # each takes a forecast of its own


@dataclass
class Catalogue:
    guide: ReadingGuide
    description: dict[str, Any]  # the job's `columns` and `warnings`
    sizes: list[int]
    _spool: IO[bytes]

    def chunks(self) -> Iterator[bytes]:
        self._spool.seek(0)
        return (self._spool.read(size) for size in self.sizes)


@contextmanager
def read_catalogue(file: IO[bytes], options: Options, settings: Settings) -> Iterator[Catalogue]:
    """Reads and checks the whole file before anything is stored. Raises FileRefusedError."""
    with ExitStack() as cleanup:
        table = open_table(file, options, settings.max_upload_bytes, cleanup, header_score(options))
        with catalogue_of(table, options, settings) as catalogue:
            yield catalogue


@contextmanager
def catalogue_of(
    table: Table, options: Options, settings: Settings, supplied: Sequence[str] = ()
) -> Iterator[Catalogue]:
    """`supplied` names the fields that a forecast will give."""
    with tempfile.TemporaryFile() as spool:
        survey = Survey(table, options, supplied)
        first_rows, sizes = [1], []
        chunks = (
            part
            for chunk in in_chunks(survey.frames(), settings)
            for part in chunk.iter_slices(_HISTORIES_A_CHUNK if survey.has_histories else len(chunk))
        )
        for rows, packed in map_ahead(lambda chunk: (len(chunk), pack(chunk)), chunks):
            first_rows.append(first_rows[-1] + rows)
            sizes.append(spool.write(packed))
        if not sizes:
            raise no_rows()
        yield Catalogue(*survey.guide(first_rows), sizes, spool)


def in_chunks(frames: Iterable[pl.DataFrame], settings: Settings) -> Iterator[pl.DataFrame]:
    """The first chunks are small, so that a small catalogue too is shared among the workers."""
    waiting, rows = pl.DataFrame(), 0
    for frame in frames:
        rows += len(frame)
        if rows > settings.max_rows:
            raise too_large(f"{settings.max_rows:,} rows")
        waiting = pl.concat([waiting, frame], how="diagonal")
        most = min(settings.chunk_rows, max(_CHUNK_BYTES * len(frame) // (int(frame.estimated_size()) + 1), 100))
        while len(waiting) > (size := min(most, max(settings.chunk_rows // 8, (rows - len(waiting)) // 4, 1))):
            yield waiting[:size]
            waiting = waiting[size:]
    if len(waiting):
        yield with_last_total_marked(waiting) if rows > 1 else waiting
