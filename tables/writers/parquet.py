"""Writes a table as Parquet. The file's index comes at its end, so the chunks are collected on disk first."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from orderpoint.tables.writers.columns import Dialect, Sheet

_BLOCK = 1 << 20


def write_parquet(sheet: Sheet, _: Dialect) -> Iterator[bytes]:
    """Yield the table as the blocks of a Parquet file."""
    headers = _distinct([column.header for column in sheet.columns])
    with tempfile.TemporaryDirectory() as folder:
        parts, whole = [], Path(folder, "whole")
        for number, rows in enumerate(sheet.frames):
            parts.append(Path(folder, str(number)))
            part = pl.DataFrame(
                {header: rows[column.name] for header, column in zip(headers, sheet.columns, strict=True)}
            )
            part.write_parquet(parts[-1], compression="lz4")
        pl.concat([pl.scan_parquet(part, glob=False) for part in parts], how="vertical_relaxed").sink_parquet(whole)
        with whole.open("rb") as file:
            while block := file.read(_BLOCK):
                yield block


def _distinct(headers: list[str]) -> list[str]:
    """Add underscores to repeated headers. Parquet needs unique names, and a user's column may be named as ours is."""
    names: dict[str, None] = {}
    for header in headers:
        while header in names:
            header += "_"
        names[header] = None
    return list(names)
