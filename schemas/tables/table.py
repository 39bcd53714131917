"""What every file format is read into: headers, and frames of cells as text."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import polars as pl

from orderpoint.schemas.catalogue.headers import match_header, squash
from orderpoint.schemas.catalogue.options import Options
from orderpoint.schemas.tables.numbers import NATIVE, PADDING
from orderpoint.schemas.tables.refusals import too_large

MAX_COLUMNS = 1000
# The header may follow this many rows of titles and notes.
HEADER_SEARCH_ROWS = 50
# The column that says why a row could not be split into cells. The others are named by position.
FAULT = "fault"


class Table(ABC):
    kind: str  # "text", "workbook" or "json"
    delimiter: str | None = None

    def __init__(self) -> None:
        self.headers: list[str] = []  # in JSON, the list grows as new names turn up
        self.warnings: dict[str, str] = {}

    @abstractmethod
    def frames(self) -> Iterator[pl.DataFrame]: ...

    def set_headers(self, cells: Sequence[str | None]) -> None:
        if len(cells) > MAX_COLUMNS:
            raise too_large(f"{MAX_COLUMNS:,} columns")
        self.headers = [(cell or "").strip(PADDING + NATIVE)[:1000] for cell in cells]


def frame_of(rows: Sequence[Sequence[str | None]], faults: Sequence[str | None] | None = None) -> pl.DataFrame:
    """From rows of equal length."""
    columns = {
        str(position): pl.Series(cells, dtype=pl.String) for position, cells in enumerate(zip(*rows, strict=True))
    }
    return pl.DataFrame(columns | {FAULT: pl.Series(faults or [None] * len(rows), dtype=pl.String)})


def without_blank_rows(frame: pl.DataFrame) -> pl.DataFrame:
    blank = pl.Series([True]).new_from_index(0, len(frame))
    for column in frame.iter_columns():
        blank &= column.str.strip_chars(PADDING).fill_null("") == ""
        if not blank.any():
            return frame
    return frame.filter(~blank)


def find_header(rows: Sequence[Sequence[str | None]], options: Options) -> tuple[int, tuple[int, int]]:
    """The position of the header row, and its score: the fields that it names, then its filled cells."""
    named = {squash(header) for header in options.columns.values()} - {""}

    def score(row: Sequence[str | None]) -> tuple[int, int]:
        cells = [cell for cell in row[:MAX_COLUMNS] if cell and cell.strip(PADDING)]
        words = {cell for cell in cells if any(map(str.isalpha, cell[:40])) or squash(cell) in named}
        fields = sum(squash(cell) in named or match_header(cell) is not None for cell in words)
        return (fields if len(cells) > 1 or len(row) == 1 else 0), len(cells)

    scores = [score(row) for row in rows]
    most = max(scores, default=(0, 0))
    if not most[0]:
        # Nothing is recognised, so take the first row that is at least half as wide as the widest.
        return next((at for at, (_, width) in enumerate(scores) if 2 * width > most[1]), 0), most
    return scores.index(most), most
