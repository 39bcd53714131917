"""The words that headers are made of. A new language is one more file in `languages/`."""

import tomllib
from collections.abc import Mapping
from importlib.resources import files
from typing import Any, NamedTuple

from orderpoint.tables.numbers import CURRENCY_CODES

Ideas = frozenset[str]


class Language(NamedTuple):
    words: Mapping[str, Ideas]
    fillers: frozenset[str] = frozenset()


def load(*path: str) -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath("/".join(path)).read_text("utf-8"))


def _words(listed: Mapping[str, str]) -> dict[str, Ideas]:
    return {word: frozenset(ideas.split()) for ideas, words in listed.items() for word in words.split()}


CORE = Language(_words(load("core.toml")["words"]) | _words({"money": CURRENCY_CODES}))

_NAMES = sorted(file.name for file in files(__name__).joinpath("languages").iterdir() if file.name.endswith(".toml"))
_FILES = {name: load("languages", name) for name in _NAMES}
# Exports mix English with their own language, as in Lead_Time_Jours.
_ENGLISH = {**CORE.words, **_words(_FILES["english.toml"]["words"])}
LANGUAGES = [
    Language(_ENGLISH | _words(file["words"]), frozenset(file.get("fillers", "").split())) for file in _FILES.values()
]
TOTALS, SUMS = (sorted({word for file in _FILES.values() for word in file.get(key, ())}) for key in ("totals", "sums"))
