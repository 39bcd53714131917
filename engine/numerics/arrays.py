"""Array types, and records whose fields hold one value for each row."""

from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Selection: TypeAlias = NDArray[Any] | slice

# Differences this small, relative to the number, are rounding noise and must not cost a unit.
NOISE = 1e-11


class Rows:
    """A record of parallel arrays, lists of them and other records. Other fields hold for every row."""

    def take(self, rows: Selection | int) -> Self:
        chosen = object.__new__(type(self))
        # Searches do this at every step, and nearly every field is an array, so those are not worth a call each.
        chosen.__dict__ = {
            name: value[rows] if type(value) is np.ndarray else _take(value, rows)
            for name, value in self.__dict__.items()
        }
        return chosen

    def having(self, **fields: object) -> Self:
        """A shallow copy with these fields changed."""
        changed = object.__new__(type(self))
        changed.__dict__ = self.__dict__ | fields
        return changed

    def put(self, rows: Selection, source: Self) -> None:
        for name, value in self.__dict__.items():
            if isinstance(value, Rows):
                value.put(rows, source.__dict__[name])
            else:
                value[rows] = source.__dict__[name]

    def joined(self, other: Self) -> Self:
        both = object.__new__(type(self))
        both.__dict__ = {
            name: value.joined(other.__dict__[name])
            if isinstance(value, Rows)
            else np.concatenate([value, other.__dict__[name]])
            for name, value in self.__dict__.items()
        }
        return both


def _take(value: object, rows: Selection | int) -> object:
    if isinstance(value, list):
        return [column[rows] for column in value]
    return value.take(rows) if isinstance(value, Rows) else value


def rounding_error(x: Any) -> Any:
    """How far a computed number may lie from the whole number that it stands for."""
    return np.minimum(NOISE * abs(x), 1e-4)


def round_up(x: Any) -> Any:
    return np.ceil(x - rounding_error(x))


def round_down(x: Any) -> Any:
    return np.floor(x + rounding_error(x))


def argmin_by_row(row: Ints, value: Floats) -> Ints:
    """The position of the least value of each row that occurs; the first, in a tie."""
    order = np.lexsort((value, row))
    first = np.ones(len(order), dtype=bool)
    first[1:] = row[order[1:]] != row[order[:-1]]
    return order[first]
