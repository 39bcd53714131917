"""Parquet, a slice of rows at a time."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from orderpoint.schemas.tables.cells import Cells, CellType, frame_of, number_texts, without_blank_rows
from orderpoint.schemas.tables.refusals import too_large, unreadable
from orderpoint.schemas.tables.source import Source
from orderpoint.schemas.tables.table import Table

_CELLS_AT_ONCE = 2_000_000


def open_parquet(source: Source) -> Table | None:
    return ParquetTable(source) if source.starts_with(b"PAR1") else None


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, ValueError, OverflowError) as error:
        cause = str(error).partition("\n")[0][:200]
        raise unreadable(f"The Parquet file is damaged or cut short ({cause}). Save it again.") from None


class ParquetTable(Table):
    kind = "parquet"

    def __init__(self, source: Source) -> None:
        super().__init__(source.max_columns, source.score)
        self._max_bytes = source.max_bytes
        with _refusing_damage():
            self._scan = pl.scan_parquet(source.file.read())
            self.set_headers(self._scan.collect_schema().names())

    def frames(self) -> Iterator[pl.DataFrame]:
        first, size, step = 0, 0, max(_CELLS_AT_ONCE // max(len(self.headers), 1), 1)
        while True:
            with _refusing_damage():
                rows = self._scan.slice(first, step).collect()
                columns = [_cells(column) for column in rows.iter_columns()]
            if rows.is_empty():
                return
            # As much as a CSV of the same cells would take.
            size += sum(int(cells.text.str.len_bytes().cast(pl.Int64).sum()) + len(cells) for cells in columns)
            if size > self._max_bytes:
                raise too_large(f"{self._max_bytes:,} bytes once unpacked")
            lines = pl.int_range(first + 1, first + len(rows) + 1, dtype=pl.UInt32, eager=True)
            yield without_blank_rows(frame_of(columns, lines))
            first += len(rows)


def _cells(column: pl.Series) -> Cells:
    kind, dtype = CellType.TEXT, column.dtype
    if dtype.is_numeric():
        kind, text = CellType.NUMBER, column.cast(pl.String)
        if dtype.is_float():
            # By way of its text, so that a 32-bit 0.95 is 0.95.
            text = pl.select(number_texts(pl.lit(text.cast(pl.Float64)))).to_series()
    elif dtype == pl.Boolean:
        kind, text = CellType.FLAG, column.cast(pl.String).str.to_uppercase()
    elif dtype in (pl.Date, pl.Datetime):
        written = column.dt.to_string("%Y-%m-%d" if dtype == pl.Date else "%Y-%m-%d %H:%M:%S")
        kind, text = CellType.DATE, written.str.strip_suffix(" 00:00:00")
    elif dtype == pl.Duration:
        text = column.dt.to_string("iso")
    elif dtype == pl.Binary:
        text = pl.Series([None if cell is None else cell.decode(errors="replace") for cell in column], dtype=pl.String)
    elif dtype.is_nested():
        cells = [None if cell is None else json.dumps(cell, default=str) for cell in column.to_list()]
        text = pl.Series(cells, dtype=pl.String)
    else:
        text = column.cast(pl.String)
    return Cells(text, pl.repeat(kind.value, len(text), dtype=pl.UInt8, eager=True) if kind else None)
