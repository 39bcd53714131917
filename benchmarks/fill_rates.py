"""Catalogues with a service target, from the start of the CSV upload to the end of the CSV download."""

from collections.abc import Mapping

import polars as pl

from benchmarks import catalogues, peer
from benchmarks.batches import median_trip
from benchmarks.report import show
from tests.running import Service

_ROWS, _FAST_ROWS = 100_000, 4000
_CYCLE_SERVICE_DAILY = {"review_days": 1, "target_fill_rate": None, "target_cycle_service_level": 0.95}
# What is measured: the distribution, the other fields, and the least ratio to the stockpyl loop.
_KINDS: dict[str, tuple[str, Mapping[str, object], int]] = {
    "normal": ("normal", {}, 100),
    "gamma, exact cost": ("gamma", {"cost_model": "exact"}, 60),
    "Poisson": ("poisson", {}, 60),
    "negative binomial": ("negative_binomial", {}, 60),
    "auto, reviewed weekly": ("auto", {"review_days": 7}, 30),
    "auto, 95% cycle service, reviewed daily": ("auto", _CYCLE_SERVICE_DAILY, 15),
}


def run() -> None:
    with Service(api_processes=2) as service:

        def seconds(catalogue: pl.DataFrame, **fields: object) -> float:
            catalogue = catalogue.with_columns(**{name: pl.lit(value) for name, value in fields.items()})
            return median_trip(service, catalogue.write_csv().encode()).seconds

        taken = {
            kind: seconds(catalogues.with_fill_rate(_ROWS, distribution), **fields)
            for kind, (distribution, fields, _) in _KINDS.items()
        }
        gamma, counted = (seconds(catalogues.fast_movers(_FAST_ROWS, name)) for name in ("gamma", "negative_binomial"))
    peer_rate, _ = peer.normal_answers(catalogues.normal_per_unit(2000))

    show("stockpyl r_q_eil_approximation", peer_rate, "items/s")
    for kind, (*_, least) in _KINDS.items():
        show(f"{_ROWS:,} rows: {kind}", taken[kind], "s")
        show("  rows a second against a stockpyl loop", _ROWS / taken[kind] / peer_rate, "x", least=least)
    show(f"{_FAST_ROWS:,} negative binomials of 1,000 to 100,000 a week", counted, "s")
    show("  time against the same rows as gamma", counted / gamma, "x", most=2)
