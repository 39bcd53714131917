"""The four methods on 10,000 random continuous items of the eight cases."""

import numpy as np

from benchmarks import catalogues
from benchmarks.report import timed
from orderpoint.engine.items import METHODS
from orderpoint.engine.policies.solve import solve


def run() -> None:
    catalogue = catalogues.eight_cases(10_000)
    least = solve(catalogues.as_items(catalogue, whole_units=False))["annual_cost"]
    print("  | method | applies to | median gap | 99th percentile | worst gap | items a second |")
    print("  | --- | ---: | ---: | ---: | ---: | ---: |")
    for method in METHODS[1:]:
        items = catalogues.as_items(catalogue, whole_units=False, method=method)
        seconds, policies = timed(lambda items=items: solve(items), 7)
        applies = policies.no_answer == 0
        gaps = 100 * np.maximum(policies["annual_cost"] / least - 1, 0)[applies]
        shown = " | ".join(f"{gap:.4f}%" for gap in np.quantile(gaps, [0.5, 0.99, 1]))
        print(f"  | `{method}` | {applies.mean():.0%} | {shown} | {round(len(items) / seconds, -4):,.0f} |")
