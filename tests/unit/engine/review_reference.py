"""A brute force for whole policies under periodic review, which shares no code with the engine.

It tabulates each span of demand by `reference.py`, averages over time at twelve points, and finds the cycle service
by a direct convolution.
"""

import math
from functools import cache

import numpy as np

from tests.unit.engine.reference import COUNTS, ContinuousTables, CountTables, frozen_distribution

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class ReviewReference:
    def __init__(self, item):
        self.item, self.counts = item, item["distribution"] in COUNTS
        self.daily, self.lead, self.review = (item[name] for name in ("daily_demand", "lead_time_days", "review_days"))
        self.by_lead_time = (self.daily * item.get("lead_time_std_days", 0)) ** 2
        self.start, self.end = self.tables(self.lead), self.tables(self.lead + self.review)
        self.during = [self.tables(self.lead + self.review * (node + 1) / 2) for node in _NODES]
        # The brute force asks for these again and again, and they depend on the item only through its demand.
        self.law, self.undershoots = cache(self.law), cache(self.undershoots)

    def law(self, days, more_variance):
        std = (days * self.item.get("daily_demand_std", 0) ** 2 + more_variance) ** 0.5
        return frozen_distribution(
            self.item | {"lead_time_demand_mean": self.daily * days, "lead_time_demand_std": std}
        )

    def tables(self, days):
        """S, n and n₂ at each whole y from 0 up."""
        law = self.law(days, self.by_lead_time)
        tables = CountTables(law) if self.counts else ContinuousTables(law, None)
        return {name: tables(name, np.arange(2000.0)) for name in ("n", "n2")}

    def undershoots(self, q):
        """Points below r, and the chance that a review orders from each."""
        law, width = self.law(self.review, 0), 1 if self.counts else 0.25
        below = np.arange(0 if self.counts else width / 2, law.isf(1e-9) + 1, width)
        return below, width * (law.sf(below) - law.sf(below + q)) / q

    def cycle_service(self, q, r):
        below, chance = self.undershoots(q)
        # Most positions occur many times over, so each is looked up once.
        positions, places = np.unique(np.subtract.outer(r, below), return_inverse=True)
        in_stock = self.law(self.lead, self.by_lead_time).cdf(positions)[places].reshape(*np.shape(r), -1)
        return in_stock @ chance / chance.sum()

    def figures(self, q, r):
        def mean(tables, name):
            return (tables[name][r] - tables[name][r + q]) / q

        def over_time(name):
            return sum(weight / 2 * mean(tables, name) for weight, tables in zip(_WEIGHTS, self.during, strict=True))

        reviews, backorders = 365 / self.review, over_time("n2")
        short = (mean(self.end, "n2") - mean(self.start, "n2")) * reviews
        occasions = (mean(self.end, "n") - mean(self.start, "n")) * reviews
        if self.counts:  # a count runs out when it passes the position, which is r + 1 at least
            occasions = sum(sign * (t["n"][r + 1] - t["n"][r + q + 1]) for sign, t in ((1, self.end), (-1, self.start)))
            occasions = occasions / q * reviews
        stock = (q + self.counts) / 2 + r - self.daily * (self.lead + self.review / 2) + backorders
        charged = {"occasion": occasions, "unit": short, "year": over_time("n"), "unit_year": backorders}
        cost = self.item["order_cost"] * self.undershoots(q)[1].sum() * reviews + self.item["holding_cost"] * stock
        cost = cost + sum(self.item.get(f"stockout_cost_per_{kind}", 0) * amount for kind, amount in charged.items())
        return cost, 1 - short / (365 * self.daily)

    def least_cost(self, most_quantity):
        item, step = self.item, self.item.get("order_multiple", 1)
        floor = math.ceil(self.daily * self.lead - 1e-9) if "stockout_cost_per_occasion" in item else 0
        r, least = np.arange(floor, 250), math.inf
        for q in range(step, min(most_quantity, item.get("max_order_quantity", most_quantity)) + 1, step):
            if q >= item.get("min_order_quantity", 0):
                cost, fill_rate = self.figures(q, r)
                allowed = fill_rate >= item.get("target_fill_rate", -1)
                if "target_cycle_service_level" in item and cost[allowed].min() < least:
                    allowed &= self.cycle_service(q, r) >= item["target_cycle_service_level"]
                least = min(least, cost[allowed].min())
        return least
