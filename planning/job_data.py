"""How stages pass typed values to each other, wherever the job is kept.

A `Slot` gives a value its name and type, and says how it becomes bytes. Both runners keep the bytes, so a stage sees
exactly the same values in a worker as in a notebook.

>>> total = Slot[float]("total", orjson.dumps, orjson.loads)
>>> data = JobData.of(dict([total[0].holding(1.5), total[1].holding(2.0)]))
>>> data[total[1]], data.find(total[2]), data.each(total, 2)
(2.0, None, [1.5, 2.0])
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, Protocol, Self, TypeVar

import orjson
import polars as pl

from orderpoint.tables.stored_frames import pack, unpack

T = TypeVar("T")
Entry = tuple[str, bytes]  # a value as it is stored, under its slot's name


@dataclass(frozen=True)
class Slot(Generic[T]):
    """The place of one value among a job's data. `slot[n]` is the place of chunk or part n's own value."""

    name: str
    encode: Callable[[T], bytes]
    decode: Callable[[bytes], T]
    former_name: str | None = None  # under which an earlier release stored it

    def __getitem__(self, number: int) -> Self:
        return replace(
            self, name=f"{self.name}:{number}", former_name=self.former_name and f"{self.former_name}:{number}"
        )

    @property
    def names(self) -> list[str]:
        """The names to look under, today's first."""
        return [self.name, self.former_name] if self.former_name else [self.name]

    def holding(self, value: T) -> Entry:
        """Return the entry that stores this value here."""
        return self.name, self.encode(value)


def frame_slot(name: str) -> Slot[pl.DataFrame]:
    """Return a slot for a table, which is stored as Parquet."""
    return Slot(name, pack, unpack)


def json_slot(name: str, convert: Callable[[Any], T]) -> Slot[T]:
    """Return a slot for a value that is stored as JSON, with a named tuple as a list. `convert` types it again."""
    return Slot(name, lambda value: orjson.dumps(value, default=tuple), lambda stored: convert(orjson.loads(stored)))


class ReadBytes(Protocol):
    def __call__(self, *names: str) -> list[bytes | None]:
        """Return what the job has stored under each of these names, or None."""


@dataclass(frozen=True)
class JobData:
    """All that a job has stored so far: its input, and what its stages have added."""

    read: ReadBytes

    @classmethod
    def of(cls, entries: Mapping[str, bytes]) -> Self:
        """Return a view of a job that is kept in a dictionary."""
        return cls(partial(_look_up, entries))

    def __getitem__(self, slot: Slot[T]) -> T:
        """Return the value in a slot. Raises KeyError if there is none."""
        if (value := self.find(slot)) is None:
            raise KeyError(slot.name)
        return value

    def find(self, slot: Slot[T]) -> T | None:
        """Return the value in a slot, or None."""
        stored = self.encoded(slot)
        return None if stored is None else slot.decode(stored)

    def each(self, slot: Slot[T], count: int) -> list[T]:
        """Return the values of `slot[0]` to `slot[count - 1]`, which are fetched together."""
        names = [name for number in range(count) for name in slot[number].names]
        fetched = JobData.of({name: stored for name, stored in zip(names, self.read(*names), strict=True) if stored})
        return [fetched[slot[number]] for number in range(count)]

    def encoded(self, slot: Slot[Any]) -> bytes | None:
        """Return a slot's bytes, for a caller that copies them or decodes only some of a table's columns."""
        return next(filter(None, self.read(*slot.names)), None)


def _look_up(entries: Mapping[str, bytes], *names: str) -> list[bytes | None]:
    return [entries.get(name) for name in names]
