"""Array types, records of parallel arrays, and rounding that forgives floating-point error."""

from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Selection: TypeAlias = NDArray[Any] | slice

# A relative difference this small is floating-point error. Rounding up must not turn it into a whole extra unit.
NOISE = 1e-11


class Rows:
    """A record whose array fields all have one value for each row, like the columns of a table.

    A field may also be a list of such arrays or another `Rows`. Any other field, such as a flag, applies to every row.
    `put` and `joined` work only on a record whose fields are all arrays or `Rows`.
    """

    def take(self, rows: Selection | int) -> Self:
        """Return a record of the given rows, which are chosen as in NumPy: by positions, a mask or a slice."""
        chosen = object.__new__(type(self))
        # Searches call this at every step. Nearly every field is an array, so arrays skip the call to `_take`.
        chosen.__dict__ = {
            name: value[rows] if type(value) is np.ndarray else _take(value, rows)
            for name, value in self.__dict__.items()
        }
        return chosen

    def having(self, **fields: object) -> Self:
        """Return a shallow copy with the given fields replaced."""
        changed = object.__new__(type(self))
        changed.__dict__ = self.__dict__ | fields
        return changed

    def put(self, rows: Selection, source: Self) -> None:
        """Overwrite the given rows, in place, with the rows of `source`."""
        for name, value in self.__dict__.items():
            if isinstance(value, Rows):
                value.put(rows, source.__dict__[name])
            else:
                value[rows] = source.__dict__[name]

    def joined(self, other: Self) -> Self:
        """Return a record of this one's rows followed by those of `other`."""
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
    """Return how far a computed x may lie from a whole number and still count as that number."""
    return np.minimum(NOISE * abs(x), 1e-4)


def round_up(x: Any) -> Any:
    """Round up to a whole number, unless x is above one only by floating-point error.

    >>> float(round_up(3.0000000000000004)), float(round_up(3.01))
    (3.0, 4.0)
    """
    return np.ceil(x - rounding_error(x))


def round_down(x: Any) -> Any:
    """Round down to a whole number, unless x is below one only by floating-point error."""
    return np.floor(x + rounding_error(x))


def argmin_by_row(row: Ints, value: Floats) -> Ints:
    """Group the values by `row`, and return the position of the least in each group. The first wins a tie.

    The result is in rising order of row, and has no entry for a row that does not occur.

    >>> argmin_by_row(np.array([0, 1, 0, 1]), np.array([5.0, 2.0, 3.0, 4.0])).tolist()
    [2, 1]
    """
    order = np.lexsort((value, row))
    first = np.ones(len(order), dtype=bool)
    first[1:] = row[order[1:]] != row[order[:-1]]
    return order[first]
