"""From a history to policies: sum the lines, calibrate on a sample, forecast, solve as a batch does, and replay."""

from typing import Any

import numpy as np
import orjson
import polars as pl

from orderpoint.engine.forecasting.calibration import calibrate
from orderpoint.engine.forecasting.forecast import forecast
from orderpoint.engine.forecasting.patterns import PATTERNS
from orderpoint.engine.forecasting.replay import Replay, replay
from orderpoint.engine.histories import choose_sample
from orderpoint.engine.numerics.arrays import Floats, Ints, Mask
from orderpoint.engine.simulation.delivered import Delivered
from orderpoint.engine.warnings import BIT
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.supplied import WARNINGS, read_chunk
from orderpoint.ingest.history.sums import sum_by_period
from orderpoint.ingest.plan.chunks import PlanTerms
from orderpoint.ingest.plan.item_rows import FORECAST_FIELDS
from orderpoint.ingest.plan.matching import ROW_FAULTS
from orderpoint.ingest.plan.reader import PlanInput
from orderpoint.messages.errors import Fault
from orderpoint.planning.plan_histories import PlanData, Sample, ends_of
from orderpoint.planning.plan_row import row_details
from orderpoint.planning.solving import SOLVING, solving_bytes, solving_parts
from orderpoint.planning.stages import Kind, Part, Read, Stage, stored
from orderpoint.planning.target_search import CURVE
from orderpoint.schemas.fields import DEMAND
from orderpoint.tables.stored_frames import pack, unpack
from orderpoint.workers.store.jobs import Work
from orderpoint.workers.store.stage_results import Outcome

ADDED_COLUMNS = ("lead_time_demand_mean", "lead_time_demand_std", "demand_pattern", "history_total")
# The most that the stages store for a row's notes and forecast, and for a period in which it has a line.
_BYTES_A_ROW, _BYTES_A_PERIOD = 120, 10


def _sum(part: Part) -> Outcome:
    data, chunk = PlanData(part.read), part.number
    [summed] = part.read(f"demand:{chunk}")  # a rerun has it already
    cells, demand = data.frame(f"input:{chunk}"), unpack(summed) if summed else _demand_of(chunk, data)
    usable = np.isin(np.arange(len(cells)), data.terms_of(cells).valid) & demand["has_history"].to_numpy()
    sample = cells.with_columns(demand.select("demand", "key")).filter(usable & demand["sampled"].to_numpy())
    counts = {"items": int(usable.sum()), "unmatched_returns": demand["unmatched_returns"].sum()}
    made = {f"demand:{chunk}": pack(demand), f"sampled:{chunk}": pack(sample), f"counts:{chunk}": orjson.dumps(counts)}
    return Outcome(made, removed=(f"lines:{chunk}", f"notes:{chunk}"))


def _demand_of(chunk: int, data: PlanData) -> pl.DataFrame:
    notes = data.frame(f"notes:{chunk}")
    sums = sum_by_period(data.frame(f"lines:{chunk}"), len(notes), data.terms.calendar)
    sums.demand[~notes["has_history"].to_numpy()] = np.nan
    return notes.with_columns(pl.Series(name, values) for name, values in sums._asdict().items())


def _calibrate(part: Part) -> Outcome:
    data = PlanData(part.read)
    sample = data.sample()
    found = calibrate(sample.histories, ends_of(data.terms)[part.number], sample.catalogue_target)
    return Outcome({f"calibration:{part.number}": orjson.dumps(found.to_json())})


def _forecast(part: Part) -> Outcome:
    data, chunk = PlanData(part.read), part.number
    cells, demand = data.frame(f"input:{chunk}"), data.frame(f"demand:{chunk}")
    terms = data.terms_of(cells)
    valid = np.asarray(terms.valid, dtype=np.int64)
    found = forecast(data.histories(terms, demand, valid), data.calibrations()[-1])

    def spread(values: Floats | Ints, elsewhere: float) -> Floats:
        column = np.full(len(cells), elsewhere, dtype=float)
        column[valid] = values
        return column

    # A row that fails on its other fields gets a stand-in, so that it is not asked for its demand as well.
    figures = [spread(found.annual_demand, 1), spread(found.annual_demand_std, 1)]
    unknown = np.isnan(figures[0])
    instead = np.where(_gives_own_demand(cells, data) if unknown.any() else False, np.nan, 0)
    supplied = pl.DataFrame(
        {field: np.where(unknown, instead, new) for field, new in zip(FORECAST_FIELDS, figures, strict=True)}
    )
    for member in Fault._fields:
        texts = pl.Series([None, *(getattr(fault, member) for fault in ROW_FAULTS)])
        supplied = supplied.with_columns(texts.gather(demand["fault"]).alias(f"error.{member}"))

    read = read_chunk(cells, data.guide, supplied)
    solvable = np.isin(np.arange(len(cells)), read.valid)
    extras = [
        *(
            pl.Series(np.where(solvable, figure, np.nan), nan_to_null=True)
            for figure in (read.items.mean, read.items.std)
        ),
        pl.Series([None, *PATTERNS]).gather(spread(found.pattern, -1).astype(np.int64) + 1),
        demand["counted"],
    ]
    supplied = supplied.with_columns(
        pl.Series(WARNINGS, spread(found.warnings, 0).astype(np.int64) | unknown * BIT["no_history"]),
        *(column.alias(f"extra.{name}") for name, column in zip(ADDED_COLUMNS, extras, strict=True)),
    )
    return Outcome({f"supplied:{chunk}": pack(supplied)})


