"""Plans made in process: the real reader and stages, with a dictionary for the store."""

import io
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pytest

from orderpoint.engine.policies.solve import solve
from orderpoint.ingest.options import load_plan_options
from orderpoint.ingest.plan.reader import read_plan_input
from orderpoint.messages.errors import InputError
from orderpoint.planning.plan import PLAN, plan_work
from orderpoint.planning.plan_histories import PlanData
from orderpoint.planning.stages import Part
from orderpoint.settings.environment import Settings
from tests.results import documents, rows_in

TERMS = {"order_cost": 20, "holding_cost": 2, "lead_time_days": 7, "target_fill_rate": 0.95}


def as_file(content):
    return None if content is None else io.BytesIO(content.encode() if isinstance(content, str) else content)


@cache
def _options(*parameters):
    return load_plan_options(list(parameters))


def read(history, items=None, options=(), terms=TERMS, **settings):
    """`options` are written name=value, as a refusal suggests them."""
    given = [tuple(option.split("=", 1)) for option in options]
    parameters = [(name, str(value)) for name, value in terms.items() if name not in dict(given)] + given
    files = {name: as_file(file) for name, file in (("history", history), ("items", items)) if file is not None}
    return read_plan_input(files, _options(*parameters), Settings(**settings))


@dataclass
class Plan:
    history: object
    stored: dict
    summary: dict = field(default_factory=dict)
    later_warnings: list = field(default_factory=list)

    def read(self, *names):
        return [self.stored.get(name) for name in names]

    @property
    def described(self):
        return self.history.description["history"]

    @property
    def warnings(self):
        return {found["code"]: found["message"] for found in self.history.description["warnings"] + self.later_warnings}

    def frames(self, name):
        return [PlanData(self.read).frame(f"{name}:{chunk}") for chunk in range(self.history.guide.chunks)]

    @property
    def names(self):
        columns = self.history.guide.columns
        ids = [str(columns[name]) for name in ("sku", "location") if name in columns]
        return ["@".join(filter(None, row)) for cells in self.frames("input") for row in cells.select(ids).rows()]

    @property
    def demand(self):
        """By item, in the order of the rows, with None where unknown."""
        series = (row for frame in self.frames("demand") for row in frame["demand"].to_list())
        return {name: [None if np.isnan(x) else x for x in row] for name, row in zip(self.names, series, strict=True)}

    @property
    def totals(self):
        return dict(zip(self.names, (x for frame in self.frames("demand") for x in frame["counted"]), strict=True))


def run(history, until=None, work=None):
    """Runs the stages, up to and including the one named."""
    work = work or plan_work(history, {})
    plan, parts, names = Plan(history, dict(work.data)), dict(work.parts), list(work.parts)
    at = 0
    while at < len(names) and until not in names[:at]:
        outcomes = [PLAN.stages[at].work(Part(number, plan.read, solve)) for number in range(parts[names[at]])]
        at += 1
        for outcome in outcomes:
            assert outcome.error is None, outcome.error
            plan.stored = {name: value for name, value in plan.stored.items() if name not in outcome.removed}
            plan.stored |= outcome.stored
            plan.summary |= outcome.summary
            plan.later_warnings += outcome.warnings
            parts |= outcome.parts
            at = names.index(outcome.back_to) if outcome.back_to else at
    return plan


def summed(history, items=None, options=(), **more):
    return run(read(history, items, options, **more), until="sum")


def planned(history, items=None, options=(), **more):
    return run(read(history, items, options, **more))


def refusal(history, items=None, options=(), **more):
    with pytest.raises(InputError) as refused:
        read(history, items, options, **more)
    return refused.value


def suggested(error):
    options = [need["option"] for need in error.members["missing"] if need["option"]]
    assert all(option in error.detail for option in options)
    return options


def table(*lines):
    return "\n".join(lines) + "\n"


def rows_of(plan):
    """The results, as JSON gives them."""
    return documents(rows_in(plan.stored, plan.history.guide, PLAN.added_columns))
