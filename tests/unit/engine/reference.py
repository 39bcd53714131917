"""A brute force that shares no code with the engine.

It takes only probabilities from scipy.stats, integrates or sums them numerically, and tries
every whole policy, or ever finer grids of continuous ones.
"""

import math
from functools import cached_property

import numpy as np
from scipy import stats
from scipy.interpolate import CubicHermiteSpline

COUNTS = ("poisson", "negative_binomial")


def frozen_distribution(item):
    mean, std, low, mode, high = (
        item.get(f"lead_time_demand_{part}") for part in ("mean", "std", "min", "mode", "max")
    )
    return {
        "normal": lambda: stats.norm(mean, std),
        "exponential": lambda: stats.expon(scale=mean),
        "triangular": lambda: stats.triang((mode - low) / (high - low), low, high - low),
        "uniform": lambda: stats.uniform(low, high - low),
        "gamma": lambda: stats.gamma((mean / std) ** 2, scale=std**2 / mean),
        "poisson": lambda: stats.poisson(mean),
        "negative_binomial": lambda: stats.nbinom(mean**2 / (std**2 - mean), mean / std**2),
    }[item.get("distribution", "normal")]()


def from_the_top(values):
    return np.cumsum(values[::-1])[::-1]


class CountTables:
    def __init__(self, law):
        self.top = int(law.mean() + 12 * law.std() + 45 * law.var() / law.mean()) + 30
        x = np.arange(self.top + 2.0)
        mass = law.pmf(x)
        survival = from_the_top(mass) - mass
        loss = from_the_top(survival)
        self.tables = {"S": survival, "n": loss, "n2": from_the_top(loss) - loss}
        excess = np.maximum(x[None, :] - x[:, None], 0) if self.top < 3000 else None
        if excess is not None:
            self.tables["share"] = excess[:, 1:] @ (mass[1:] / x[1:])
            self.tables["unit_share"] = excess[:, 1:] ** 2 @ (mass[1:] / x[1:]) / 2

    def __call__(self, name, r):
        return self.tables[name][np.minimum(r, self.top).astype(int)]


class ContinuousTables:
    def __init__(self, law, mode):
        self.low = law.support()[0] if np.isfinite(law.support()[0]) else law.ppf(1e-17)
        self.top = law.support()[1] if np.isfinite(law.support()[1]) else law.isf(1e-17)
        shares = np.concatenate([np.linspace(0, 1, 6000), np.geomspace(1e-14, 0.2, 2500)])
        x = np.unique(np.append(self.low + (self.top - self.low) * shares, mode or self.low))
        x = x[np.append(True, np.diff(x) > 1e-13 * abs(x[1:]))]
        inside = np.clip(x, self.low + 1e-14 * (self.top - self.low), self.top * (1 - 1e-15))
        # In u = −x, an antiderivative starts from the top, where the tail is 0.
        self.law, self.survival = law, CubicHermiteSpline(-x[::-1], law.sf(x)[::-1], law.pdf(inside)[::-1])
        self.loss = self.survival.antiderivative()
        self.second_loss = self.loss.antiderivative()
        self.mode = mode

    @cached_property
    def share(self):
        """E[(X − r)⁺/X] = r∫S(x)/x² dx."""
        law, mode = self.law, self.mode
        x = np.unique(np.append(np.geomspace(law.mean(), self.top, 6000), max(mode or 0, law.mean())))
        x = x[np.append(True, np.diff(x) > 1e-13 * x[1:])][::-1]
        survival, density = law.sf(x), law.pdf(np.minimum(x, self.top * (1 - 1e-15)))
        inner = CubicHermiteSpline(-x, survival / x**2, density / x**2 + 2 * survival / x**3).antiderivative()
        return CubicHermiteSpline(-x, x * inner(-x), survival / x - inner(-x))

    @cached_property
    def unit_share(self):
        """E[((X − r)⁺)²/2X], the integral of `share`."""
        return self.share.antiderivative()

    def __call__(self, name, r):
        u, below = -np.clip(r, self.low, self.top), np.maximum(self.low - r, 0)
        if name == "S":
            return np.where(r <= self.low, 1.0, self.survival(u))
        if name == "n":
            return self.loss(u) + below
        if name == "n2":
            return self.second_loss(u) + below * self.loss(-self.low) + below**2 / 2
        return getattr(self, name)(u)


