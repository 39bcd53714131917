"""What may be written beside the number in a field's cell."""

from orderpoint.schemas.fields import MONEY, SHARES
from orderpoint.tables import numbers
from orderpoint.tables.numbers import Unit


def unit_of(field: str) -> Unit:
    if field in MONEY:
        return numbers.MONEY
    if field in SHARES:
        return numbers.SHARE
    last_word = field.rpartition("_")[2]
    return Unit(after=f"{last_word}?") if last_word in ("days", "weeks", "months") else numbers.COUNT
