"""Timing, and the lines that the benchmarks print."""

import time
from collections.abc import Callable
from statistics import median
from typing import TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - started)
    return median(seconds), result


def show(what: str, value: float, unit: str = "", *, least: float | None = None, most: float | None = None) -> None:
    verdict = ""
    if least is not None:
        verdict = f"target at least {least:.3g}: {'met' if value >= least else 'MISSED'}"
    if most is not None:
        verdict = f"target at most {most:.3g}: {'met' if value <= most else 'MISSED'}"
    figure = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"  {what:<62}{figure:>10} {unit:<8}{verdict}".rstrip(), flush=True)
