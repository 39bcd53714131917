"""Figures as they were printed, in the thesis and in a textbook."""

import json
from pathlib import Path

from tests.items import EXAMPLE_1

CASES = json.loads(Path(__file__).with_suffix(".json").read_text())
TABLE_5, TABLE_6, TEXTBOOK = CASES[:5], CASES[5:7], CASES[7:]
SEARCHED_ITEM = EXAMPLE_1 | {"whole_units": False}

# Each line of Tables 2 and 3: the first Q and t, the first steps in them, and the evaluations, t and K printed.
TABLE_2 = [
    (40, 0.3, 1, 0.04, 59, 0.45, 331.5),
    (40, 0.3, 4, 0.04, 86, 0.45, 331.5),
    (40, 0.3, 4, 0.01, 146, 0.44, 331.7),
    (40, 0.3, 8, 0.01, 171, 0.44, 331.7),
    (40, 0.3, 16, 0.02, 105, 0.44, 331.7),
    (40, 0.3, 32, 0.02, 121, 0.44, 331.7),
    (40, 0.3, 32, 0.04, 127, 0.45, 331.5),
]
TABLE_3 = [
    (21, -1.65, 4, 0.04, 524, 0.45, 331.5),
    (42, 0.35, 4, 0.04, 59, 0.44, 331.7),
    (49, 0.45, 4, 0.04, 25, 0.43, 331.6),
    (53, 0.11, 4, 0.04, 116, 0.44, 331.7),
    (85, 2.33, 4, 0.04, 514, 0.45, 331.5),
    (112, -0.5, 4, 0.04, 301, 0.45, 331.5),
    (112, 0.5, 4, 0.04, 199, 0.45, 331.5),
    (150, -1.2, 4, 0.04, 492, 0.45, 331.5),
    (163, 1.12, 4, 0.04, 310, 0.45, 331.5),
    (219, 1.6, 4, 0.04, 421, 0.45, 331.5),
    (251, -2.04, 4, 0.04, 1132, 0.45, 331.5),
]
SEARCHED_QUANTITY = 45  # on every line of both


def search_of(line):
    names = ("start_order_quantity", "start_safety_factor", "step_order_quantity", "step_safety_factor")
    return dict(zip(names, line, strict=False))
