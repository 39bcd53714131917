"""The vocabulary that histories are read by, and the marks in what the reader says."""

import tomllib
from importlib.resources import files

import pytest

from orderpoint.ingest import vocabulary
from orderpoint.ingest.history.layout.header_names import header_rank
from orderpoint.messages.message import Reference
from tests.plans import refusal, table

LANGUAGES = {
    path.name: tomllib.loads(path.read_text("utf-8"))
    for path in (files(vocabulary) / "languages").iterdir()
    if path.name.endswith(".toml")
}


@pytest.mark.parametrize("section", ["flags", "dates", "headers", "header_patterns", "header_words", "values"])
def test_no_language_has_a_key_that_english_does_not_explain(section):
    used = {key for language in LANGUAGES.values() for key in language.get(section, ())}
    assert used == LANGUAGES["english.toml"][section].keys()


def test_a_language_without_catalogue_words_is_not_tried_on_catalogues():
    assert len(vocabulary.LANGUAGES) == sum("words" in language for language in LANGUAGES.values()) < len(LANGUAGES)


def test_a_star_stands_for_any_text_and_other_words_must_be_whole():
    years = vocabulary.Words("header_words.year")
    assert [years.occur_in(text) for text in ("sales year", "yearly", "das baujahr", "jahre")] == [True, False] * 2


@pytest.mark.parametrize(
    ("role", "header"), [("sku", "MATNR"), ("unit", "BUn"), ("quantity", "Lineitem quantity"), ("quantity", "Aantal")]
)
def test_the_headers_of_erps_and_of_languages_are_known_alike(role, header):
    assert header_rank(role, header) == 0


def test_a_question_marks_the_options_that_it_mentions():
    [need] = refusal(table("Item;Date;Qty", "A;2026-01;1.200", "A;2026-02;2")).missing
    marked = [part for part in need["message"].parts if isinstance(part, Reference)]
    assert marked == [("", "decimal", "=", "point"), ("Send ", "decimal", "=", "comma")]
