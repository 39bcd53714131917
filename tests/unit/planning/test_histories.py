"""A JSON catalogue whose items carry their own histories, through a batch's stages, in process."""

import io
import json
from dataclasses import replace

from orderpoint.exports.job_rows import JobRows
from orderpoint.ingest.catalogue.options import load_options
from orderpoint.ingest.catalogue.reader import read_catalogue
from orderpoint.planning.batch import new_batch
from orderpoint.planning.runner import run_in_process
from orderpoint.planning.slots import CELLS
from orderpoint.schemas import demand_history
from orderpoint.settings.environment import Settings
from tests.results import documents, rows_in, stored_job

TERMS = {"lead_time_days": 14, "order_cost": 50, "holding_cost": 2, "target_fill_rate": 0.95}
WEEKS = {"history_period": "week"}
ITEMS = [
    TERMS | WEEKS | {"demand_history": [0, 0, 100, 0, 0] * 12},
    TERMS | {"annual_demand": 500, "annual_demand_std": 40},
    TERMS | WEEKS | {"demand_history": [4, 7]},
    TERMS | WEEKS | {"demand_history": [4, -7]},
    TERMS | WEEKS | {"demand_history": [4, 7, 5], "order_cost": -1},
    TERMS | WEEKS | {"demand_history": [4, 7, 6], "annual_demand": 9},
]


def forecasts_asked_for():
    calls = demand_history._forecast.cache_info()
    return calls.hits + calls.misses


def test_a_row_is_forecast_once_and_gets_the_answer_that_it_would_without_the_stage():
    with read_catalogue(io.BytesIO(json.dumps(ITEMS).encode()), load_options([]), Settings()) as catalogue:
        guide, chunks = catalogue.guide, list(catalogue.chunks())
        job = new_batch(catalogue, [])
    expected = documents(rows_in(stored_job(guide, chunks), guide))
    assert [row["status"] for row in expected] == ["ok"] * 3 + ["error"] * 3
    assert "short_history" in str(expected[2]["warnings"])

    before = forecasts_asked_for()
    rows = JobRows.of(run_in_process(replace(job, chunks=[(CELLS[0].name, *chunks)])))
    assert documents(rows) == expected
    assert documents(rows, fields="order_cost")[0] == {"order_cost": 50}
    assert forecasts_asked_for() - before == 2
