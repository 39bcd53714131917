"""Which field a column's header names.

A header is cut into known words, each of which stands for an idea. A header with any other word
in it, such as "(thousands)" or "working", names no field: it could change the unit.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from orderpoint.ingest.columns.names import CORE_NAMES, NAMES, OPEN, PRICE
from orderpoint.ingest.vocabulary import CORE, LANGUAGES, Ideas, Language, load
from orderpoint.messages.text import nearest_name
from orderpoint.schemas.fields import ADDED_FIELDS, FIELDS

PRICE_RANK = 100
_LONGEST_WORD = max(len(word) for language in LANGUAGES for word in language.words)
# Totals in our own results, which would otherwise pass for costs of one unit or one order.
_TOTALS = {"annualholdingcost", "annualstockoutcost", "annualpurchasecost"}
_OTHER_UNIT = re.compile(
    r"thousand|million|000|100|\b(?:k|m|mio|tsd|per|pro|par|por)\b|\bk(?:eur|usd)|cents|dozen|case|box|carton|pallet"
    r"|working|business|arbeits|werktag|ouvr|h[aá]biles|[uú]teis|hour|quarter|month|week",
    re.IGNORECASE,
)


class Match(NamedTuple):
    field: str
    rank: int  # 0 for the field's own name, and more for a looser synonym
    added: bool = False  # whether it takes more than the core vocabulary to see it


class Doubt(NamedTuple):
    fields: tuple[str, ...]  # what the column might be
    other_unit: bool = False  # its header names a unit that would make it wrong as it stands


@lru_cache(4096)
def squash(header: str) -> str:
    """Without case, accents, spacing or punctuation, and with any currency sign as ¤."""
    text = unicodedata.normalize("NFKD", header[:200]).casefold()
    text = re.sub(r"\((past|last) \d+ \w+\)", "", text)
    return "".join("¤" if unicodedata.category(c) == "Sc" else c for c in text if c.isalnum() or _is_sign(c))


def _is_sign(character: str) -> bool:
    return character in "%#" or unicodedata.category(character) == "Sc"


_OWN_NAMES = {squash(name): name for name in FIELDS}
_ERP_NAMES = {
    squash(header): Match(field, rank, added=True)
    for erp in load("erps.toml").values()
    for field, headers in erp.get("anywhere", {}).items()
    for rank, header in enumerate(headers, 1)
}


def _ideas(text: str, language: Language) -> Ideas | None:
    """Those of the words that the text is made of, the longest first. None if it has any other word."""
    found: dict[int, Ideas | None] = {len(text): frozenset()}

    def from_place(start: int) -> Ideas | None:
        if start not in found:
            found[start] = None
            for end in range(min(len(text), start + _LONGEST_WORD), start, -1):
                if text[start:end] in language.words and (rest := from_place(end)) is not None:
                    found[start] = rest | language.words[text[start:end]]
                    break
        return found[start]

    return from_place(0)


def _words(header: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    return re.split(r"[\s_'’/.-]+", re.sub(r"\((past|last) \d+ \w+\)", "", text.lower()))


@lru_cache(4096)
def readings(header: str) -> list[Ideas]:
    """The header's ideas, in each language that has all its words."""
    words = [squash(word) for word in _words(header)]
    found = (_ideas("".join(w for w in words if w not in language.fillers), language) for language in LANGUAGES)
    return [ideas for ideas in dict.fromkeys(found) if ideas]


def stray_ideas(header: str) -> set[str]:
    """The ideas of those of its words that are known."""
    return {idea for word in _words(re.sub(r"[()\[\]]", " ", header)) for ideas in readings(word) for idea in ideas}


@lru_cache(None)
def _bounds(pattern: str) -> tuple[Ideas, Ideas]:
    words = pattern.split()
    return frozenset(word for word in words if "?" not in word), frozenset(word.rstrip("?") for word in words)


def _fits(ideas: Ideas, pattern: str) -> bool:
    required, allowed = _bounds(pattern)
    return required <= ideas <= allowed


def says(header: str, *patterns: str) -> bool:
    return any(_fits(ideas, pattern) for ideas in readings(header) for pattern in patterns)


def says_percent(header: str) -> bool:
    in_english = any(sign in squash(header) for sign in ("%", "percent", "pct"))
    return in_english or any("percent" in ideas for ideas in readings(header))


def _first_named(read: Iterable[Ideas], names: Mapping[str, list[str]]) -> Match | None:
    for ideas in read:
        for field, patterns in names.items():
            for rank, pattern in enumerate(patterns, 1):
                if _fits(ideas, pattern):
                    return Match(field, PRICE_RANK if pattern == PRICE else rank)
    return None


@lru_cache(4096)
def match_header(header: str) -> Match | None:
    """By a field's own name, or in the core vocabulary."""
    text = squash(header)
    if field := _OWN_NAMES.get(text):
        return Match(field, 0, added=field in ADDED_FIELDS and header != field)
    ideas = _ideas(text, CORE)
    return _first_named([ideas], CORE_NAMES) if ideas and text not in _TOTALS else None


@lru_cache(4096)
def recognise(header: str) -> Match | None:
    """In any language, or as an ERP names it."""
    text = squash(header)
    if (match := match_header(header) or _ERP_NAMES.get(text)) or text in _TOTALS:
        return match
    match = _first_named(readings(header), NAMES)
    return match and match._replace(added=True)


def might_mean(header: str) -> Doubt | None:
    """For a header that names no field."""
    if fields := _left_open(header):
        return Doubt(fields)
    if squash(header) in _TOTALS:
        return None
    # A known name with a unit that is not known, or a slip of the keys.
    stem = re.split(r"[(\[]", header)[0]
    other_unit = has_other_unit(header[len(stem) :])
    if stem != header and (match := recognise(stem)):
        return Doubt((match.field,), other_unit)
    if other_unit and (fields := _left_open(stem)):
        return Doubt(fields, other_unit)
    if says(header, *(f"holding {share} cost? rate? percent? monthly" for share in ("rate", "percent"))):
        return Doubt(("holding_rate",), other_unit=True)
    nearest = nearest_name(squash(header), _OWN_NAMES, 0.88)
    return Doubt((_OWN_NAMES[nearest],)) if nearest else None


def has_other_unit(text: str) -> bool:
    return _OTHER_UNIT.search(text) is not None


def _left_open(header: str) -> tuple[str, ...]:
    return next((fields for pattern, fields in OPEN.items() if says(header, pattern)), ())
