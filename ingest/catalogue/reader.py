"""Reads the file of a batch into chunks of cells, and a guide to reading those."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, Any

import polars as pl

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.options import CatalogueOptions
from orderpoint.ingest.catalogue.scan import CatalogueScan
from orderpoint.ingest.catalogue.stray_rows import with_last_total_marked
from orderpoint.ingest.inputs.items import TABLE as ITEMS_TABLE
from orderpoint.ingest.reader import open_input, within_row_limit
from orderpoint.settings.environment import Settings
from orderpoint.tables.read_ahead import map_ahead
from orderpoint.tables.stored_frames import pack

_CHUNK_BYTES = 1 << 23
_HISTORIES_PER_CHUNK = 20  # few, because each row with its own history takes a forecast


@dataclass
class Catalogue:
    """A catalogue that has been checked as a whole, and cut into chunks of cells in a temporary file."""

    guide: ReadingGuide
    description: dict[str, Any]  # the job's `columns` and `warnings`
    sizes: list[int]  # of each chunk, in bytes
    _spool: IO[bytes]

    def chunks(self) -> Iterator[bytes]:
        """Return each chunk's frame of cells, packed for storing."""
        self._spool.seek(0)
        return (self._spool.read(size) for size in self.sizes)


@contextmanager
def read_catalogue(file: IO[bytes], options: CatalogueOptions, settings: Settings) -> Iterator[Catalogue]:
    """Read and check the whole of a catalogue, in any file format. Its chunks can be read inside the `with` block.

    Raises FileRefusedError if the file as a whole cannot be used. A bad cell fails only its row, and does so later.

    >>> from io import BytesIO
    >>> from orderpoint.ingest.catalogue.options import load_options
    >>> file = BytesIO(b"Part No;Weekly usage;Lead time (days);Colour\\nA-1;12,5;14;red\\n")
    >>> defaults = {"order_cost": "20", "holding_cost": "2", "distribution": "poisson", "target_fill_rate": "95%"}
    >>> with read_catalogue(file, load_options(list(defaults.items())), Settings()) as catalogue:
    ...     catalogue.guide.rows, catalogue.guide.decimal, catalogue.description["columns"]["mapped"]
    (1, ',', {'sku': 'Part No', 'weekly_demand': 'Weekly usage', 'lead_time_days': 'Lead time (days)'})
    """
    with ExitStack() as cleanup:
        scan = CatalogueScan(open_input(ITEMS_TABLE, file, options, settings, cleanup), options)
        chunks = (
            part
            for chunk in _in_chunks(within_row_limit(ITEMS_TABLE, scan.frames(), settings), settings)
            for part in chunk.iter_slices(_HISTORIES_PER_CHUNK if scan.has_histories else len(chunk))
        )
        spool, first_rows, sizes = cleanup.enter_context(tempfile.TemporaryFile()), [1], []
        for rows, packed in map_ahead(lambda chunk: (len(chunk), pack(chunk)), chunks):
            first_rows.append(first_rows[-1] + rows)
            sizes.append(spool.write(packed))
        yield Catalogue(*scan.finish(first_rows), sizes, spool)


def _in_chunks(frames: Iterable[pl.DataFrame], settings: Settings) -> Iterator[pl.DataFrame]:
    """Regroup the rows into chunks. The first are small, so that even a small catalogue is shared among the workers."""
    waiting, rows = pl.DataFrame(), 0
    for frame in frames:
        rows += len(frame)
        waiting = pl.concat([waiting, frame], how="diagonal")
        # A chunk has at most `chunk_rows` rows, and fewer if they are wide. Within that, it has a quarter as many rows
        # as all the chunks before it, but at least an eighth of `chunk_rows`.
        most = min(settings.chunk_rows, max(_CHUNK_BYTES * len(frame) // (int(frame.estimated_size()) + 1), 100))
        while len(waiting) > (size := min(most, max(settings.chunk_rows // 8, (rows - len(waiting)) // 4, 1))):
            yield waiting[:size]
            waiting = waiting[size:]
    if len(waiting):
        yield with_last_total_marked(waiting) if rows > 1 else waiting
