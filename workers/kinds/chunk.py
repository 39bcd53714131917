"""From a chunk of cells to a chunk of results."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import polars as pl

from orderpoint.engine.no_answer import NoAnswer
from orderpoint.engine.numerics.arrays import Floats, Mask
from orderpoint.engine.pricing import CURRENT_FIGURES, FIGURES
from orderpoint.engine.solve import Policies, solve
from orderpoint.engine.warnings import BIT
from orderpoint.schemas.catalogue.defaults import with_defaults
from orderpoint.schemas.catalogue.field_values import Faults, read_cells
from orderpoint.schemas.catalogue.guide import ReadingGuide
from orderpoint.schemas.fields import FIELDS, MAX_TEXT, TEXT_MESSAGE, Fault
from orderpoint.schemas.policy import COSTS, no_answer_fault
from orderpoint.schemas.rules import Resolved
from orderpoint.schemas.tables.formulas import unescape
from orderpoint.schemas.tables.numbers import NATIVE, PADDING
from orderpoint.schemas.tables.table import FAULT

IDS = ("sku", "location")
CURRENT_TOTALS = ("current_annual_cost", "annual_saving")
_ERROR = pl.Struct(dict.fromkeys(("field", "code", "message", "value"), pl.String))


class Solved(NamedTuple):
    """The two frames are stored formats. `results` has a line for each row; `failed` has the failed rows' cells."""

    results: pl.DataFrame
    failed: pl.DataFrame
    tally: dict[str, float]


def solve_chunk(cells: pl.DataFrame, guide: ReadingGuide, number: int) -> Solved:
    cells, count = _complete(cells, guide), len(cells)
    ids = _ids(cells, guide)
    own: dict[str, Floats] = {}
    faults: Faults = []
    for field, position in guide.columns.items():
        if field in IDS:
            too_long = (ids[field].str.len_chars() > MAX_TEXT).fill_null(False).to_numpy()
            faults.append((too_long, Fault(field, "too_long", TEXT_MESSAGE)))
        else:
            how = guide.decimals.get(field), guide.scales.get(field, "as_typed")
            own[field], found = read_cells(cells[str(position)], FIELDS[field], *how)
            faults += found
    values = with_defaults(own, guide.defaults, count)
    with np.errstate(all="ignore"):
        resolved = Resolved(values)
        items = resolved.items(count)
    unsplit = cells[FAULT].is_not_null().to_numpy()
    faults = [(rows & ~unsplit, fault) for rows, fault in faults + resolved.faults]

    valid = np.flatnonzero(~np.any([unsplit, *(rows for rows, _ in faults)], axis=0))
    policies = _spread(solve(items.take(valid)), valid, count) if len(valid) < count else solve(items)
    for reason in np.unique(policies.no_answer[policies.no_answer > 0]):
        faults.append((policies.no_answer == reason, no_answer_fault(NoAnswer(reason))))
    errors = _errors(cells, guide, faults)
    return _assemble(cells, ids, guide, number, policies, errors, items.exact, items.current_order_quantity > 0)


def leave_unsolved(cells: pl.DataFrame, guide: ReadingGuide, number: int, code: str, message: str) -> Solved:
    """The results of a chunk that no worker finished: every row is this error."""
    cells, count = _complete(cells, guide).with_columns(pl.lit(None, pl.String).alias(FAULT)), len(cells)
    nothing = Policies.blank(count)
    errors = _errors(cells, guide, [(np.ones(count, dtype=bool), Fault("row", code, message))])
    return _assemble(cells, _ids(cells, guide), guide, number, nothing, errors, np.zeros(count), np.zeros(count, bool))


def _complete(cells: pl.DataFrame, guide: ReadingGuide) -> pl.DataFrame:
    """A chunk of JSON has only the fields that its own rows gave."""
    names = [str(position) for position in range(len(guide.labels))]
    return cells.with_columns(pl.lit(None, pl.String).alias(name) for name in names if name not in cells)


def as_typed(cells: pl.Series, guide: ReadingGuide) -> pl.Series:
    """Text cells without what the file's format put around them."""
    if guide.kind == "text":
        cells = unescape(cells.str.strip_chars(PADDING))
    elif guide.kind == "workbook":
        cells = cells.str.strip_chars(PADDING)
    else:
        return cells
    return cells.set(cells.eq_missing(""), None)


def _ids(cells: pl.DataFrame, guide: ReadingGuide) -> dict[str, pl.Series]:
    ids = {}
    for field in IDS:
        column = cells[FAULT].clear(len(cells))
        if field in guide.columns:
            column = as_typed(cells[str(guide.columns[field])], guide).str.strip_prefix(NATIVE)
        ids[field] = column.fill_null(guide.defaults[field]) if field in guide.defaults else column
    return ids


def _spread(policies: Policies, rows: np.ndarray, count: int) -> Policies:
    spread = Policies.blank(count)
    for name, values in vars(policies).items():
        getattr(spread, name)[..., rows] = values
    return spread


def _errors(cells: pl.DataFrame, guide: ReadingGuide, faults: Faults) -> pl.DataFrame:
    """A line for each error: its row's place in the chunk, and the members of _ERROR."""

    def lines(rows: Mask, field: str, code: str, message: pl.Expr) -> pl.DataFrame:
        value = pl.col(str(guide.columns[field])) if field in guide.columns else pl.lit(None, pl.String)
        members = {"field": pl.lit(field), "code": pl.lit(code), "message": message, "value": value}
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
        | {f"kept.{position}": as_typed(cells[str(position)], guide) for position in guide.keep}
    )
    by_row = errors.group_by("place").agg(errors=pl.struct(*_ERROR.to_schema())).sort("place")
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
    return Solved(results, failed, tally | {f"errors.{code}": count for code, count in codes.items()})
