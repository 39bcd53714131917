"""The three panels of the graphical method, as JSON.

They show the best order quantity, reorder point and cost, each as a ratio without units, against the Wilson ratio. That
is the economic order quantity Qw over the scale s of demand in the lead time. Each curve is for one cost parameter.
"""

from typing import Any

import numpy as np

from orderpoint.engine.numerics.arrays import Floats
from orderpoint.engine.policies.methods.curves import read, table, trace

_PARAMETERS = (1, 2, 3, 5, 10, 20, 50, 100, 300, 1000)
# In these cases, the curves above 100 would lie on top of each other.
_CROWDED = (("triangular", "occasion"), ("uniform", "unit"))
_SCALES = {
    "normal": "σ",
    "exponential": "μ",
    "triangular": "√((max − min)(max − mode))",
    "uniform": "max − min",
}
_PANELS = ("order_quantity_ratio", "reorder_point_ratio", "cost_ratio")


def chart_document(distribution: str, cost: str, item: tuple[float, float] | None) -> dict[str, Any]:
    """Return the curves for a distribution and a kind of stockout cost, "occasion" or "unit".

    `item` asks for one item's reading too. It is the item's economic order quantity over the distribution's scale
    (Qw/s), and its cost parameter (V/A or W·s/A). docs/methods.md explains the symbols.
    """
    triangular = distribution == "triangular"

    def ratios(wilson: Floats, quantity: Floats, offset: Floats) -> dict[str, Floats]:
        values = (wilson, quantity, -offset if triangular else offset, quantity + offset / wilson)
        return dict(zip(("wilson_ratio", *_PANELS), values, strict=True))

    low, high = 0.2, 50.0
    reading: dict[str, float | None] | None = None
    if item:
        wilson, parameter = np.array(item)[:, None]
        with np.errstate(all="ignore"):
            found = ratios(wilson, *read(table(distribution, cost), wilson, parameter))
        on_curves = bool(np.isfinite(found["cost_ratio"][0]))
        reading = {"wilson_ratio": item[0], "parameter": item[1], "on_curves": on_curves}
        reading |= {name: float(found[name][0]) if on_curves else None for name in _PANELS}
        if on_curves:
            low, high = min(low, item[0] / 1.5), max(high, item[0] * 1.5)

    parameters = (0.5, *_PARAMETERS[:-2]) if (distribution, cost) in _CROWDED else _PARAMETERS
    traced = trace(distribution, cost, np.array(parameters, dtype=float))
    curves = []
    for value, log_wilson, log_quantity in zip(
        parameters, traced.log_wilson_ratio, traced.log_quantity_ratio, strict=True
    ):
        # Only the branch of local minima, and one point past each edge so that the line reaches it.
        turn = int(log_wilson.argmin())
        first, last = np.searchsorted(log_wilson[turn:], np.log([low, high]))
        shown = slice(turn + max(first - 1, 0), turn + last + 1)
        points = ratios(np.exp(log_wilson[shown]), np.exp(log_quantity[shown]), traced.offsets[shown])
        curves.append({"parameter": value} | {name: values.tolist() for name, values in points.items()})

    formulas = ("Q/Qw", "(max − r)/s", "K/(h·Qw) − (max − μ)/Qw") if triangular else ("Q/Qw", "(r − μ)/s", "K/(h·Qw)")
    definitions = {"scale": _SCALES[distribution], "parameter": "V/A" if cost == "occasion" else "W·s/A"}
    return {
        "distribution": distribution,
        "stockout_cost": cost,
        "definitions": definitions | {"wilson_ratio": "Qw/s"} | dict(zip(_PANELS, formulas, strict=True)),
        "wilson_ratio_range": [low, high],
        "curves": curves,
        "reading": reading,
    }
