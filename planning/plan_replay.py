"""A plan's last stage: how plans like this one would have done on the recent past, and the exchange curve.

Neither needs the other, so they run side by side: the replay is part 0, and the curve is part 1.
"""

from orderpoint.engine.forecasting.replay import Replay, replay
from orderpoint.engine.simulation.performance import Performance
from orderpoint.messages.message import say
from orderpoint.planning.plan_histories import HistorySample, load_calibrations, load_history_sample
from orderpoint.planning.slots import CALIBRATION_ROWS, CHUNK_COUNTS, GUIDE, PLAN_TERMS, REPLAY_PRICES
from orderpoint.planning.stages import Document, Part, PartResult, Stage
from orderpoint.planning.target_search import EXCHANGE_CURVE


def _replay(part: Part) -> PartResult:
    data = part.data
    sample, calibrations = load_history_sample(data), load_calibrations(data)
    found = replay(sample.histories, calibrations, sample.catalogue_target, part.solve)
    warnings = _warnings(found, sample, calibrated=calibrations[-1].calibrated)
    dates = data[PLAN_TERMS].calendar.span(found.first_period, found.last_period) if found else {}
    return PartResult(
        [REPLAY_PRICES.holding([float(price) for price in found.prices] if found else [])],
        removed=[slot[chunk] for chunk in range(data[GUIDE].chunks) for slot in (CALIBRATION_ROWS, CHUNK_COUNTS)],
        summary={"replay": found and dates | _replay_document(found, sample.share)},
        warnings=[{"code": code, "message": message} for code, message in warnings.items()],
    )


def _replay_document(found: Replay, sample_share: float) -> Document:
    """Return the summary's `replay`. Stock values and costs are scaled up from the sample to all items."""

    def scaled_to_all_items(performance: Performance | None) -> Document | None:
        if performance is None:
            return None
        totals = {name: getattr(performance, name) for name in ("average_stock_value", "annual_cost")}
        return performance._asdict() | {name: total and total / sample_share for name, total in totals.items()}

    return {
        "periods": found.last_period + 1 - found.first_period,
        "items": found.items,
        "sampled": bool(found.sampled or sample_share < 1),
        "promised_fill_rate": float(found.promised_fill_rate),
        **{name: scaled_to_all_items(getattr(found, name)) for name in ("policies", "spreadsheet", "current")},
    }


def _warnings(found: Replay | None, sample: HistorySample, *, calibrated: bool) -> dict[str, str]:
    """Return the plan's warnings about its history and its replay, as a message for each code."""
    warnings: dict[str, str] = {}
    if sample.unmatched_returns:
        warnings["returns_not_netted"] = say("returns_not_netted", units=sample.unmatched_returns)
    if found is None and len(sample.histories):
        warnings["no_replay"] = say("too_short_to_replay")
    elif not calibrated and len(sample.histories):
        warnings["not_calibrated"] = say("too_short_to_calibrate")
    if found and found.misses_promise:
        by_value = sample.catalogue_target and sample.catalogue_target.by_value
        delivered = (found.policies.fill_rate_by_value or 0) if by_value else found.policies.fill_rate
        message = say("replay_missed_target", promised=found.promised_fill_rate, delivered=delivered)
        warnings["replay_missed_target"] = message
    return warnings


def _run(part: Part) -> PartResult:
    return _replay(part) if part.number == 0 else EXCHANGE_CURVE.run(part)


def _give_up(part: Part) -> PartResult:
    """The policies are of use without a replay or a curve, so the job goes on."""
    warning = {"code": "no_replay", "message": say("workers_stopped_on_replay")}
    return PartResult(summary={"replay": None}, warnings=[warning]) if part.number == 0 else PartResult()


REPLAY = Stage("replay", _run, lambda data: 2, _give_up)
