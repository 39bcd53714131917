"""Orders by given policies, one item and one period at a time. It shares no code with the engine's replay."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np


class Period(NamedTuple):
    demand: float
    short: float
    stock: float
    ordered: bool


def keep_stock(history, policies, lead, opening, review=1):
    """`policies` has Q and r for each period. An order placed at a period's start comes `lead` periods later."""
    net = position = opening
    coming = defaultdict(float)
    for now, (demand, (quantity, r)) in enumerate(zip(np.nan_to_num(history).tolist(), policies, strict=True)):
        ordered = now % review == 0 and quantity > 0 and position <= r
        if ordered:
            amount = quantity * (math.floor((r - position) / quantity) + 1)
            coming[now + lead] += amount
            position += amount
        net += coming.pop(now, 0)
        sold = min(max(net, 0), demand)
        yield Period(demand, demand - sold, max(net, 0) - sold / 2, ordered)
        net, position = net - demand, position - demand
