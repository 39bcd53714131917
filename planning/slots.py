"""Every value that a job stores. These are stored formats: what a release has written must load in every later one.

A comment that starts with "By chunk" marks a slot that is used as `SLOT[chunk]`.

Comments elsewhere name two earlier formats, which are still read. Format 1 had only the stage `solve`, and did not keep
a job's input once it was solved. Format 2 stored each error's English text without its wording (messages/wording.py).
"""

from typing import Any, NamedTuple

import orjson
import polars as pl

from orderpoint.engine.forecasting.calibration import Calibration
from orderpoint.engine.policies.catalogue_target import PriceTrial, ShortagePrice
from orderpoint.engine.policies.totals import Totals
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.plan.chunks import PlanTerms
from orderpoint.planning.job_data import Slot, frame_slot, json_slot
from orderpoint.planning.stored_results import pack_results
from orderpoint.tables.stored_frames import unpack


class ChunkCounts(NamedTuple):
    """What the replay needs to know of a whole chunk, since it sees only a sample of the rows."""

    items: int  # those that have a history and valid parameters
    unmatched_returns: float  # units that came back with no earlier demand to net against


# The input of a job for one item: its request, which has been checked.
REQUEST: Slot[Any] = Slot("input:0", lambda request: orjson.dumps(request, option=orjson.OPT_SORT_KEYS), orjson.loads)

# The input of a batch or a plan.
GUIDE = Slot("guide", ReadingGuide.dumps, ReadingGuide.loads, former_name="plan")
CELLS = frame_slot("input")  # By chunk: the cells of the item table.

# The further input of a plan. The notes and the lines are removed once they have been summed.
PLAN_TERMS = Slot("terms", PlanTerms.dumps, PlanTerms.loads)
ROW_NOTES = frame_slot("notes")  # By chunk: how each row was matched with the history.
SALES_LINES = frame_slot("lines")  # By chunk: the rows' sales and returns, by day.

# From a plan's stage `sum`.
DEMAND = frame_slot("demand")  # By chunk: the row notes, with each row's demand by period.
CALIBRATION_ROWS = frame_slot("sampled")  # By chunk: the cells and demand of the rows to calibrate and replay on.
CHUNK_COUNTS: Slot[ChunkCounts] = Slot(  # By chunk.
    "counts", lambda counts: orjson.dumps(counts._asdict()), lambda stored: ChunkCounts(**orjson.loads(stored))
)

# From `calibrate`, by part: one for each date at which the replay calibrates afresh, and last the plan's own.
CALIBRATION: Slot[Calibration] = Slot(
    "calibration", lambda found: orjson.dumps(found.to_json()), lambda saved: Calibration.from_json(orjson.loads(saved))
)

# From `forecast`. By chunk: the rows' demand, as ingest/catalogue/supplied.py describes it.
FORECAST = frame_slot("supplied")

# From `sample`. By chunk: its candidates for the weighted sample that the price search and the exchange curve use.
SAMPLE_CANDIDATES = frame_slot("sample")

# From the search for the shortage price that meets a catalogue target.
# During the search this is the next price to try. Afterwards it is the price to solve with.
SHORTAGE_PRICE = json_slot("price", lambda price: ShortagePrice(*price))
MEASURED_TOTALS = json_slot("measured", lambda totals: Totals(*totals))  # By chunk: its totals at that price.
TRIALS = json_slot(  # The prices that have been tried, each with the totals of all chunks.
    "trials", lambda trials: [PriceTrial(ShortagePrice(*price), Totals(*totals)) for price, totals in trials]
)

# From `solve`.
RESULTS = Slot("results", pack_results, unpack)  # By chunk: as stored_results.py describes them.
TALLY: Slot[dict[str, float]] = json_slot("tally", dict)  # By chunk: sums, which the job's summary adds up.
FAILED_CELLS = frame_slot("failed")  # By chunk: only in format 1, which kept no other cells.

# From a plan's `replay`: the shortage price at each date on which the replay plans afresh.
REPLAY_PRICES: Slot[list[float]] = json_slot("prices", list)


def input_table(name: str) -> Slot[pl.DataFrame]:
    """Return the slot of one of a plan's input tables other than the history and the items. It is stored whole."""
    return frame_slot(f"table:{name}")
