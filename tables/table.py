"""What every file format is read into: headers, and frames of cells."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import polars as pl

from orderpoint.tables.cells import PADDING
from orderpoint.tables.refusals import too_large
from orderpoint.tables.source import HeaderScore, Source

MAX_COLUMNS = 1000
# The header may follow this many rows of titles and notes.
HEADER_SEARCH_ROWS = 50


class Table(ABC):
    kind: str  # "text", "workbook", "parquet" or "json"
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __init__(self, max_columns: int = MAX_COLUMNS, score: HeaderScore = lambda _: 0) -> None:
        self.max_columns, self._score = max_columns, score
        self.headers: list[str] = []  # in JSON, the list grows as new names turn up
        self.above: Sequence[Sequence[str | None]] = []  # the rows above the header
        self.warnings: dict[str, str] = {}

    @abstractmethod
    def frames(self) -> Iterator[pl.DataFrame]:
        """The rows that are not blank, as `cells.py` lays them out. They can be read once."""

    def set_headers(self, cells: Sequence[str | None], over: Sequence[str | None] = ()) -> None:
        """`over` is the row right above, which completes a header that is not known without it."""
        if len(cells) > self.max_columns:
            raise too_large(f"{self.max_columns:,} columns")
        self.headers = [(cell or "").strip(PADDING)[:1000] for cell in cells]
        if sum(map(bool, over)) < 2:  # a title
            return
        for at, (header, group) in enumerate(zip(self.headers, over, strict=False)):
            if group and group.strip(PADDING) and not (header and self._score([header])):
                both = f"{group.strip(PADDING)} {header}".strip()[:1000]
                self.headers[at] = both if self._score([both]) else header

    def set_encoding(self, source: Source) -> None:
        self.encoding, guessed = source.encoding
        if guessed:
            self.warnings["encoding_guessed"] = (
                f"The file is not UTF-8, and was read as {self.encoding}. If any text looks wrong, send encoding."
            )


def find_header(rows: Sequence[Sequence[str | None]], known: HeaderScore) -> tuple[int, tuple[int, int]]:
    """The position of the header row, and its score: the headers that the caller knows, then its filled cells."""

    def score(row: Sequence[str | None]) -> tuple[int, int]:
        cells = [cell for cell in row[:MAX_COLUMNS] if cell and cell.strip(PADDING)]
        return (known(cells) if len(cells) > 1 or len(row) == 1 else 0), len(cells)

    scores = [score(row) for row in rows]
    most = max(scores, default=(0, 0))
    if not most[0]:
        # Nothing is recognised, so take the first row that is at least half as wide as the widest.
        return next((at for at, (_, width) in enumerate(scores) if 2 * width > most[1]), 0), most
    return scores.index(most), most
