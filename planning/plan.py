"""A plan: from a sales history to a policy for each item.

It sums each item's sales by period, calibrates the forecast on a sample of the items, forecasts every item, solves
as a batch does, and then replays the recent past to show how such plans would have done.
"""

from collections.abc import Sequence

import numpy as np

from orderpoint.engine.histories import choose_sample
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.inputs import PLAN_INPUTS
from orderpoint.ingest.plan.chunks import PlanTerms
from orderpoint.ingest.plan.reader import PlanInput
from orderpoint.planning.job_data import Entry, JobData
from orderpoint.planning.plan_forecast import ADDED_COLUMNS, CALIBRATE, FORECAST_DEMAND, SUM_SALES
from orderpoint.planning.plan_replay import REPLAY
from orderpoint.planning.plan_row import row_details
from orderpoint.planning.slots import CELLS, DEMAND, GUIDE, PLAN_TERMS, ROW_NOTES, SALES_LINES, input_table
from orderpoint.planning.solving import RESULT_BYTES_A_ROW, solving_stages
from orderpoint.planning.stages import Document, Kind, NewJob, recorded_parameters

# The most that the stages store for a row's notes and forecast, and for each period in which the row has a sale.
_FORECAST_BYTES_A_ROW, _BYTES_A_PERIOD = 120, 10


def new_plan(given: PlanInput, parameters: Sequence[tuple[str, str]]) -> NewJob:
    """Return the job for a plan's input that has been read. `parameters` are recorded in the job's document."""
    entries = [
        slot[number].holding(frame)
        for number, chunk in enumerate(given.chunks)
        for slot, frame in ((CELLS, chunk.cells), (ROW_NOTES, chunk.notes), (SALES_LINES, chunk.lines))
    ]
    entries += [input_table(name).holding(frame) for name, frame in given.tables.items()]
    demand_bytes = _BYTES_A_PERIOD * min(given.chunks.lines, given.guide.rows * given.terms.calendar.periods)
    description = given.description | {"parameters": recorded_parameters(parameters)}
    return _new_job(given.guide, given.terms, entries, demand_bytes, description)


def _rerun(data: JobData, guide: ReadingGuide, description: Document) -> NewJob:
    """Return a new job with an earlier plan's input. It takes the demand by period, since the sales lines are gone."""
    slots = [slot[chunk] for chunk in range(guide.chunks) for slot in (CELLS, DEMAND)]
    slots += map(input_table, PLAN_INPUTS)
    entries = [(slot.name, stored) for slot in slots if (stored := data.encoded(slot))]
    return _new_job(guide, data[PLAN_TERMS], entries, 0, description)


def _new_job(
    guide: ReadingGuide, terms: PlanTerms, entries: list[Entry], demand_bytes: int, description: Document
) -> NewJob:
    """Return the job, with an upper bound on the bytes that it will store, for which the job store reserves room.

    `demand_bytes` is the most that the demand by period will take, or 0 if it is among the `entries` already.
    """
    input_bytes = sum(len(stored) for _, stored in entries)
    # Some rows' cells and demand are stored a second time: a sample of the items file, and one of the rest.
    sampled_share = min(2 * len(choose_sample(np.arange(guide.rows), terms.calendar.periods)) / guide.rows, 1)
    output_bytes = (RESULT_BYTES_A_ROW + _FORECAST_BYTES_A_ROW) * guide.rows + demand_bytes
    output_bytes += int(sampled_share * (input_bytes + demand_bytes))
    small_inputs = [GUIDE.holding(guide), PLAN_TERMS.holding(terms)]
    return NewJob(PLAN, small_inputs, entries, guide.rows, description, input_bytes, output_bytes)


_STAGES = (SUM_SALES, CALIBRATE, FORECAST_DEMAND, *solving_stages(always_sample=True), REPLAY)
PLAN = Kind("plan", _STAGES, added_columns=ADDED_COLUMNS, row_details=row_details, rerun=_rerun)
