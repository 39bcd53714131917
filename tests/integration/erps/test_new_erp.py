"""A new ERP is one file and one line in a list. The list is read at import, so this takes a Python of its own."""

import json
import sys
from pathlib import Path

from tests.running import run_program

ACME = """
from orderpoint.erps.erp import Erp
from orderpoint.erps.levels import ORDER_BELOW, ORDER_UP_TO, SKU

def _rules(levels):
    levels.require_sku()
    return levels.frame.select("row", RULE=levels.id_column("rule"), ZKEY=SKU, ZLOW=ORDER_BELOW, ZHIGH=ORDER_UP_TO)

ERP = Erp(
    key="acme",
    identifying_headers=[["ZLOW", "ZHIGH"]],
    headers_in_any_file={"sku": ["ZKEY"]},
    columns={"current_reorder_point": ["ZLOW"], "current_order_quantity": ["ZHIGH"]},
    conversions={"current_reorder_point": "orders_below", "current_order_quantity": "orders_up_to"},
    rule_ids={"rule": ["ZRULE"]},
    import_table=_rules,
    decimals=0,
)
"""
ROUND_TRIP = """
import json, sys
from orderpoint import erps
erps.__path__.append(sys.argv[1])
erps.ERP_NAMES["acme"] = "Acme"

from tests.results import documents, job_of
from tests.unit.erps.test_erps import PARAMETERS, import_lines
rows = job_of("ZRULE,ZKEY,ZLOW,ZHIGH\\nR-7,007,11,40\\n", weekly_demand=40, unit_cost=8, **PARAMETERS)
[row] = documents(rows, fields="current_order_quantity,current_reorder_point,order_quantity,reorder_point")
print(json.dumps([row, *import_lines(rows, "acme")[0]]))
"""


def test_its_export_is_recognised_and_its_import_is_written(tmp_path):
    (tmp_path / "acme.py").write_text(ACME)
    finished = run_program([sys.executable, "-c", ROUND_TRIP, tmp_path], cwd=Path(__file__).parents[3])
    assert finished.returncode == 0, finished.stderr
    row, line = json.loads(finished.stdout)
    assert (row["current_order_quantity"], row["current_reorder_point"]) == (30, 10)
    low, high = row["reorder_point"] + 1, row["reorder_point"] + row["order_quantity"]
    assert line == {"RULE": "R-7", "ZKEY": "007", "ZLOW": str(low), "ZHIGH": str(high)}