def _gives_own_demand(cells: pl.DataFrame, data: PlanData) -> Mask:
    values = read_chunk(cells, data.guide).values
    return np.asarray(
        np.any([np.zeros(len(cells), bool), *(~np.isnan(values[f]) for f in DEMAND if f in values)], axis=0)
    )


def _replay_or_curve(part: Part) -> Outcome:
    """Neither needs the other, so they run side by side."""
    return CURVE.work(part) if part.number else _replay(part)


def _go_without(part: Part) -> Outcome:
    """The policies stand without a replay, or a curve."""
    warning = {"code": "no_replay", "message": "Workers stopped on the replay, so nothing has tested these policies."}
    return CURVE.give_up(part) if part.number else Outcome(summary={"replay": None}, warnings=[warning])


def _replay(part: Part) -> Outcome:
    data = PlanData(part.read)
    sample, calibrations = data.sample(), data.calibrations()
    found = replay(sample.histories, calibrations, sample.catalogue_target, part.solve)
    warnings = _warnings(found, sample, calibrated=calibrations[-1].calibrated)
    return Outcome(
        {"prices": orjson.dumps([float(price) for price in found.prices] if found else [])},
        removed=tuple(f"{name}:{chunk}" for chunk in range(data.guide.chunks) for name in ("sampled", "counts")),
        summary={"replay": found and _replay_document(found, sample, data)},
        warnings=[{"code": code, "message": message} for code, message in warnings.items()],
    )


def _replay_document(found: Replay, sample: Sample, data: PlanData) -> dict[str, Any]:
    def for_all_items(delivered: Delivered | None) -> dict[str, float | None] | None:
        if delivered is None:
            return None
        totals = {name: getattr(delivered, name) for name in ("average_stock_value", "annual_cost")}
        return delivered._asdict() | {name: total and total / sample.share for name, total in totals.items()}

    return {
        **data.terms.calendar.span(found.first_period, found.last_period),
        "periods": found.last_period + 1 - found.first_period,
        "items": found.items,
        "sampled": bool(found.sampled or sample.share < 1),
        "promised_fill_rate": float(found.promised_fill_rate),
        **{name: for_all_items(getattr(found, name)) for name in ("policies", "spreadsheet", "current")},
    }


def _warnings(found: Replay | None, sample: Sample, *, calibrated: bool) -> dict[str, str]:
    warnings = {}
    if sample.unmatched_returns:
        warnings["returns_not_netted"] = (
            f"Returns of {sample.unmatched_returns:,.6g} units had no earlier demand to net against, and were left out."
        )
    if found is None and len(sample.histories):
        warnings["no_replay"] = "The history is too short or too thin to replay, so nothing has tested these policies."
    elif not calibrated and len(sample.histories):
        warnings["not_calibrated"] = "The history is too short or too thin to check the spread of demand against it."
    if found and found.misses_promise:
        by_value = sample.catalogue_target and sample.catalogue_target.by_value
        delivered = (found.policies.fill_rate_by_value or 0) if by_value else found.policies.fill_rate
        warnings["replay_missed_target"] = (
            f"On the recent past, plans like this one promised a fill rate of {found.promised_fill_rate:.1%} and "
            f"delivered {delivered:.1%}. If what caused that may come again, ask for more."
        )
    return warnings


def plan_work(history: PlanInput, shown: dict[str, Any]) -> Work:
    summed = _BYTES_A_PERIOD * min(history.chunks.lines, history.guide.rows * history.terms.calendar.periods)
    data = [("terms", history.terms.dumps())]
    for number, chunk in enumerate(history.chunks):
        data += [
            (f"{name}:{number}", pack(frame)) for name, frame in zip(("input", "notes", "lines"), chunk, strict=True)
        ]
    return _work(history.guide, history.terms, data, summed, history.description | shown)


def _rerun(read: Read, guide: ReadingGuide, shown: dict[str, Any]) -> Work:
    names = ["terms", *(f"{name}:{chunk}" for chunk in range(guide.chunks) for name in ("input", "demand"))]
    return _work(guide, PlanData(read).terms, [(name, stored(read, name)) for name in names], 0, shown)


def _work(
    guide: ReadingGuide, terms: PlanTerms, data: list[tuple[str, bytes]], summed: int, shown: dict[str, Any]
) -> Work:
    """`summed` is the most bytes that the sums will take."""
    parts = {"sum": guide.chunks, "calibrate": len(ends_of(terms)), "forecast": guide.chunks, "replay": 2}
    size = sum(len(value) for _, value in data)
    # Some rows' cells and demand are stored a second time, in a sample for the listed items and one for the rest.
    sampled = min(2 * len(choose_sample(np.arange(guide.rows), terms.calendar.periods)) / guide.rows, 1)
    return PLAN.work(
        parts | solving_parts(guide, curve=True),
        data=[("plan", guide.dumps()), *data],
        data_bytes=size,
        reserved_bytes=solving_bytes(guide) + _BYTES_A_ROW * guide.rows + summed + int(sampled * (size + summed)),
        rows=guide.rows,
        shown=shown,
    )


_STAGES = (
    Stage("sum", _sum),
    Stage("calibrate", _calibrate),
    Stage("forecast", _forecast),
    *(stage for stage in SOLVING if stage is not CURVE),
    Stage("replay", _replay_or_curve, _go_without),
)
PLAN = Kind("plan", "batches", _STAGES, ADDED_COLUMNS, row_details, _rerun)
