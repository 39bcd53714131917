"""From a chunk of cells to a chunk of results."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import orjson
import polars as pl

from orderpoint.engine.no_answer import NoAnswer
from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.engine.pricing import CURRENT_FIGURES, FIGURES
from orderpoint.engine.solve import Policies, solve
from orderpoint.engine.warnings import BIT
from orderpoint.schemas.catalogue.field_values import Faults
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.catalogue.items import IDS, ChunkItems, as_typed, read_ids
from orderpoint.schemas.fields import Fault
from orderpoint.schemas.layouts.supplied import WARNINGS, read_chunk
from orderpoint.schemas.policy import COSTS, no_answer_fault
from orderpoint.schemas.tables.cells import FAULT, Cells, type_column, upgraded
from orderpoint.schemas.tables.stored_frames import pack

CURRENT_TOTALS = ("current_annual_cost", "annual_saving")
_ERROR_MEMBERS = ("field", "code", "message", "value", type_column("value"))


class Solved(NamedTuple):
    """The two frames are stored formats. `results` has a line for each row; `failed` has the failed rows' cells."""

    results: pl.DataFrame
    failed: pl.DataFrame
    tally: dict[str, float]
    policies: Policies  # one for each row; only those that are `ok` mean anything
    ok: Mask

    def stored(self, number: int) -> dict[str, bytes]:
        stored = {f"results:{number}": pack(self.results), f"tally:{number}": orjson.dumps(self.tally)}
        return stored | ({f"failed:{number}": pack(self.failed)} if len(self.failed) else {})


def results_of(
    cells: pl.DataFrame,
    guide: ReadingGuide,
    number: int,
    read: ChunkItems,
    policies: Policies,
    supplied: pl.DataFrame | None = None,
) -> Solved:
    """`policies` are those of the valid rows."""
    cells, count, items = _complete(cells, guide), len(cells), read.items
    if len(read.valid) < count:
        policies = _spread(policies, read.valid, count)
    if supplied is not None and WARNINGS in supplied:
        policies = replace(policies, warnings=policies.warnings | supplied[WARNINGS].cast(pl.Int64).to_numpy())
    reasons = np.unique(policies.no_answer[policies.no_answer > 0])
    faults = read.faults + [(policies.no_answer == reason, no_answer_fault(NoAnswer(reason))) for reason in reasons]
    errors = _errors(cells, guide, faults)
    return _assemble(cells, read.ids, guide, number, policies, errors, items.exact, items.current_order_quantity > 0)


def solve_chunk(cells: pl.DataFrame, guide: ReadingGuide, number: int, supplied: pl.DataFrame | None = None) -> Solved:
    read = read_chunk(cells, guide, supplied)
    return results_of(cells, guide, number, read, solve(read.items.take(read.valid)), supplied)


def leave_unsolved(cells: pl.DataFrame, guide: ReadingGuide, number: int, code: str, message: str) -> Solved:
    """The results of a chunk that no worker finished: every row is this error."""
    cells, count = _complete(cells, guide).with_columns(pl.lit(None, pl.String).alias(FAULT)), len(cells)
    nothing = Policies.blank(count)
    errors = _errors(cells, guide, [(np.ones(count, dtype=bool), Fault("row", code, message))])
    return _assemble(
        cells, read_ids(cells, guide), guide, number, nothing, errors, np.zeros(count), np.zeros(count, bool)
    )


def _complete(cells: pl.DataFrame, guide: ReadingGuide) -> pl.DataFrame:
    """A chunk of JSON has only the fields that its own rows gave."""
    cells, names = upgraded(cells), [str(position) for position in range(len(guide.labels))]
    return cells.with_columns(pl.lit(None, pl.String).alias(name) for name in names if name not in cells)


def _spread(policies: Policies, rows: np.ndarray, count: int) -> Policies:
    spread = Policies.blank(count)
    for name, values in vars(policies).items():
        getattr(spread, name)[..., rows] = values
    return spread


def _errors(cells: pl.DataFrame, guide: ReadingGuide, faults: Faults) -> pl.DataFrame:
    """A line for each error: its row's place in the chunk, and the _ERROR_MEMBERS."""

    def lines(rows: Mask, field: str, code: str, message: pl.Expr) -> pl.DataFrame:
        name = str(guide.columns.get(field))
        members = {
            "field": pl.lit(field),
            "code": pl.lit(code),
            "message": message,
            "value": pl.col(name) if name in cells else pl.lit(None, pl.String),
            type_column("value"): pl.col(type_column(name)) if type_column(name) in cells else pl.lit(None, pl.UInt8),
        }
        return numbered.filter(rows).select("place", **members)

    numbered = cells.with_row_index("place")
    parts = [lines(cells[FAULT].is_not_null().to_numpy(), "row", "unreadable_row", pl.col(FAULT))]
    parts += [lines(rows, field, code, pl.lit(message)) for rows, (field, code, message) in faults if rows.any()]
    return pl.concat(parts)


def _assemble(
    cells: pl.DataFrame,
    ids: dict[str, pl.Series],
    guide: ReadingGuide,
    number: int,
    policies: Policies,
    errors: pl.DataFrame,
    exact: Floats,
    has_current: Mask,
) -> Solved:
    ok = np.ones(len(cells), dtype=bool)
    ok[errors["place"].to_numpy()] = False
    figures = {
        name: np.where(ok & np.isfinite(policies[name]), policies[name], np.nan)
        for name in (FIGURES + CURRENT_FIGURES if guide.has_current else FIGURES)
    }
    warnings = policies.warnings * ok
    results = pl.DataFrame(
        ids
        | {name: pl.Series(values, nan_to_null=True) for name, values in figures.items()}
        | {"method": pl.Series(policies.method, dtype=pl.UInt8), "exact": pl.Series(exact == 1)}
        | {"has_current": pl.Series(has_current), "warnings": pl.Series(warnings, dtype=pl.UInt32)}
    )
    for position in guide.keep:
        results = results.with_columns(**as_typed(Cells.of(cells, position), guide.kind).columns(f"kept.{position}"))
    by_row = errors.group_by("place").agg(errors=pl.struct(*_ERROR_MEMBERS)).sort("place")
    # Scattering is not offered for lists, so each row picks its errors, or nothing.
    pick = pl.Series(np.where(ok, np.nan, np.cumsum(~ok) - 1), nan_to_null=True).cast(pl.UInt32)
    results = results.with_columns(by_row["errors"].gather(pick) if len(by_row) else by_row["errors"].clear(len(ok)))
    failed = cells.drop(FAULT).with_row_index("row", guide.first_rows[number]).filter(~ok)
    failed = failed.with_columns(results.filter(~ok).select(*IDS, "errors"))

    tally: dict[str, float] = {"rows_solved": int(ok.sum()), "rows_failed": int((~ok).sum())}
    tally |= {name: float(np.nansum(figures[name])) for name in COSTS + CURRENT_TOTALS if name in figures}
    if guide.has_current:
        tally["rows_compared"] = int(np.isfinite(figures["annual_saving"]).sum())
    tally |= {
        f"warnings.{code}": count for code, bit in BIT.items() if (count := int(np.count_nonzero(warnings & bit)))
    }
    codes = Counter(errors.unique(["place", "code"])["code"])
    return Solved(results, failed, tally | {f"errors.{code}": count for code, count in codes.items()}, policies, ok)
