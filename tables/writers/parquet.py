"""Writes a table as Parquet. The file's index comes at its end, so the chunks are collected on disk first."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from orderpoint.tables.writers.columns import Dialect, Sheet

_BLOCK = 1 << 20


def write_parquet(sheet: Sheet, _: Dialect) -> Iterator[bytes]:
    """Yield the table as the blocks of a Parquet file."""
    with tempfile.TemporaryDirectory() as folder:
        parts, whole = [], Path(folder, "whole")
        for number, rows in enumerate(sheet.frames):
            parts.append(Path(folder, str(number)))
            with_headers(sheet, rows).write_parquet(parts[-1], compression="lz4")
        pl.concat([pl.scan_parquet(part, glob=False) for part in parts], how="vertical_relaxed").sink_parquet(whole)
        with whole.open("rb") as file:
            while block := file.read(_BLOCK):
                yield block


def with_headers(sheet: Sheet, rows: pl.DataFrame) -> pl.DataFrame:
    """Return some of a sheet's rows with its headers as the names of the columns.

    Names must be unique, and a user's column may be named as one of ours is, so a repeated header gains underscores.
    """
    columns: dict[str, pl.Series] = {}
    for column in sheet.columns:
        header = column.header
        while header in columns:
            header += "_"
        columns[header] = rows[column.name]
    return pl.DataFrame(columns)
