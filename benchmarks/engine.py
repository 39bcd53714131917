"""The engine on one core, against stockpyl."""

import os

import numpy as np
import polars as pl

from benchmarks import catalogues, peer
from benchmarks.report import show, timed
from orderpoint.engine.policies.solve import solve


def run() -> None:
    normal = catalogues.normal_per_unit(100_000)
    peer_rate, (r, quantity, cost) = peer.normal_answers(normal[:2000])
    show("stockpyl r_q_eil_approximation", peer_rate, "items/s")
    for whole in (True, False):
        items = catalogues.as_items(normal, whole_units=whole, method="pattern_search")
        seconds, policies = timed(lambda items=items: solve(items))
        units = "whole units" if whole else "continuous"
        show(f"100,000 normal per-unit items, {units}", len(normal) / seconds / peer_rate, "x", least=300)
    comparable = np.isfinite(cost) & (r > normal["lead_time_demand_mean"].to_numpy()[:2000])
    show("  answers compared with stockpyl's", comparable.sum())
    for name, theirs, most in (
        ("annual_cost", cost, 1e-8),
        ("order_quantity", quantity, 1e-5),
        ("reorder_point", r, 1e-5),
    ):
        show(
            f"  largest relative difference in {name}",
            abs(policies[name][:2000] / theirs - 1)[comparable].max(),
            most=most,
        )

    items = catalogues.as_items(catalogues.eight_cases(100_000))
    show("100,000 items of all eight cases", len(items) / timed(lambda: solve(items))[0] / peer_rate, "x")

    # A catalogue of your own can stand in, if its headers are the fields' names.
    path = os.environ.get("BENCH_CATALOGUE")
    parts = pl.read_csv(path, infer_schema_length=None) if path else catalogues.manufacturer()
    items = catalogues.as_items(parts, distribution="gamma", target_fill_rate=0.95, cost_model="exact")
    seconds, policies = timed(lambda: solve(items))
    show(f"{len(items):,} lumpy parts: gamma, fill rate, exact cost", len(items) / seconds / peer_rate, "x", least=10)
    show("  rows with no answer", np.count_nonzero(policies.no_answer), most=0)

    slow = catalogues.slow_movers(10_000)
    peer_rate, (r, _, cost) = peer.poisson_answers(slow[:200])
    items = catalogues.as_items(slow)
    seconds, policies = timed(lambda: solve(items))
    show("stockpyl r_q_poisson_exact", peer_rate, "items/s")
    show("10,000 Poisson items", len(slow) / seconds / peer_rate, "x", least=200)
    show("  answers compared with stockpyl's", (r >= 0).sum())
    show(
        "  largest relative difference in cost", abs(policies["annual_cost"][:200] / cost - 1)[r >= 0].max(), most=1e-8
    )
