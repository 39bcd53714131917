"""Seeded catalogues, with figures rounded as a business would keep them."""

import numpy as np
import polars as pl

from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.rules import CheckedItems


def _spread(rng: np.random.Generator, low: float, high: float, count: int) -> Floats:
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def _catalogue(**columns: object) -> pl.DataFrame:
    frame = pl.DataFrame(columns).fill_nan(None).with_columns(pl.col(pl.Float64).round_sig_figs(5))
    return frame.select(("SKU-" + pl.int_range(pl.len()).cast(pl.String).str.zfill(7)).alias("sku"), pl.all())


def normal_per_unit(count: int) -> pl.DataFrame:
    rng = np.random.default_rng(1971)
    demand, holding = _spread(rng, 100, 100_000, count), _spread(rng, 0.2, 20, count)
    mean = demand * _spread(rng, 3, 60, count) / 365
    return _catalogue(
        annual_demand=demand,
        order_cost=_spread(rng, 5, 300, count),
        holding_cost=holding,
        lead_time_demand_mean=mean,
        lead_time_demand_std=mean * _spread(rng, 0.05, 0.5, count),
        stockout_cost_per_unit=holding * _spread(rng, 0.3, 30, count),
    )


def eight_cases(count: int) -> pl.DataFrame:
    rng, base = np.random.default_rng(8), normal_per_unit(count)
    distribution = rng.choice(["normal", "exponential", "triangular", "uniform"], count)
    per_unit = rng.random(count) < 0.5
    mean, std, price = (base[name].to_numpy() for name in base.columns[-3:])
    bounded = np.isin(distribution, ["triangular", "uniform"])

    def only(rows: np.ndarray, values: Floats) -> Floats:
        return np.where(rows, values, np.nan)

    return _catalogue(
        **base.select("annual_demand", "order_cost", "holding_cost").to_dict(),
        distribution=distribution,
        lead_time_demand_mean=only(~bounded, mean),
        lead_time_demand_std=only(distribution == "normal", std),
        lead_time_demand_min=only(bounded, mean - 1.9 * std),
        lead_time_demand_mode=only(distribution == "triangular", mean + std * rng.uniform(-1.8, 1.8, count)),
        lead_time_demand_max=only(bounded, mean + 1.9 * std),
        stockout_cost_per_occasion=only(~per_unit, price * std),
        stockout_cost_per_unit=only(per_unit, price),
    )


def slow_movers(count: int) -> pl.DataFrame:
    """Poisson demand, with order quantities up to about 50."""
    rng = np.random.default_rng(50)
    demand, holding = _spread(rng, 1, 200, count), _spread(rng, 1, 30, count)
    return _catalogue(
        annual_demand=demand,
        order_cost=holding * rng.uniform(1, 40, count) ** 2 / (2 * demand),
        holding_cost=holding,
        distribution=["poisson"] * count,
        lead_time_demand_mean=demand * _spread(rng, 5, 90, count) / 365,
        stockout_cost_per_unit_year=holding * _spread(rng, 2, 50, count),
    )


def with_fill_rate(count: int, distribution: str) -> pl.DataFrame:
    """60 to 20,000 a year, with a weekly deviation of 0.1 to 1.2 times the mean, and a fill rate of 95%."""
    rng = np.random.default_rng(95)
    weekly = _spread(rng, 60, 20_000, count) * 7 / 365
    std = weekly * rng.uniform(0.1, 1.2, count)
    if distribution == "negative_binomial":
        std = np.maximum(std, np.sqrt(1.1 * weekly))
    return _catalogue(
        weekly_demand=weekly,
        **({} if distribution == "poisson" else {"weekly_demand_std": std}),
        lead_time_days=np.rint(_spread(rng, 3, 60, count)),
        order_cost=_spread(rng, 5, 300, count),
        holding_cost=_spread(rng, 0.2, 20, count),
        distribution=[distribution] * count,
        target_fill_rate=np.full(count, 0.95),
    )


def fast_movers(count: int, distribution: str) -> pl.DataFrame:
    """The same, at 1,000 to 100,000 a week."""
    rng = np.random.default_rng(4000)
    weekly = _spread(rng, 1000, 100_000, count)
    figures = _catalogue(weekly_demand=weekly, weekly_demand_std=weekly * rng.uniform(0.1, 1.2, count))
    return with_fill_rate(count, distribution).with_columns(figures).with_columns(cost_model=pl.lit("exact"))


def manufacturer(count: int = 3451) -> pl.DataFrame:
    """Made to the quantiles of a real maker's parts: 44% have no demand, and the rest have very lumpy demand."""
    rng = np.random.default_rng(3451)
    weekly = np.exp(rng.normal(-0.7, 2.3, count)).clip(0.0067, 1150) * (rng.random(count) > 0.44)
    variation = np.exp(1.5 - 0.2 * np.log(weekly + 0.01) + rng.normal(0, 0.35, count)).clip(0.9, 12.25)
    return _catalogue(
        weekly_demand=weekly,
        weekly_demand_std=weekly * variation,
        lead_time_weeks=rng.choice([7.0, 16.0], count, p=[0.2, 0.8]),
        holding_cost=np.exp(rng.normal(0.8, 1.45, count)),
        order_cost=np.full(count, 5.0),
        min_order_quantity=rng.choice([1.0, 10.0, 25.0, 100.0], count, p=[0.35, 0.5, 0.12, 0.03]),
    )


def as_items(catalogue: pl.DataFrame, **same_for_all: object) -> Items:
    catalogue = catalogue.with_columns(**{name: pl.lit(value) for name, value in same_for_all.items()})
    values = {}
    for column in catalogue.drop("sku").iter_columns():
        if choices := FIELDS[column.name].choices:
            column = column.replace_strict(choices, range(len(choices)))
        values[column.name] = column.cast(pl.Float64).to_numpy()
    resolved = CheckedItems(values)
    if resolved.faults:
        raise ValueError(resolved.faults[0][1])
    return resolved.items(len(catalogue))
