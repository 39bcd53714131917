"""What a plan's stages store, and read back as the engine's histories.

| name | holds | made by |
| --- | --- | --- |
| terms | the calendar and replan_days | the API |
| notes:<n>, lines:<n> | what is known of each of a chunk's rows, and their lines | the API; gone once summed |
| demand:<n> | the notes, with each row's demand by period | sum |
| sampled:<n>, counts:<n> | the cells and demand of the chunk's rows in the sample, and what they stand for | sum |
| calibration:<k> | what was learnt up to each of the calibration's ends | calibrate |
| supplied:<n> | the forecast, for the solving stages | forecast |
| prices | the replay's price for a unit short, at each of its origins | replay |
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import orjson
import polars as pl

from orderpoint.engine.forecasting.calibration import calibration_ends
from orderpoint.engine.forecasting.smoothing.model import Calibration
from orderpoint.engine.histories import Histories, choose_sample
from orderpoint.engine.items import Items
from orderpoint.engine.numerics.arrays import Floats, Ints
from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import ChunkItems
from orderpoint.ingest.catalogue.supplied import read_chunk
from orderpoint.ingest.plan.chunks import PlanTerms
from orderpoint.ingest.plan.item_rows import FORECAST_FIELDS
from orderpoint.planning.stages import Read, stored
from orderpoint.schemas.rules import Resolved
from orderpoint.tables.stored_frames import unpack


class Sample(NamedTuple):
    histories: Histories
    share: float  # of the items that have a history and valid terms
    catalogue_target: CatalogueTarget | None  # with the sample's share of a budget
    unmatched_returns: float  # in the whole history


def ends_of(terms: PlanTerms) -> list[int]:
    return calibration_ends(terms.calendar.periods, terms.calendar.period, terms.replan_days)


@dataclass(frozen=True)
class PlanData:
    read: Read

    def frame(self, name: str) -> pl.DataFrame:
        return unpack(stored(self.read, name))

    @cached_property
    def guide(self) -> ReadingGuide:
        return ReadingGuide.loads(stored(self.read, "plan"))

    @cached_property
    def terms(self) -> PlanTerms:
        return PlanTerms.loads(stored(self.read, "terms"))

    def calibrations(self) -> list[Calibration]:
        """The last is the plan's own."""
        names = (f"calibration:{number}" for number in range(len(ends_of(self.terms))))
        return [Calibration.from_json(orjson.loads(stored(self.read, name))) for name in names]

    def terms_of(self, cells: pl.DataFrame) -> ChunkItems:
        """The rows with a stand-in for the forecast, which shows those whose other fields are valid."""
        return read_chunk(cells, self.guide, pl.DataFrame({field: np.ones(len(cells)) for field in FORECAST_FIELDS}))

    def histories(self, read: ChunkItems, demand: pl.DataFrame, rows: Ints) -> Histories:
        """Some of the rows, from the terms and the demand of all of them."""

        def make_items(chosen: Ints, annual_demand: Floats, deviation: Floats) -> Items:
            values = {field: column[rows[chosen]] for field, column in read.values.items()}
            with np.errstate(all="ignore"):
                return Resolved(values | dict(zip(FORECAST_FIELDS, (annual_demand, deviation), strict=True))).items(
                    len(chosen)
                )

        calendar = self.terms.calendar
        matrix = demand["demand"].to_numpy().reshape(len(demand), calendar.periods)[rows]
        return Histories(matrix, calendar.period, self.terms.replan_days, demand["key"].to_numpy()[rows], make_items)

    def sample(self) -> Sample:
        chunks = range(self.guide.chunks)
        counts = [orjson.loads(value or b"") for value in self.read(*(f"counts:{chunk}" for chunk in chunks))]
        rows = pl.concat([unpack(value or b"") for value in self.read(*(f"sampled:{chunk}" for chunk in chunks))])
        chosen = choose_sample(rows["key"].to_numpy(), self.terms.calendar.periods)
        histories = self.histories(self.terms_of(rows.drop("demand", "key")), rows, chosen)
        share, catalogue_target = (
            len(chosen) / max(sum(count["items"] for count in counts), 1),
            self.guide.catalogue_target,
        )
        if catalogue_target and catalogue_target.stock_budget is not None:
            catalogue_target = replace(catalogue_target, stock_budget=catalogue_target.stock_budget * share)
        return Sample(histories, share, catalogue_target, sum(count["unmatched_returns"] for count in counts))
