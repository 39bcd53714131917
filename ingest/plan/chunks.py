"""A plan's rows and lines, cut into chunks of bounded work, so that no worker's memory grows with the file."""

import hashlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
import orjson
import polars as pl

from orderpoint.engine.histories import choose_sample
from orderpoint.engine.numerics.arrays import Ints, Mask
from orderpoint.ingest.dates.periods import Calendar
from orderpoint.ingest.history.demand import HistoryDemand
from orderpoint.ingest.history.questions import ask
from orderpoint.ingest.history.sums import MILLIONTHS, compacted
from orderpoint.tables.refusals import Need

MAX_CELLS = 500_000_000  # items times periods
# In one chunk.
_ROWS, _CELLS, _LINES = 4000, 400_000, 500_000


@dataclass(frozen=True)
class PlanTerms:
    """What holds for all of a plan's history. A stored format: a new field needs a default."""

    calendar: Calendar
    replan_days: float

    def dumps(self) -> bytes:
        return orjson.dumps(asdict(self))

    @classmethod
    def loads(cls, stored: bytes) -> Self:
        members = orjson.loads(stored)
        return cls(**members | {"calendar": Calendar(**members["calendar"])})


def check_size(rows: int, calendar: Calendar) -> None:
    if rows * calendar.periods > MAX_CELLS:
        message = f"{rows:,} items over {calendar.periods:,} {calendar.period}s pass the limit of {MAX_CELLS:,} in all."
        longer = (
            {"day": "period=week", "week": "period=month"}.get(calendar.period) if calendar.grain == "day" else None
        )
        need = Need("period", message if longer else f"{message} Split the file by item.", option=longer)
        raise ask("too_large", [need])


class PlanChunk(NamedTuple):
    """Some of a plan's rows. All three frames are stored formats."""

    cells: pl.DataFrame  # the item table's cells, a row for each item
    notes: pl.DataFrame  # for each row: has_history, fault, key and sampled
    lines: pl.DataFrame  # the rows' sales, as `sum_by_period` takes them


class Chunks:
    def __init__(self, cells: pl.DataFrame, rows: pl.DataFrame, demand: HistoryDemand, most_rows: int) -> None:
        entries, periods = demand.entries, demand.calendar.periods
        row_of_item = np.full(len(demand.items), -1, dtype=np.int32)
        matched = rows["item"].is_not_null()
        row_of_item[rows["item"].drop_nulls().to_numpy()] = matched.arg_true().to_numpy()
        row_of_entry = row_of_item[entries.items]
        wanted = (entries.quantities != 0) & (row_of_entry >= 0)
        self._row, self._day, self._quantity = row_of_entry[wanted], entries.days[wanted], entries.quantities[wanted]

        days = int(entries.days.max() - entries.days.min()) + 1
        lines = np.minimum(np.bincount(self._row, minlength=len(rows)), 3 * days)
        least = 1 / min(_ROWS, most_rows, max(_CELLS // periods, 1))
        work = np.maximum(lines / _LINES, least)
        # Equal shares, so that no worker waits for another's larger one.
        count = np.ceil(work.sum() - 1e-6)
        self._chunk_of_row = np.unique(np.floor((work.cumsum() - work / 2) / work.sum() * count), return_inverse=True)[
            1
        ]
        self._starts = np.searchsorted(self._chunk_of_row, np.arange(self._chunk_of_row[-1] + 2)).tolist()
        keys = _keys(rows)
        self._cells = cells
        self._notes = rows.select("has_history", "fault", key=keys, sampled=_sample(keys, rows, periods))
        self.lines = len(self._row)

    @property
    def first_rows(self) -> list[int]:
        return [start + 1 for start in self._starts]

    def __iter__(self) -> Iterator[PlanChunk]:
        chunks = len(self._starts) - 1
        chunk_of_line = self._chunk_of_row.astype(np.min_scalar_type(chunks))[self._row]
        order, ends = np.argsort(chunk_of_line, kind="stable"), np.cumsum(np.bincount(chunk_of_line, minlength=chunks))
        for (start, stop), own in zip(pairwise(self._starts), np.split(order, ends[:-1]), strict=True):
            quantity = (self._quantity[own] * MILLIONTHS).round()
            lines = pl.DataFrame({"row": self._row[own] - start, "day": self._day[own], "quantity": quantity})
            lines = compacted(lines) if len(lines) > _LINES else lines
            yield PlanChunk(self._cells[start:stop], self._notes[start:stop], lines)


def _keys(rows: pl.DataFrame) -> Ints:
    """A number for each item that depends on its ids alone."""
    ids = rows.select(pl.concat_str("sku", "location", separator="\n").fill_null("").cast(pl.Binary)).to_series()
    digests = b"".join(hashlib.blake2b(text, digest_size=8).digest() for text in ids)
    return np.asarray(np.frombuffer(digests, dtype="<u8") >> 1, dtype=np.int64)


def _sample(keys: Ints, rows: pl.DataFrame, periods: int) -> Mask:
    """The rows to calibrate on. Those outside the items file may have no costs, so they take no place from the rest."""
    sampled = np.zeros(len(rows), dtype=bool)
    for group in (rows["listed"], ~rows["listed"]):
        among = (group & rows["has_history"]).arg_true().to_numpy()
        chosen = choose_sample(keys[among], periods)
        sampled[among[chosen]] = True
    return sampled
