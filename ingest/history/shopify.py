"""What is peculiar to Shopify's export of orders.

It has a row for each line of an order. The line's own headers start with Lineitem. The other columns belong to the
order, and are filled only on its first row.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from orderpoint.ingest.columns.headers import normalise_header
from orderpoint.ingest.columns.mapping import find_column
from orderpoint.ingest.history.encoded import EncodedColumn

# Shopify's headers by role, as `normalise_header` leaves them. They have the best rank.
HEADERS = {"sku": ["lineitemsku", "variantsku"], "quantity": ["lineitemquantity"]}


def _belongs_to_line(header: str) -> bool:
    return normalise_header(header).startswith("lineitem")


def order_number_column(headers: list[str]) -> int | None:
    """Return the position of the order's number, which Shopify calls Name, or None if this is another kind of file."""
    return find_column("Name", headers) if any(map(_belongs_to_line, headers)) else None


def with_order_fields(
    columns: Mapping[int, EncodedColumn], headers: Sequence[str], order_number: int | None, date: int | None
) -> Mapping[int, EncodedColumn]:
    """Return the columns, by position, with each order's fields on all its lines. Other files' stay as they are.

    `order_number` and `date` are the positions of those columns.
    """
    if date is None or not any(map(_belongs_to_line, headers)):
        return columns
    key = columns[date if order_number is None else order_number]
    # A line with no number, or no date where there are no numbers, continues the order above it.
    starts = np.maximum.accumulate(np.where(key.blank(), 0, np.arange(len(key.codes))))
    orders = starts if order_number is None else key.codes[starts]

    def filled_in(column: EncodedColumn) -> EncodedColumn:
        filled, code_of_order = ~column.blank(), np.zeros(int(orders.max()) + 1, column.codes.dtype)
        code_of_order[orders] = column.codes
        code_of_order[orders[filled]] = column.codes[filled]
        return replace(column, codes=np.where(filled, column.codes, code_of_order[orders]))

    return {at: column if _belongs_to_line(headers[at]) else filled_in(column) for at, column in columns.items()}
