"""Converts frames to bytes for storage. They are stored as Parquet, which later versions of Polars will still read."""

import io

import polars as pl


def pack(frame: pl.DataFrame) -> bytes:
    """Return the frame as compressed Parquet."""
    packed = io.BytesIO()
    frame.rechunk().write_parquet(packed, compression="zstd", compression_level=1, statistics=False)
    return packed.getvalue()


def unpack(packed: bytes) -> pl.DataFrame:
    """Return the frame that `pack` stored."""
    return pl.read_parquet(packed)
