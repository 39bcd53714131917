"""Which of a table's headers name periods."""

import re
from collections import defaultdict
from collections.abc import Sequence

from orderpoint.ingest.dates import parsing as dates
from orderpoint.ingest.history.vocabulary import MONEY, NOT_DEMAND, QUANTITY_WORDS

_PLAIN_NUMBER = re.compile(r"\W*[0-9]{1,5}(?:[.,][0-9]+)*\W*")


def plain_words(header: str) -> str:
    """Lower case, with blanks between the words, and any currency sign as ¤."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header[:200])
    return re.sub(r"[$€£¥₹]", " ¤ ", spaced).casefold().strip()


def is_money(header: str) -> bool:
    return bool(re.search(MONEY, plain_words(header)))


def is_date(cell: str) -> bool:
    """Whether a cell could only be a day, a week or a month. A plain number could be anything."""
    if _PLAIN_NUMBER.fullmatch(cell) and not re.fullmatch(r"\d\d?\.\d\d?\.(\d\d){1,2}|\d{4}\.\d\d\.\d\d", cell.strip()):
        return False
    written = dates.cut(cell)
    return not written.other_words and dates.could_be_label(written)


def count_periods(cells: Sequence[str]) -> int:
    """How many of a row's cells name periods. A few dates among other cells are a line's own, and count as none."""
    named = {cell for cell in cells if not _PLAIN_NUMBER.fullmatch(cell) and dates.could_be_label(dates.cut(cell))}
    alike = max(map(len, period_families(sorted(named)).values()), default=0)
    return alike if alike >= 8 or alike >= max(3, len(cells) / 2) else 0


def period_families(headers: Sequence[str]) -> dict[str, list[int]]:
    """The columns that name periods, by the words that stand beside the period: Jan-26 Qty is not Jan-26 Value."""
    families: dict[tuple[str, bool], list[int]] = defaultdict(list)
    for position, header in enumerate(headers):
        written = dates.cut(header)
        if not dates.could_be_label(written):
            continue
        bare = dates.read_label(written, "dmy") or dates.Label("day", True, 0)
        if not bare.grain and (written.other_words or bare.number > 1900):
            continue  # such as Address 2, or a year's total
        signs = "".join(sign for sign in "¤%" if sign in plain_words(header))
        families[f"{written.other_words} {signs}".strip(), not bare.grain].append(position)
    # Where some columns are named and others only numbered, the names win.
    ranked = sorted(families.items(), key=lambda family: not family[0][1])
    return {words: positions for (words, _), positions in ranked if len(positions) > 1}


def demand_families(families: dict[str, list[int]]) -> list[str]:
    """Those that have the best claim to hold demand, longest first."""
    possible = [words for words in families if not re.search(NOT_DEMAND, words)]
    longest = max((len(families[words]) for words in possible), default=0)
    possible = [words for words in possible if 2 * len(families[words]) > longest]
    best = [words for words in possible if not words or re.search(QUANTITY_WORDS, words)] or possible
    return sorted(best, key=lambda words: -len(families[words]))
