"""Seeded sales histories, with their items."""

import numpy as np
import polars as pl

_FIRST_MONDAY = np.datetime64("2024-01-01")


def items_file(count: int) -> pl.DataFrame:
    rng = np.random.default_rng(1)
    return pl.DataFrame(
        {
            "sku": "SKU-" + pl.int_range(count, eager=True).cast(pl.String).str.zfill(7),
            "unit_cost": rng.lognormal(2.5, 1, count).round(2) + 0.1,
            "order_cost": rng.integers(5, 60, count),
            "lead_time_days": rng.integers(3, 43, count),
        }
    ).with_columns(holding_rate=0.25, target_fill_rate=0.95)


def order_lines(items: pl.DataFrame, count: int, weeks: int = 104) -> pl.DataFrame:
    """In order of date. A few items have most of the lines, orders come in lumps, and one in a hundred is a return."""
    rng, days = np.random.default_rng(2), np.arange(7 * weeks)
    popularity, size = rng.lognormal(0, 1, len(items)), rng.lognormal(1, 0.8, len(items))
    season = 1 + 0.3 * np.sin(2 * np.pi * days / 365)
    item = rng.choice(len(items), count, p=popularity / popularity.sum())
    item[: len(items)] = np.arange(len(items))
    quantity = rng.geometric(1 / (1 + size[item])) * np.where(rng.random(count) < 0.01, -1, 1)
    day = _FIRST_MONDAY + rng.choice(days, count, p=season / season.sum())
    return pl.DataFrame({"date": day, "sku": items["sku"].gather(item), "quantity": quantity}).sort("date")


def weeks_across(count: int, weeks: int) -> pl.DataFrame:
    items = items_file(count)
    lines = order_lines(items, count * weeks // 2, weeks).with_columns(pl.col("date").dt.truncate("1w"))
    demand = lines.with_columns(pl.col("quantity").abs()).pivot("date", index="sku", aggregate_function="sum")
    return items.join(demand.fill_null(0), on="sku", maintain_order="left")
