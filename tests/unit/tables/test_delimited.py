"""Valid CSV is read as Python's csv module wrote it, and each row knows its line."""

import csv
import io
import random

import pytest

from orderpoint.tables.cells import FAULT, LINE
from tests.files import table_of

PIECES = ["a", "7", "é", " ", ",", ";", "\t", "|", '"', '""', "\n", "\r\n", "\n\n", "6,8,10,12", '","', "x^", "#", "\\"]


def knows_h(cells):
    return sum(cell[0] == "h" and cell[1:].isdigit() for cell in cells)


def random_table(chance):
    width, pieces = chance.randint(2, 6), chance.sample(PIECES, chance.randint(1, 8))
    rows = [
        ["".join(chance.choices(pieces, k=chance.randint(0, 6))) for _ in range(width)]
        for _ in range(chance.randint(1, 25))
    ]
    for row in rows:
        row[chance.randrange(width)] += "z"  # a blank row is no row
    return [[f"h{position}" for position in range(width)], *rows]


@pytest.mark.parametrize("block", [40, 1 << 21])
def test_any_table_comes_back_as_it_was_written(block, monkeypatch):
    monkeypatch.setattr("orderpoint.tables.readers.delimited._BLOCK", block)
    chance = random.Random(block)
    for _ in range(60):
        rows, text, lines = random_table(chance), io.StringIO(), []
        dialect = {
            "delimiter": chance.choice(",;\t|"),
            "quoting": chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
            "lineterminator": chance.choice(["\n", "\r\n"]),
        }
        for row in rows:
            lines.append(text.getvalue().count("\n") + 1)
            csv.writer(text, **dialect).writerow(row)
        table, frame = table_of(text.getvalue(), knows_h)
        assert [table.headers, *map(list, frame.drop(FAULT, LINE).fill_null("").rows())] == rows
        assert (frame[LINE].to_list(), frame[FAULT].count()) == (lines[1:], 0)


def test_a_cell_of_many_lines_that_look_like_rows_is_one_cell_with_a_warning():
    cell = "sizes:\n" + "6,8,10,12\n" * 500
    table, frame = table_of(f'h0,h1,h2,h3\nA,1,2,"{cell}"\nB,1,2,nut\n', knows_h)
    assert frame.select("0", "3", LINE).rows() == [("A", cell, 2), ("B", "nut", 504)]
    assert list(table.warnings) == ["rows_inside_quotes"]


@pytest.mark.parametrize("first", ["x^2", "x\x01"])
def test_a_first_cell_is_never_taken_for_a_signature(first):
    assert table_of(f"h0,h1\n{first},1\nB,2\n", knows_h)[1]["0"].to_list() == [first, "B"]


def test_a_long_row_and_a_short_one_do_not_cancel_out():
    _, frame = table_of("h0,h1,h2\nA,1,2,3\nB,1\nC,1,2\n", knows_h)
    assert frame[FAULT].is_not_null().to_list() == [True, False, False]


def test_lines_count_titles_and_blank_lines():
    table, frame = table_of("sep=;\nStock\n\nh0;h1\nA;1\n\n;\nB;2\n", knows_h)
    assert (frame[LINE].to_list(), table.above[0]) == ([5, 8], ["Stock"])


@pytest.mark.parametrize(("text", "lines"), [('{"a": 1}\n\n{"a": 2}\n', [1, 3]), ('[\n{\n"a": 1},\n{"a": 2}]', [2, 4])])
def test_lines_in_json(text, lines):
    assert table_of(text)[1][LINE].to_list() == lines


def test_the_caller_may_allow_a_wider_table():
    table, frame = table_of("\n".join(",".join([cell] * 3000) for cell in ("h0", "1")), knows_h, max_columns=3000)
    assert (len(table.headers), frame["2999"].to_list()) == (3000, ["1"])
