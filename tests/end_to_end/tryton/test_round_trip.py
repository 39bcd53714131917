"""From a real Tryton's exports, through a plan, to its own purchase requests."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest

from tests.conftest import need
from tests.watchdog import watched

PYTHON = Path(os.environ.get("TRYTON_PYTHON", Path(__file__).parents[3] / ".venv-tryton/bin/python"))
# An empty database that `make tryton` saved. Without it, Tryton sets up a new one, which is slow.
DATABASE = PYTHON.absolute().parents[1] / "database"
# The cost of each product, and the most that it sells in a week.
PRODUCTS = {"007": ("4.50", 60), "NUT-M8": ("0.20", 400), "PUMP": ("85", 6)}
FIRST_STOCK = 20_000
MOVES = ["effective_date", "product/code", "quantity", "from_location/type", "to_location/type", "state"]
ORDER_POINTS = ["id", "product/code", "location/code", "min_quantity", "target_quantity", "product/cost_price"]
PARAMETERS = {"order_cost": 30, "holding_rate": 0.25, "lead_time_days": 14}
SALES = {"where.To Location/Type": "customer", "where.State": "done"}


@pytest.fixture
def tryton(tmp_path):
    need(PYTHON.exists(), "Tryton (make tryton)")
    settings = {"TRYTOND_DATABASE_URI": "sqlite://", "DB_NAME": ":memory:"}
    settings["DB_CACHE"] = str(DATABASE) if DATABASE.exists() else ""
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command, pipe = [PYTHON.absolute(), Path(__file__).with_name("shop.py")], subprocess.PIPE
    options = watched() | {"stdin": pipe, "stdout": pipe, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=clean | settings, **options) as shop:

        def call(*message):
            print(json.dumps(message), file=shop.stdin, flush=True)
            answer = shop.stdout.readline()
            assert answer, "Tryton stopped: see its standard error."
            return json.loads(answer)

        yield call


def trade_for_half_a_year(tryton):
    """Returns what is left in stock."""
    chance, moves, stock = random.Random(1), [], dict.fromkeys(PRODUCTS, FIRST_STOCK)
    for code, (cost, most) in PRODUCTS.items():
        tryton("add_product", code, cost)
        moves.append([code, FIRST_STOCK, "SUP", "STO", 190])
        for days_ago in range(182, 0, -7):
            sold = chance.randint(most // 3, most)
            moves += [[code, sold, "STO", "OUT", days_ago], [code, sold, "OUT", "CUS", days_ago]]
            stock[code] -= sold
    tryton("move", moves)
    return stock


def planned(service, history, items, **parameters):
    files = {"history": ("moves.csv", history), "items": ("items.csv", items)}
    response = service.post("/v1/plans", files=files, params=PARAMETERS | SALES | parameters)
    assert response.status_code == 202, response.text
    job = service.finished(response.json())
    assert (job["rows_solved"], job["rows_failed"]) == (len(PRODUCTS), 0)
    return job


def assert_orders_q_at_r(tryton, stock, rows):
    def count(levels):
        changes = {code: level - stock[code] for code, level in levels.items() if level != stock[code]}
        ways = {True: ["lost_found", "STO"], False: ["STO", "lost_found"]}
        tryton("move", [[code, abs(change), *ways[change > 0], 0] for code, change in changes.items()])
        stock.update(levels)

    count({row["sku"]: row["reorder_point"] + 1 for row in rows})
    assert tryton("replenish") == {}
    count({row["sku"]: row["reorder_point"] for row in rows})
    assert tryton("replenish") == {row["sku"]: row["order_quantity"] for row in rows}


def test_tryton_orders_q_at_r_and_nothing_above_it(tryton, service):
    stock = trade_for_half_a_year(tryton)
    history = tryton("export", "stock.move", MOVES)

    products = tryton("export", "product.product", ["code", "cost_price"])
    first = planned(service, history, products, location="WH", target_fill_rate=0.9)
    rows = service.rows(first)
    assert {row["sku"]: row["history_total"] for row in rows} == pytest.approx(
        {code: FIRST_STOCK - left for code, left in stock.items()}, rel=0.1
    )
    created = service.get(first["links"]["results"], params={"layout": "tryton"}).text
    assert tryton("import_order_points", created) == len(PRODUCTS)
    assert_orders_q_at_r(tryton, stock, rows)

    # The next plan starts from those order points, reads them as today's policies, and updates them by id.
    second = planned(service, history, tryton("export", "stock.order_point", ORDER_POINTS), target_fill_rate=0.999)
    today = service.get(
        second["links"]["results"], params={"fields": "sku,current_order_quantity,current_reorder_point"}
    )
    policies = sorted((row["sku"], row["order_quantity"], row["reorder_point"]) for row in rows)
    assert sorted(tuple(row.values()) for row in today.json()["items"]) == policies
    updated = service.get(second["links"]["results"], params={"layout": "tryton"}).text
    assert updated.startswith("id,min_quantity,target_quantity\n")
    assert tryton("import_order_points", updated) == len(PRODUCTS)
    raised = service.rows(second)
    assert sum(row["reorder_point"] for row in raised) > sum(row["reorder_point"] for row in rows)
    assert_orders_q_at_r(tryton, stock, raised)
