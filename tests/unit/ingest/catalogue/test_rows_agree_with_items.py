"""Once its cells are read, a row gives the same answer or errors as the item sent alone."""

import json

import numpy as np
import pytest

from orderpoint.engine.policies.solve import solve
from orderpoint.messages.errors import InvalidInputError
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.item import load_item
from orderpoint.schemas.policy import policy_document
from orderpoint.settings.environment import Settings
from tests.files import items_as_csv, rows_of
from tests.items import ALL_DISTRIBUTIONS, THESIS_DISTRIBUTIONS, real_item, thesis_item, without

NUMBERS = [0, -1, 0.5, 3, 40, 1e13, 1e-10, "many"]


def spoiled(rng, item):
    for _ in range(rng.integers(3)):
        field = FIELDS[rng.choice(list(FIELDS))]
        values = {"number": NUMBERS, "text": ["A-1", "x" * 1001], "flag": [True, False, "perhaps"]}
        values = values.get(field.kind) or [*field.choices, "other"]
        item = item | {field.name: values[rng.integers(len(values))]}
    return without(item, rng.choice(list(item))) if rng.random() < 0.2 else item


def alone(item):
    try:
        loaded = load_item(item)
        return policy_document(loaded, solve(loaded.columns))
    except InvalidInputError as error:
        return sorted(error.faults)


@pytest.fixture(scope="module")
def items():
    rng = np.random.default_rng(2)
    plain = [thesis_item(rng, name, kind, True) for name in THESIS_DISTRIBUTIONS for kind in ("occasion", "unit") * 50]
    real = [real_item(rng, name, model, True) for name in ALL_DISTRIBUTIONS for model in ("classic", "exact") * 8]
    for item in plain[::9] + real[::5]:
        item |= {"current_order_quantity": 20, "current_reorder_point": 15}
    # A column of rates that are mostly above 1 is read as percentages, which a lone item is not.
    rates = [without(item, "holding_cost") | {"unit_cost": 9, "holding_rate": 0.2} for item in plain[:60]]
    return [spoiled(rng, item) for item in plain + real + rates]


@pytest.fixture(scope="module")
def answers_alone(items):
    return [alone(item) for item in items]


@pytest.mark.slow
@pytest.mark.parametrize("write", [items_as_csv, json.dumps])
def test_every_row(items, answers_alone, write):
    rows = rows_of(write(items), Settings(chunk_rows=2400))
    assert 100 < sum(row["status"] == "error" for row in rows) < 400
    for number, (item, row, answer) in enumerate(zip(items, rows, answers_alone, strict=True), 1):
        errors = sorted((error["field"], error["code"], error["message"]) for error in row["errors"])
        assert row["row"] == number
        assert (errors or without(row, "row", "status", "errors", "kept")) == answer, item
