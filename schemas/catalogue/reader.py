"""From an uploaded file to a guide and chunks of cells."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, Any

import polars as pl

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.schemas.catalogue.conventions import Conventions
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.catalogue.mapping import candidate_columns, doubts, header_score, labels, map_columns
from orderpoint.schemas.catalogue.options import Options
from orderpoint.schemas.fields import STOCKOUT_COST, TARGET
from orderpoint.schemas.settings import Settings
from orderpoint.schemas.tables.cells import FAULT, positions
from orderpoint.schemas.tables.formats import open_table
from orderpoint.schemas.tables.overlap import map_ahead
from orderpoint.schemas.tables.refusals import no_rows, too_large
from orderpoint.schemas.tables.stored_frames import pack
from orderpoint.schemas.tables.table import Table

# Rows with these fields take the general search, so their chunks are smaller: single items wait behind one.
_SLOW_FIELDS = {
    *TARGET[1:],
    *STOCKOUT_COST[2:],
    "cost_model",
    "min_order_quantity",
    "max_order_quantity",
    "order_multiple",
}
_SLOW_SHARE = 8
_CHUNK_BYTES = 1 << 23
_TOTAL = re.compile(r"\W*(grand |sub)?(totals?|sum)\W*", re.IGNORECASE)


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
    with tempfile.TemporaryFile() as spool:
        with ExitStack() as cleanup:
            table = open_table(file, options, settings.max_upload_bytes, cleanup, header_score(options))
            if table.headers:
                map_columns(table.headers, options)  # a missing column is refused before any row is read
            conventions = Conventions(table, options.decimal)
            first_rows, sizes = [1], []
            chunks = _chunks(table, options, conventions, settings)
            for rows, packed in map_ahead(lambda chunk: (len(chunk), pack(chunk)), chunks):
                first_rows.append(first_rows[-1] + rows)
                sizes.append(spool.write(packed))
        if not sizes:
            raise no_rows()

        columns, keep = map_columns(table.headers, options)
        decimals, scales = conventions.decimals(columns), conventions.scales(columns)
        delimiter = ";" if conventions.needs_semicolons(decimals) else ","
        names = labels(table.headers)
        guide = ReadingGuide(
            table.kind, names, columns, keep, options.defaults, decimals, scales, first_rows, delimiter
        )
        description = _describe(table, guide)
        del table, conventions  # a workbook is large, and storing the chunks takes a while
        yield Catalogue(guide, description, sizes, spool)


def _chunks(table: Table, options: Options, conventions: Conventions, settings: Settings) -> Iterator[pl.DataFrame]:
    waiting, rows = pl.DataFrame(), 0
    for frame in table.frames():
        rows += len(frame)
        if rows > settings.max_rows:
            raise too_large(f"{settings.max_rows:,} rows")
        columns = {field: at[0] for field, at in candidate_columns(table.headers, options).items()}
        conventions.observe(frame, columns)
        waiting = pl.concat([waiting, frame], how="diagonal")
        size = max(settings.chunk_rows // (_SLOW_SHARE if _is_slow(frame, columns, options) else 1), 1)
        size = min(
            size,
            max(_CHUNK_BYTES * len(frame) // (int(frame.select(map(str, positions(frame))).estimated_size()) + 1), 100),
        )
        while len(waiting) > size:
            yield waiting[:size]
            waiting = waiting[size:]
    if len(waiting):
        yield _with_total_marked(waiting) if rows > 1 else waiting


def _is_slow(frame: pl.DataFrame, columns: dict[str, int], options: Options) -> bool:
    given = {field for field, at in columns.items() if str(at) in frame} | options.defaults.keys()
    costs = given & set(STOCKOUT_COST)
    if given & _SLOW_FIELDS or (costs and TARGET[0] in given):
        return True
    if options.defaults.get("distribution", 0) >= list(DISTRIBUTIONS).index("gamma"):
        return True
    named = frame.get_column(str(columns.get("distribution")), default=None)
    return named is not None and bool(named.str.contains("(?i)gam|poi|neg").any())


def _with_total_marked(chunk: pl.DataFrame) -> pl.DataFrame:
    """A spreadsheet's last row often adds up the others, and would get a policy of its own."""
    last = (chunk[str(position)][-1] for position in positions(chunk))
    label = next((cell for cell in last if cell and cell.strip()), "")
    if not _TOTAL.fullmatch(label):
        return chunk
    message = "The last row looks like a total. If it is an item, move it up."
    return chunk.with_columns(chunk[FAULT].clone().scatter(len(chunk) - 1, message))


def _describe(table: Table, guide: ReadingGuide) -> dict[str, Any]:
    used = [*guide.columns.values(), *guide.keep]
    warnings = [
        *table.warnings.items(),
        *(("column_not_used", doubt) for doubt in doubts(table.headers, used)),
    ]
    return {
        "columns": {
            "mapped": {field: guide.labels[position] for field, position in guide.columns.items()},
            "kept": [guide.labels[position] for position in guide.keep],
            "ignored": [label for position, label in enumerate(guide.labels) if position not in used],
        },
        "warnings": [{"code": code, "message": message} for code, message in warnings],
    }
