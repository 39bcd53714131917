"""A job's rows, searched, sorted and cut into pages. Memory holds a few chunks, and the keys of a sort."""

import io
import tempfile
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from orderpoint.engine.warnings import BIT
from orderpoint.exports.chunk_rows import ChunkRows
from orderpoint.exports.fields import ResultFields
from orderpoint.exports.notices import as_text
from orderpoint.ingest.inputs.items import IDS
from orderpoint.messages.message import say
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import CELLS, GUIDE
from orderpoint.planning.stages import FinishedJob
from orderpoint.tables.read_ahead import map_ahead
from orderpoint.tables.writers.columns import Column

_SORTED_CHARACTERS = 100  # Text is sorted by only its first so many characters.
# A sorted download is put on disk in buckets of a few chunks each. More buckets would make the pieces too small.
_CHUNKS_IN_A_BUCKET, _MOST_BUCKETS = 2, 64


@dataclass(frozen=True)
class Selection:
    """Which rows are wanted, and in which order. An empty filter lets every row pass."""

    search: str = ""
    status: str = ""
    warning: str = ""
    sort: Column | None = None
    descending: bool = False

    @property
    def filters(self) -> bool:
        """Whether any filter is set."""
        return bool(self.search or self.status or self.warning)


EVERY_ROW, FAILED_ROWS = Selection(), Selection(status="error")


def contains_text(columns: Sequence[str], text: str) -> pl.Expr:
    """Return the test of whether any of these columns has the text in it, in upper or lower case."""
    pattern = "(?i)" + pl.escape_regex(text)
    return pl.any_horizontal(pl.lit(False), *(pl.col(name).str.contains(pattern) for name in columns))


