"""A stockout cost that is added as docs/architecture.md says works in a whole plan."""

import json
import sys
from pathlib import Path

import pytest

from tests.running import run_program

# Other modules read STOCKOUT_COSTS as they are imported, so this needs a process of its own.
PROGRAM = """
import json
from orderpoint.engine import stockouts

stockouts.STOCKOUT_COSTS += tuple(cost._replace(name="copy_of_" + cost.name) for cost in stockouts.STOCKOUT_COSTS)
import orderpoint

sales = [{"sku": "A", "date": f"2026-{month:02}", "quantity": 100 + month * 37 % 50} for month in range(1, 13)]

def figures(**cost):
    result = orderpoint.plan(sales, order_cost=20, holding_cost=2, lead_time_days=14, **cost)
    policy = result.policies.select("reorder_point", "annual_cost").row(0)
    return [*policy, result.summary["replay"]["policies"]["annual_cost"]]

prices = {"occasion": 1, "unit": 4}
print(json.dumps([
    [figures(**{f"stockout_cost_per_{copy}{name}": price}) for copy in ("", "copy_of_")]
    for name, price in prices.items()
]))
"""


@pytest.mark.slow
def test_a_copy_of_a_cost_under_a_new_name_gives_the_same_plan():
    ended = run_program([sys.executable, "-c", PROGRAM], cwd=Path(__file__).parents[3], timeout=240)
    assert ended.returncode == 0, ended.stderr
    for original, copy in json.loads(ended.stdout):
        assert copy[:2] == pytest.approx(original[:2], rel=1e-3)
        # Another search may choose another Q of nearly the same cost, which a replay tells apart.
        assert copy[2] == pytest.approx(original[2], rel=0.02)
