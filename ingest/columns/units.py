"""What may be written beside the number in a field's cell."""

from orderpoint.schemas.fields import MONEY, SHARES
from orderpoint.tables import numbers
from orderpoint.tables.numbers import Unit


def unit_of(field: str) -> Unit:
    """Return what may stand beside this field's numbers: a currency, a % sign, a unit of time, or a word like "pcs".

    Unless it is an item's cost or rate, the last word of its name decides, as in `min_order_value` or `delay_days`.
    """
    last_word = field.rpartition("_")[2]
    if field in MONEY or last_word in ("cost", "price", "value"):
        return numbers.MONEY
    if field in SHARES:
        return numbers.SHARE
    return Unit(after=f"{last_word}?") if last_word in ("days", "weeks", "months") else numbers.COUNT
