"""Chunks as they are stored: Parquet, which later versions of any reader will still open."""

import io

import polars as pl


def pack(frame: pl.DataFrame) -> bytes:
    packed = io.BytesIO()
    frame.rechunk().write_parquet(packed, compression="zstd", compression_level=1, statistics=False)
    return packed.getvalue()


def unpack(packed: bytes) -> pl.DataFrame:
    return pl.read_parquet(packed)
