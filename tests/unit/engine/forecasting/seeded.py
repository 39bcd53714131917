"""Made-up catalogues with what real ones have: seasons, launches, dying items, lumpy sales and stockouts."""

from dataclasses import dataclass, replace

import numpy as np

from orderpoint.engine.histories import PERIOD_DAYS, Histories
from orderpoint.schemas.fields import FIELDS
from orderpoint.schemas.rules import CheckedItems

HOLDING_RATE = 0.25


@dataclass(frozen=True)
class Catalogue:
    """Stock is reviewed once a period, and lead times are in whole periods."""

    demand: np.ndarray
    period: str
    lead: np.ndarray
    unit_cost: np.ndarray
    order_cost: np.ndarray
    replan: int

    @property
    def per_year(self):
        return 365 / PERIOD_DAYS[self.period]

    def until(self, end):
        return replace(self, demand=self.demand[:, :end])

    def histories(self, **fields):
        """The catalogue as the engine takes it, with these item fields. A field that is None is left out."""
        count, days = len(self.demand), PERIOD_DAYS[self.period]
        values = {
            "unit_cost": self.unit_cost,
            "holding_rate": HOLDING_RATE,
            "order_cost": self.order_cost,
            "lead_time_days": self.lead * days,
            "review_days": days,
            "distribution": FIELDS["distribution"].choices.index("auto"),
            "allow_no_stock": 1,
        } | fields
        columns = {name: np.broadcast_to(value, count) * 1.0 for name, value in values.items() if value is not None}

        def make_items(rows, demand, std):
            chosen = {name: column[rows] for name, column in columns.items()}
            given = chosen | {"annual_demand": demand, "annual_demand_std": std}
            return CheckedItems(given, has_catalogue_target=True).items(len(rows))

        return Histories(self.demand, self.period, self.replan * days, np.arange(count), make_items)


def catalogue_of(demand, period="week", lead=2, replan=4, seed=0):
    demand = np.atleast_2d(np.array(demand, dtype=float))
    count = len(demand)
    unit_cost = np.random.default_rng(seed).lognormal(2.3, 0.9, count).round(2)
    return Catalogue(demand, period, np.broadcast_to(lead, count), unit_cost, np.full(count, 5.0), replan)


def weekly_histories(demand, **fields):
    """For small examples: a lead time of 2 weeks, weekly review, a plan every 4 weeks, unit cost 10, order cost 5."""
    return catalogue_of(demand).histories(unit_cost=10, **fields)


def shop(count=400, weeks=156, seed=1):
    """A December peak for most, a summer of their own for some, and a range that turns over."""
    random, week = np.random.default_rng(seed), np.arange(weeks)
    of_year = week * 7 / 365 % 1
    christmas = 1 + random.gamma(2, 0.8, (count, 1)) * np.exp(-(((of_year - 0.93) / 0.04) ** 2))
    swing = random.uniform(0.5, 1.3, (count, 1)) * (random.random((count, 1)) < 0.3)
    own = np.exp(swing * np.cos(2 * np.pi * (of_year - random.normal(0.5, 0.12, (count, 1)))))
    rate = random.lognormal(1.5, 1.2, (count, 1)) * christmas * own * _wander(random, count, weeks, 0.05)
    demand = _counts(random, rate * _life(random, count, weeks, 0.25), random.uniform(1.2, 4, (count, 1)), 0.06)
    out_of_stock = np.repeat(random.random((count, weeks // 3 + 1)) < 0.03, 3, axis=1)[:, :weeks]
    return catalogue_of(np.where(out_of_stock, np.nan, demand), "week", random.integers(1, 5, count), 4, seed)


def spares(count=1200, months=72, seed=2):
    """Rare orders of uneven size, long lead times, and parts that go out of use."""
    random = np.random.default_rng(seed)
    chance = random.beta(1.5, 5, (count, 1)) * _wander(random, count, months, 0.06) * _life(random, count, months, 0.15)
    size = np.ceil(random.lognormal(random.normal(0.8, 0.9, (count, 1)), 0.7, (count, months)))
    demand = size * (random.random((count, months)) < chance)
    return catalogue_of(demand, "month", random.integers(1, 8, count), 3, seed)


def counter(count=150, days=300, seed=3):
    """Daily sales with a weekly rhythm, busy and quiet days that all items share, and under a year of them."""
    random, day = np.random.default_rng(seed), np.arange(days)
    rhythm = np.array([0.8, 0.8, 0.9, 1, 1.3, 1.7, 0.5])[day % 7] * random.lognormal(0, 0.15, days)
    rate = random.lognormal(1.5, 1.3, (count, 1)) * rhythm * _wander(random, count, days, 0.03)
    demand = _counts(random, rate * _life(random, count, days, 0.2), random.uniform(1.1, 3, (count, 1)), 0.05)
    return catalogue_of(demand, "day", random.integers(2, 11, count), 7, seed)


def _wander(random, count, periods, step):
    return np.exp(np.cumsum(random.normal(-step * step / 2, step, (count, periods)), axis=1))


def _life(random, count, periods, share):
    """This share of the items are launched during the history, and as many fade away."""
    time = np.arange(periods) / periods
    launch, decline = np.where(random.random((2, count, 1)) < share, random.random((2, count, 1)), [[[-1]], [[2]]])
    return np.clip((time - launch) * 30, 0, 1) * np.exp(-np.maximum(time - decline, 0) * 15)


def _counts(random, rate, dispersion, shared_variance):
    """Poisson about a rate that is itself uncertain, both by the unit and as a whole."""
    variance = rate * (dispersion - 1) + shared_variance * rate * rate + 1e-12
    return random.poisson(random.gamma(rate * rate / variance + 1e-12, variance / (rate + 1e-12)) * (rate > 1e-6)) * 1.0
