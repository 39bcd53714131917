"""Items for the tests: the thesis's examples, and seeded random ones."""

import numpy as np

from orderpoint.engine.items import Items
from orderpoint.engine.policies.comparison import compare
from orderpoint.engine.policies.no_answer import NoAnswer
from orderpoint.engine.policies.solve import ALL_FIGURES, solve
from orderpoint.engine.warnings import warning_codes
from orderpoint.schemas.comparison import comparison_document, load_comparison
from orderpoint.schemas.item import load_item
from orderpoint.schemas.price_breaks import as_column, as_json

EXAMPLE_1 = {
    "annual_demand": 960,
    "order_cost": 6,
    "holding_cost": 7,
    "lead_time_demand_mean": 100,
    "lead_time_demand_std": 6,
    "stockout_cost_per_unit": 1,
}
EXAMPLE_2 = {
    "annual_demand": 4850,
    "order_cost": 11.5,
    "holding_cost": 25,
    "distribution": "exponential",
    "lead_time_demand_mean": 25,
    "stockout_cost_per_occasion": 57.5,
}
THESIS_DISTRIBUTIONS = ("normal", "exponential", "triangular", "uniform")
ALL_DISTRIBUTIONS = (*THESIS_DISTRIBUTIONS, "gamma", "poisson", "negative_binomial")
COST_KINDS = ("occasion", "unit", "year", "unit_year")


def without(item, *names):
    return {name: value for name, value in item.items() if name not in names}


def policy_of(item):
    policies = solve(load_item(item).columns)
    policy = {name: float(policies[name][0]) for name in ALL_FIGURES}
    no_answer = NoAnswer(policies.no_answer[0]) if policies.no_answer[0] else None
    return policy | {"warnings": warning_codes(int(policies.warnings[0])), "no_answer": no_answer}


def as_batch(items):
    rows = [vars(load_item(item).columns) for item in items]
    breaks = as_column([as_json(row.pop("price_breaks")[0]) or [] for row in rows])
    columns = {name: np.concatenate([row[name] for row in rows], axis=-1) for name in rows[0]}
    return Items(**columns | {"stockout_costs": list(columns["stockout_costs"]), "price_breaks": breaks})


def between(rng, low, high):
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.4g}")


def lead_time_demand(rng, distribution, mean, widest=2.5):
    if distribution in ("triangular", "uniform"):
        low = mean * float(rng.choice([0, rng.uniform(0, 0.98)], p=[0.1, 0.9]))
        shape = {"min": low, "max": 2 * mean - low}
        if distribution == "triangular":
            position = float(rng.choice([0, 1, rng.uniform()], p=[0.1, 0.1, 0.8]))
            shape["mode"] = min(low + (shape["max"] - low) * position, shape["max"])
    elif distribution == "negative_binomial":
        shape = {"mean": mean, "std": (mean * (1 + between(rng, 0.01, 3 * widest))) ** 0.5}
    elif distribution in ("normal", "gamma"):
        shape = {"mean": mean, "std": mean * between(rng, 0.1 / widest, widest)}
    else:
        shape = {"mean": mean}
    return {"distribution": distribution} | {f"lead_time_demand_{part}": value for part, value in shape.items()}


def thesis_item(rng, distribution, kind, whole):
    """An item of one of the eight cases, with stockouts from nearly free to ruinous."""
    mean, holding = between(rng, 0.5, 80), between(rng, 0.1, 50)
    demand = mean * between(rng, 2, 50)
    order_cost = holding * (mean * between(rng, 0.05, 4)) ** 2 / (2 * demand)
    item = {"annual_demand": demand, "order_cost": order_cost, "holding_cost": holding, "whole_units": whole}
    unit_price = {"occasion": mean / demand * mean, "unit": mean / demand, "year": mean, "unit_year": 1}[kind]
    item[f"stockout_cost_per_{kind}"] = holding * unit_price * between(rng, 0.05, 10 ** rng.uniform(0, 3))
    return item | lead_time_demand(rng, distribution, mean)


def real_item(rng, distribution, cost_model, whole):
    """An item with any mix of costs, targets and limits."""
    item = thesis_item(rng, distribution, str(rng.choice(COST_KINDS)), whole) | {"cost_model": cost_model}
    mean = item.get("lead_time_demand_mean") or item["lead_time_demand_max"] / 1.5
    if rng.random() < 0.3:
        kind = str(rng.choice(COST_KINDS))
        per = {
            "occasion": mean**2 / item["annual_demand"],
            "unit": mean / item["annual_demand"],
            "year": mean,
        }
        item[f"stockout_cost_per_{kind}"] = item["holding_cost"] * per.get(kind, 1) * between(rng, 0.05, 20)
    if rng.random() < 0.45:
        item["target_fill_rate"] = float(rng.choice([0.3, 0.7, 0.9, 0.95, 0.99, 0.999]))
    if rng.random() < 0.15:
        item["target_cycle_service_level"] = float(rng.choice([0.21, 0.61, 0.91, 0.991]))
    if any(name.startswith("target") for name in item) and rng.random() < 0.4:
        item = {name: value for name, value in item.items() if not name.startswith("stockout")}
    if rng.random() < 0.25:
        item["min_safety_stock"] = mean * rng.uniform(-1.2 if cost_model == "exact" else 0, 0.5)
    fractional = not whole and distribution not in ("poisson", "negative_binomial")
    if rng.random() < 0.25:
        item["order_multiple"] = float(rng.choice([0.3, 2.5] if fractional else [2, 5, 12, 50]))
    if rng.random() < 0.25:
        item["min_order_quantity"] = mean * between(rng, 0.2, 5)
    if rng.random() < 0.2:
        room = item.get("order_multiple", 1) + mean * between(rng, 0.05, 2)
        item["max_order_quantity"] = item.get("min_order_quantity", 0) + room
    return item


def stretched(rng, item, orders=10):
    """The same kind of item, with its demand, costs and quantities each moved by up to `orders` powers of ten."""
    size = 10 ** rng.uniform(-0.4 * orders, 0.6 * orders)
    result = dict(item)
    for name, value in item.items():
        if name.startswith("lead_time_demand") or name.endswith(("quantity", "safety_stock")):
            result[name] = value * size
        elif "cost_per" in name or name in ("annual_demand", "order_cost", "holding_cost"):
            result[name] = value * 10 ** rng.uniform(-orders / 2, orders / 2)
        if isinstance(value, float) and value:
            result[name] = float(np.sign(value) * np.clip(abs(result[name]), 1e-9, 1e12))
    if "max_order_quantity" in item:
        result["max_order_quantity"] = min(result["max_order_quantity"] + item.get("order_multiple", 1), 1e12)
    if item["distribution"] == "negative_binomial":
        excess = 10 ** rng.uniform(-orders / 2, orders / 2)
        result["lead_time_demand_std"] = (result["lead_time_demand_mean"] * (1 + excess)) ** 0.5
    return result


def comparison_of(item, **search):
    loaded, start = load_comparison({"item": item, "search": search})
    document = comparison_document(loaded, compare(loaded.columns, start))
    return document | {entry["method"]: entry for entry in document["methods"]}
