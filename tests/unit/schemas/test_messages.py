"""A fault's message keeps its code, and the names that it mentions, on its way through Marshmallow."""

import pytest

from orderpoint.messages.errors import InvalidInputError
from orderpoint.messages.message import Reference
from orderpoint.schemas.item import load_item
from orderpoint.schemas.queries import jobs_query, load_query
from tests.items import EXAMPLE_1


def message_of(load, *arguments):
    with pytest.raises(InvalidInputError) as refused:
        load(*arguments)
    return refused.value.faults[0].message


def references(message):
    return ["".join(part) for part in message.parts if isinstance(part, Reference)]


@pytest.mark.parametrize(
    ("change", "code", "mentioned"),
    [
        ({"target_fill_rate": 95}, "share_out_of_range", []),
        ({"cost_model": "best"}, "not_a_choice", ["classic, exact"]),
        ({"order_cots": 1}, "unknown_name_with_hint", ["order_cost"]),
        ({"min_safety_stock": -1}, "negative_floor_needs_exact_model", ["send cost_model exact"]),
        ({"price_breaks": [{"quantity": 9, "unit_cost": -2}]}, "price_break_at_fault", ["unit_cost"]),
    ],
)
def test_a_fault_of_an_item(change, code, mentioned):
    message = message_of(load_item, EXAMPLE_1 | change)
    assert (message.code, references(message)) == (code, mentioned)


def test_a_fault_of_a_query():
    assert references(message_of(load_query, jobs_query(["batch"])(), {"cursor": "x"})) == ["next_cursor"]


def test_a_valid_item_builds_no_message(monkeypatch):
    monkeypatch.setattr("orderpoint.messages.message.templates", lambda: pytest.fail("A message was built."))
    load_item(EXAMPLE_1 | {"review_days": 7, "min_order_quantity": 5})
