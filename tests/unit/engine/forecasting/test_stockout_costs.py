import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
def test_a_cost_that_is_only_declared_is_charged_in_the_replay_and_raises_the_quick_reorder_point():
    command = [sys.executable, "-m", "tests.unit.engine.forecasting.fifth_cost"]

    output = subprocess.check_output(command, cwd=Path(__file__).parents[4], timeout=120)

    without, fifth, per_unit = json.loads(output)
    # Today's policy leaves 5 of each week's 10 units short, at 3 each.
    assert fifth["annual_cost"] - without["annual_cost"] == pytest.approx(3 * 5 * 365 / 7)
    assert fifth["quick_reorder_point"] == per_unit["quick_reorder_point"] > without["quick_reorder_point"]