class Reference:
    def __init__(self, item):
        self.item, law = item, frozen_distribution(item)
        self.counts = item.get("distribution") in COUNTS
        self.mean, self.std = law.mean(), law.std()
        self.f = CountTables(law) if self.counts else ContinuousTables(law, item.get("lead_time_demand_mode"))
        self.exact = item.get("cost_model", "exact" if self.counts else "classic") == "exact"
        self.whole = self.counts or item.get("whole_units", True)
        self.v, self.w, self.y, self.z = (
            item.get(f"stockout_cost_per_{kind}", 0) for kind in ("occasion", "unit", "year", "unit_year")
        )
        floor = item.get("min_safety_stock", -math.inf if self.exact and not self.v else 0)
        self.floor = max(0, self.mean + floor)
        if "target_cycle_service_level" in item:
            self.floor = max(self.floor, law.ppf(item["target_cycle_service_level"]))
        if self.whole:
            self.floor = math.ceil(self.floor - 1e-9)
        self.step = item.get("order_multiple") or (1 if self.whole else 0)

    def average(self, name, q, r):
        return (self.f(name, r) - self.f(name, r + q)) / q

    def fill_rate(self, q, r):
        return 1 - self.average("n", q, r)

    def cost(self, q, r):
        demand, a, h = (self.item[name] for name in ("annual_demand", "order_cost", "holding_cost"))
        if self.exact:
            backorders = self.average("n2", q, r)
            stockouts = self.z * backorders
            if self.w or self.y:
                stockouts = stockouts + (self.w * demand + self.y) * self.average("n", q, r)
            if self.v:
                stockouts = stockouts + self.v * demand * self.average("S", q, r)
            return demand * a / q + h * ((q + self.counts) / 2 + r - self.mean + backorders) + stockouts
        lead_years = self.mean / demand
        charges = {"S": self.v, "n": self.w, "share": self.y * lead_years, "unit_share": self.z * lead_years}
        penalty = sum(charge * self.f(name, r) for name, charge in charges.items() if charge)
        return demand * (a + penalty) / q + h * (q / 2 + r - self.mean)

    def is_feasible(self, q, r):
        steps = q / self.step if self.step else 0
        return bool(
            r >= self.floor * (1 - 1e-12) - 1e-12
            and (not self.whole or r == int(r))
            and abs(steps - round(steps)) < 1e-9
            and self.item.get("min_order_quantity", 0) <= q <= self.item.get("max_order_quantity", math.inf)
            and self.fill_rate(q, r) >= self.item.get("target_fill_rate", -1) - 1e-9
        )

    def least_cost(self, known_cost):
        """The least cost found among all policies whose holding cost alone is under `known_cost`."""
        most = 2 * (known_cost / self.item["holding_cost"] + self.mean) + 2 * self.step
        most = min(most, self.item.get("max_order_quantity", math.inf))
        least = self.item.get("min_order_quantity", 0)
        if self.step:
            steps = np.arange(max(1, math.ceil(least / self.step - 1e-9)), math.floor(most / self.step + 1e-9) + 1)
            return min(
                self._least_cost_by_q(part).min() for part in np.array_split(steps * self.step, len(steps) // 200 + 1)
            )
        least = max(least, 1e-4 * most)
        return _zoom(
            lambda q: self._least_cost_by_q(q.ravel()).reshape(q.shape), np.geomspace(least, most, 120)[None, :]
        )[0]

    def _least_cost_by_q(self, quantities):
        q, target = quantities[:, None], self.item.get("target_fill_rate")
        top = max(self.f.top, self.floor) + 1
        if self.whole:
            r = np.arange(self.floor, top + 1)[None, :]
            cost = self.cost(q, r)
            return (np.where(self.fill_rate(q, r) >= target, cost, np.inf) if target else cost).min(axis=1)
        low, high = np.full(q.shape, float(self.floor)), np.full(q.shape, top)
        for _ in range(50 if target else 0):
            middle = (low + high) / 2
            met = self.fill_rate(q, middle) >= target
            low, high = np.where(met, low, middle), np.where(met, middle, high)
        least = high if target else low
        return _zoom(lambda r: self.cost(q, r), least + (top - least) * np.linspace(0, 1, 200) ** 2)


def _zoom(function, grid):
    """For each line of the grid, the least value found by refining its two best dips."""
    values = function(grid)
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=np.inf)
    dips = np.where((values <= padded[:, :-2]) & (values < padded[:, 2:]), values, np.inf)
    lines, least = np.arange(len(grid)), values.min(axis=1)
    for position in np.argsort(dips, axis=1)[:, :2].T:
        points = grid
        for _ in range(7):
            low = points[lines, np.maximum(position - 1, 0)]
            high = points[lines, np.minimum(position + 1, points.shape[1] - 1)]
            points = np.linspace(low, high, 17, axis=1)
            values = function(points)
            position, least = values.argmin(axis=1), np.minimum(least, values.min(axis=1))
    return least
