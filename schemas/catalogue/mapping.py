"""Which column feeds which field, and whether the columns and defaults together make an item."""

import re
from collections import defaultdict
from collections.abc import Sequence

from orderpoint.engine.distributions import DISTRIBUTIONS
from orderpoint.schemas.catalogue.aim import unit_cost_fault
from orderpoint.schemas.catalogue.headers import match_header, might_mean, squash
from orderpoint.schemas.catalogue.options import Options
from orderpoint.schemas.fields import CURRENT, FIELDS, Fault
from orderpoint.schemas.rules import Resolved
from orderpoint.schemas.tables.refusals import FileRefusedError
from orderpoint.schemas.tables.source import HeaderScore


def header_score(options: Options) -> HeaderScore:
    """Counts the cells of a row that name a field."""
    named = {squash(header) for header in options.columns.values()} - {""}

    def score(cells: Sequence[str]) -> int:
        words = {cell for cell in cells if any(map(str.isalpha, cell[:40])) or squash(cell) in named}
        return sum(squash(cell) in named or match_header(cell) is not None for cell in words)

    return score


def labels(headers: list[str]) -> list[str]:
    """A distinct name for each column, also where its header is blank or repeated."""
    seen: dict[str, None] = {}
    for position, header in enumerate(headers, 1):
        label = header
        while not label or label in seen:
            label = f"{label} (column {position})".strip()
        seen[label] = None
    return list(seen)


def refusal(code: str, faults: list[Fault], headers: list[str]) -> FileRefusedError:
    names = labels(headers)
    found = ", ".join(names[:100]) or "none"
    detail = " ".join(dict.fromkeys(fault.message for fault in faults)) + f" The headers found are: {found}."
    return FileRefusedError(422, code, detail, errors=[fault._asdict() for fault in faults], headers=names)


def find_column(header: str, headers: list[str]) -> int | None:
    names = labels(headers)
    if header in names:
        return names.index(header)
    alike = [position for position, name in enumerate(names) if squash(name) == squash(header) != ""]
    return alike[0] if len(alike) == 1 else None


def candidate_columns(headers: list[str], options: Options) -> dict[str, list[int]]:
    """For each field, the columns with the best claim to it."""
    chosen = {field: find_column(header, headers) for field, header in options.columns.items()}
    claims: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for position, header in enumerate(headers):
        match = match_header(header)
        if match and match.field not in chosen and position not in chosen.values():
            claims[match.field][-1 if header == match.field else match.rank].append(position)
    columns = {field: by_rank[min(by_rank)] for field, by_rank in claims.items()}
    return columns | {field: [position] for field, position in chosen.items() if position is not None}


def map_columns(headers: list[str], options: Options, supplied: Sequence[str] = ()) -> tuple[dict[str, int], list[int]]:
    """The column of each field, and the columns to keep. Raises FileRefusedError if no row could be an item."""
    names = labels(headers)
    unknown = [
        Fault(f"column.{field}", "unknown_column", f"The file has no column {header}.")
        for field, header in options.columns.items()
        if header and find_column(header, headers) is None
    ]
    keep: dict[int, None] = {}
    for listed in options.keep:
        # A header may itself hold a comma.
        for header in [listed] if listed in names else filter(str.strip, listed.split(",")):
            position = find_column(header.strip(), headers)
            if position is None:
                unknown.append(Fault("keep", "unknown_column", f"The file has no column {header}."))
            else:
                keep[position] = None
    if unknown:
        raise refusal("unknown_column", unknown, headers)

    candidates = candidate_columns(headers, options)
    rivals = [
        Fault(
            field,
            "conflict",
            f"Several columns could be {field}. Choose one, as in column.{field}={names[at[0]]}.",
        )
        for field, at in candidates.items()
        if len(at) > 1 and FIELDS[field].kind != "text"
    ]
    if rivals:
        raise refusal("ambiguous_columns", rivals, headers)
    columns = {field: at[0] for field, at in sorted(candidates.items(), key=lambda entry: entry[1])}
    if missing := _missing_fields([*columns, *supplied], options):
        error = refusal("missing_columns", missing, headers)
        error.detail += " " + " ".join(
            [
                f"Name a column as in column.{missing[0].field}=<header>,",
                f"or give a default for every row as in {missing[0].field}=<value>.",
                *doubts(headers, [*columns.values(), *keep]),
            ]
        )
        raise error
    return columns, list(keep)


def doubts(headers: list[str], used: list[int]) -> list[str]:
    """A sentence for each unused column that looks as if it was meant to be used."""
    unused = (header for position, header in enumerate(headers) if position not in used)
    return [
        f"The header {header} leaves its unit or meaning open, so the column is not used. "
        f"If it is {fields}, say so, as in column.{re.split('[, ]', fields)[0]}={header}."
        for header in unused
        if not match_header(header) and (fields := might_mean(header))
    ]


def _missing_fields(columns: list[str], options: Options) -> list[Fault]:
    given = {field: 1.0 for field in [*columns, *options.defaults] if field not in CURRENT}
    possible = [options.defaults.get("distribution", 0.0)]
    if "distribution" in columns:
        possible += map(float, range(len(DISTRIBUTIONS)))
    lacks = (
        [fault for _, fault in Resolved(given | {"distribution": kind}).faults if fault.code == "required"]
        for kind in possible
    )
    for_aim = None if "unit_cost" in given else unit_cost_fault(options.aim)
    return min(lacks, key=len) + ([for_aim] if for_aim else [])