class JobRows:
    """The rows of a batch or a plan. Rows are numbered from 1, and columns are named as in `fields.py`.

    `added_columns` are those that the job's kind adds. `unsolved` is the code and the message of the error for a row
    that the job did not reach.
    """

    def __init__(self, data: JobData, added_columns: Sequence[str], unsolved: tuple[str, str]) -> None:
        self._data, self.guide, self._unsolved = data, data[GUIDE], unsolved
        self.has_input = data.encoded(CELLS[0]) is not None  # format 1 did not keep it
        self.fields = ResultFields(self.guide, added_columns, has_input=self.has_input)

    @classmethod
    def of(cls, job: FinishedJob) -> Self:
        """Return the rows of a job that has ended."""
        error = job.document["error"]
        unsolved = (error["code"], say("failed_before_row")) if error else ("cancelled", say("cancelled_before_row"))
        return cls(job.data, job.kind.added_columns, unsolved)

    def locate(self, row: int) -> tuple[int, int]:
        """Return the number of a row's chunk, and the row's position in that chunk, both from 0."""
        number = bisect_right(self.guide.first_rows, row) - 1
        return number, row - self.guide.first_rows[number]

    def one(self, row: int) -> ChunkRows:
        """Return one row, by its number."""
        return self._chunk(self.locate(row)[0]).only(pl.Series([row], dtype=pl.UInt32))

    def order(self, selection: Selection, first: int | None = None) -> tuple[pl.Series, int]:
        """Return the numbers of the selected rows in order, or of the `first` so many, and their whole count."""
        guide = self.guide
        if selection == EVERY_ROW:
            return pl.int_range(1, min(first or guide.rows, guide.rows) + 1, dtype=pl.UInt32, eager=True), guide.rows

        def ordered(keys: pl.DataFrame) -> pl.DataFrame:
            descending = [selection.descending and name != "row" for name in keys.columns]
            if first is not None:  # bottom_k, like the sort below, puts nulls last
                keys = keys.bottom_k(first, by=keys.columns, reverse=descending)
            return keys.sort(keys.columns, descending=descending, nulls_last=True)

        def keys_of(number: int) -> tuple[pl.DataFrame, int]:
            chunk = self._matching(number, selection)
            if selection.sort and len(chunk.rows):
                keys = self._sort_keys(chunk, selection.sort)
            else:
                keys = chunk.rows.to_frame("row")
            return (keys if first is None else ordered(keys)), len(keys)

        parts, counts = zip(*map_ahead(keys_of, range(guide.chunks)), strict=True)
        filled = [part for part in parts if len(part)] or parts[:1]
        return ordered(pl.concat(filled, how="diagonal_relaxed").select(pl.exclude("row"), "row"))["row"], sum(counts)

    def take(self, rows: pl.Series, names: Sequence[str]) -> pl.DataFrame:
        """Return the named columns of the rows with these numbers, in the order given."""
        found = pl.concat(self._in_chunks(rows, names), how="vertical_relaxed")
        return found[found["row"].search_sorted(rows)]

    def frames(self, selection: Selection, names: Sequence[str]) -> Iterator[pl.DataFrame]:
        """Yield the named columns of all the selected rows, in one or more frames."""
        if selection.sort:
            yield from self._sorted_on_disk(self.order(selection)[0], names)
            return

        def frame_of(number: int) -> pl.DataFrame | None:
            chunk = self._matching(number, selection)
            return chunk.frame(names) if len(chunk.rows) or number == 0 else None

        yield from (frame for frame in map_ahead(frame_of, range(self.guide.chunks)) if frame is not None)

    def _chunk(self, number: int) -> ChunkRows:
        return ChunkRows(self._data, self.guide, number, self._unsolved)

    def _matching(self, number: int, selection: Selection) -> ChunkRows:
        """Return a chunk's rows that pass the filters. If its tally shows that none can, the chunk is not read."""
        chunk = self._chunk(number)
        tests: list[tuple[str, list[str], pl.Expr]] = []  # the count in the tally, the columns needed, and the test
        if selection.status:
            counted = "rows_solved" if selection.status == "ok" else "rows_failed"
            tests.append((counted, ["status"], pl.col("status") == selection.status))
        if selection.warning:
            has_warning = pl.col("warnings") & BIT[selection.warning] > 0
            tests.append((f"warnings.{selection.warning}", ["warnings"], has_warning))
        if selection.search:
            searched = [self.fields.offered[name] for name in (*IDS, "description") if name in self.fields.offered]
            names = [column.name for column in searched + self.fields.kept]
            tests.append(("", names, contains_text(names, selection.search)))
        for counted, names, test in tests:
            if not len(chunk.rows) or (counted and not chunk.tally().get(counted)):
                return chunk.only(chunk.rows.clear())
            chunk = chunk.only(chunk.frame(names).filter(test)["row"])
        return chunk

    def _sort_keys(self, chunk: ChunkRows, column: Column) -> pl.DataFrame:
        frame = as_text(chunk.frame([column.name]))
        key = pl.col(column.name)
        if frame.schema[column.name] != pl.String:
            return frame.select(key.alias("key"), "row")
        keys = {"key": key.str.slice(0, _SORTED_CHARACTERS).str.to_uppercase().replace("", None)}
        if column.holds == "cell":  # where 9 comes before 10, and numbers before other text
            keys = {"number": key.str.replace(",", ".").cast(pl.Float64, strict=False).fill_nan(None)} | keys
        return frame.select(**keys, row="row")

    def _in_chunks(self, rows: pl.Series, names: Sequence[str]) -> Iterator[pl.DataFrame]:
        """Return these rows in the order of their numbers, as a frame for each chunk that has any."""
        rising = rows.sort()
        ends = np.searchsorted(rising.to_numpy(), self.guide.first_rows)
        numbers = np.flatnonzero(np.diff(ends)).tolist() or [0]
        return map_ahead(lambda n: self._chunk(n).only(rising[int(ends[n]) : int(ends[n + 1])]).frame(names), numbers)

    def _sorted_on_disk(self, order: pl.Series, names: Sequence[str]) -> Iterator[pl.DataFrame]:
        """Give the rows in this order by a bucket sort, which reads each chunk once however scattered its rows are."""
        size = max(_CHUNKS_IN_A_BUCKET * self.guide.rows // self.guide.chunks, len(order) // _MOST_BUCKETS)
        if len(order) <= size:
            yield self.take(order, names)
            return
        ranks = np.zeros(self.guide.rows + 1, dtype=np.uint32)
        ranks[order.to_numpy()] = np.arange(len(order))
        buckets: dict[int, list[tuple[int, int]]] = defaultdict(list)  # where each piece lies in the file
        with tempfile.TemporaryFile() as file:
            for frame in self._in_chunks(order, names):
                ranked = frame.with_columns(rank=ranks[frame["row"].to_numpy()])
                for (bucket,), piece in ranked.group_by(pl.col("rank").alias("bucket") // size):
                    buckets[bucket].append((file.tell(), file.write(piece.write_ipc(None).getbuffer())))
            for bucket in sorted(buckets):
                pieces = []
                for start, length in buckets[bucket]:
                    file.seek(start)
                    pieces.append(pl.read_ipc(io.BytesIO(file.read(length))))
                yield pl.concat(pieces, how="vertical_relaxed").sort("rank").drop("rank")
