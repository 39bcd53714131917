"""A column of millions of cells, held as its few distinct cells and a code for each line.

Whatever is worked out from a cell, such as its date or its number, is then worked out once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orderpoint.engine.numerics.arrays import Ints, Mask
from orderpoint.tables.cells import PADDING, Cells, format_column, type_column

# Sets a typed cell's text apart from its type and format, in one string.
_APART = "\x1f\ufffe"


def folded(texts: pl.Series) -> pl.Series:
    """As values are compared: without padding or case."""
    return texts.fill_null("").str.normalize("NFC").str.strip_chars(PADDING).str.to_lowercase()


@dataclass(frozen=True)
class Coded:
    codes: NDArray[Any]
    distinct: Cells  # an empty cell is ""

    @cached_property
    def words(self) -> pl.Series:
        return folded(self.distinct.text)

    @property
    def filled(self) -> Cells:
        """The distinct cells, with null for the empty one."""
        return self.distinct.with_text(self.distinct.text.replace("", None))

    def spread(self, values: pl.Series) -> NDArray[Any]:
        """For each line, from a value for each distinct cell."""
        return np.asarray(values.to_numpy()[self.codes])

    def matching(self, pattern: str) -> Mask:
        return self._where(self.words.str.contains(f"^(?:{pattern})$"))

    def among(self, words: list[str]) -> Mask:
        return self._where(self.words.is_in(words))

    def _where(self, chosen: pl.Series) -> Mask:
        return self.spread(chosen) if chosen.any() else np.zeros(self.codes.shape, dtype=bool)

    def blank(self) -> Mask:
        return self.among([""])

    def counts(self, lines: Mask) -> Ints:
        return np.bincount(self.codes[lines].ravel(), minlength=len(self.distinct))

    def tally(self, lines: Mask) -> pl.DataFrame:
        """The values on these lines, commonest first: each as a `word`, as its `text`, and its `lines`."""
        text = self.distinct.text.str.strip_chars(PADDING)
        values = pl.DataFrame({"word": self.words, "text": text, "lines": self.counts(lines)}).filter(
            pl.col("lines") > 0
        )
        values = values.group_by("word").agg(pl.col("text").min(), pl.col("lines").sum())
        return values.sort("lines", "word", descending=[True, False])

    def text_at(self, *place: int) -> str:
        return str(self.distinct.text[int(self.codes[place])])

    def take(self, lines: NDArray[Any]) -> Self:
        return type(self)(self.codes[lines], self.distinct)

    def cells(self) -> Cells:
        parts = (self.filled.text, self.distinct.types, self.distinct.formats)
        text, types, formats = (None if part is None else part.gather(self.codes) for part in parts)
        assert text is not None
        return Cells(text, types, formats)

    def replaced(self, lines: Mask, other: Self) -> Self:
        """With the other column's text on these lines."""
        texts = pl.concat([self.distinct.text, other.distinct.text])
        return type(self)(np.where(lines, other.codes.astype(np.uint32) + len(self.distinct), self.codes), Cells(texts))


class Codebook:
    """Gathers a column, a block of cells at a time."""

    def __init__(self) -> None:
        self._categories = pl.Categories.random()
        # Polars forgets its categories once no series uses them.
        self._keeper = pl.Series([""], dtype=pl.Categorical(self._categories))
        self._blocks: list[NDArray[Any]] = []

    def add(self, cells: Cells, columns: int | None = None) -> None:
        """With `columns`, the cells are those of so many columns, one after another."""
        if cells.text.null_count() == len(cells):
            codes = self._keeper.to_physical().to_numpy().astype(np.uint8).repeat(len(cells))
        else:
            codes = _as_one_string(cells).cast(self._keeper.dtype).to_physical().to_numpy()
        codes = codes.astype(np.min_scalar_type(codes.max(initial=0)), copy=False)
        self._blocks.append(codes if columns is None else codes.reshape(columns, -1).T)

    def finish(self) -> Coded:
        codes, self._blocks = np.concatenate(self._blocks), []
        texts = self._categories.to_series().fill_null("")
        if not texts.str.contains(_APART, literal=True).any():
            return Coded(codes, Cells(texts))
        text, types, formats = texts.str.split_exact(_APART, 2).struct.unnest().iter_columns()
        return Coded(codes, Cells(text, types.cast(pl.UInt8, strict=False), formats.replace("", None)))


def _as_one_string(cells: Cells) -> pl.Series:
    text = cells.text.fill_null("")
    if cells.types is None and cells.formats is None:
        return text
    others = [
        pl.lit("") if part is None else part.cast(pl.String).fill_null("") for part in (cells.types, cells.formats)
    ]
    return pl.select(pl.concat_str(text, *others, separator=_APART)).to_series()


def by_appearance(codes: NDArray[Any], size: int) -> tuple[Ints, NDArray[np.int32]]:
    """Where each code below `size` first appears, in order; and the codes, numbered afresh in that order."""
    if size > 4 * len(codes) + 1000:
        distinct, codes = np.unique(codes, return_inverse=True)
        size = len(distinct)
    firsts = np.full(size, len(codes), dtype=np.int32)
    np.minimum.at(firsts, codes, np.arange(len(codes), dtype=np.int32))
    firsts = np.sort(firsts[firsts < len(codes)])
    numbers = np.zeros(size, dtype=np.int32)
    numbers[codes[firsts]] = np.arange(len(firsts))
    return firsts.astype(np.int64), numbers[codes]


def stacked(frame: pl.DataFrame, positions: list[int]) -> Cells:
    """Several columns, one after another. There may be thousands, so the frame is searched only once."""
    columns = {column.name: column for column in frame.get_columns()}

    def stack(name_of: Callable[[str], str], kind: type[pl.DataType]) -> pl.Series | None:
        parts = [columns.get(name_of(str(position))) for position in positions]
        if all(part is None for part in parts):
            return None
        absent = pl.Series(dtype=kind).clear(len(frame))
        return pl.concat([absent if part is None else part for part in parts], rechunk=True)

    text = stack(str, pl.String)
    if text is None:
        return Cells(pl.Series(dtype=pl.String).clear(len(frame) * len(positions)))
    return Cells(text, stack(type_column, pl.UInt8), stack(format_column, pl.String))
