"""The peer: stockpyl, one item at a time, which is the only way that it offers."""

import warnings

import numpy as np
import polars as pl
from stockpyl.rq import r_q_eil_approximation, r_q_poisson_exact

from benchmarks.report import timed
from orderpoint.engine.numerics.arrays import Floats


def normal_answers(catalogue: pl.DataFrame) -> tuple[float, Floats]:
    """Items a second, and r, Q and the cost of each."""

    def loop() -> list[tuple[float, float, float]]:
        answers = []
        for _, demand, order_cost, holding, mean, std, price in catalogue.iter_rows():
            years = mean / demand
            answers.append(r_q_eil_approximation(holding, price, order_cost, demand, std / years**0.5, years))
        return answers

    with warnings.catch_warnings(action="ignore"):
        seconds, answers = timed(loop)
    return len(catalogue) / seconds, np.array(answers).T


def poisson_answers(catalogue: pl.DataFrame) -> tuple[float, Floats]:
    def loop() -> list[tuple[float, float, float]]:
        return [
            r_q_poisson_exact(holding, price, order_cost, demand, mean / demand)
            for _, demand, order_cost, holding, _, mean, price in catalogue.iter_rows()
        ]

    seconds, answers = timed(loop, 1)
    return len(catalogue) / seconds, np.array(answers).T
