"""However an ordinary file was saved, it gives the clean file's result."""

import codecs
import csv
import gzip
import io
import json

import polars as pl
import pytest
import xlwt

from orderpoint.settings.environment import Settings
from tests.files import HEADERS, ITEMS, ROWS, as_csv, as_xlsx, as_zip, read, rewritten, rows_of, table_of

CLEAN = as_csv()
NUMERIC = [name for name in HEADERS if name not in ("sku", "distribution", "whole_units")]
HUMAN = ["Product_ID", "Annual Demand (units)", "Ordering Cost (EUR)", "Unit cost €", "Carrying rate"]
HUMAN += ["DISTRIBUTION", "Lead Time (days)", "Std Dev Daily Demand", "Fill-Rate", "wholeUnits"]


def numbers(write):
    return rewritten(**dict.fromkeys(NUMERIC, write))


def european(value, thousands="."):
    return f"{value:,}".translate({ord(","): thousands, ord("."): ","})


def percent(value):
    return f"{100 * value:g}"


def as_xls():
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Items")
    for line, row in enumerate([HEADERS, *ROWS]):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell)
    book.save(saved)
    return saved.getvalue()


def as_parquet(**types):
    saved = io.BytesIO()
    far_dates = pl.Series([2**62, -(2**62), 0, None]).cast(pl.Datetime("us"))
    pl.DataFrame(ROWS, HEADERS, orient="row", strict=False).cast(types).with_columns(seen=far_dates).write_parquet(
        saved
    )
    return saved.getvalue()


def as_printed_list():
    lines = ["|" + "|".join(f"{'' if cell is None else cell!s:>22}" for cell in row) + "|" for row in [HEADERS, *ROWS]]
    ruler = "-" * len(lines[0])
    page = ["01.03.2026   Stock list   1", ruler, lines[0], f"|{ruler[2:]}|"]
    return "\n".join([*page, *lines[1:3], ruler, *page, *lines[3:], ruler])


def show_leading_zeros(book):
    for cell in ("A2", "A5"):
        book["Items"][cell] = 7
        book["Items"][cell].number_format = "000"


FILES = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "big-endian with a mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    **{f"delimiter {mark!r}": as_csv(delimiter=mark) for mark in ";\t|"},
    "Windows line ends": as_csv(ending="\r\n"),
    "old Mac line ends": as_csv(ending="\r"),
    "doubled carriage returns": as_csv(ending="\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "all quoted": as_csv(quoting=csv.QUOTE_ALL),
    "a sep line": "sep=;\r\n" + as_csv(delimiter=";"),
    "title rows": 'Stock report, 3" bolts\nPrinted today\n\n' + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,,,,,,,\n"),
    "padded cells": as_csv(
        [[f" {'' if c is None else c}\xa0" for c in row] for row in ROWS], [f" {h} " for h in HEADERS]
    ),
    "unnamed columns": as_csv([[n, *row, "", "x"] for n, row in enumerate(ROWS)], ["", *HEADERS, "", ""]),
    "a delimiter after each row": as_csv([[*row, ""] for row in ROWS]),
    "headers as people write them": as_csv(headers=HUMAN),
    "thousands": as_csv(numbers(lambda value: f"{value:,}")),
    "decimal commas": as_csv(numbers(lambda value: european(value, "")), delimiter=";"),
    "points for thousands": as_csv(numbers(european), delimiter=";"),
    "blanks for thousands": as_csv(numbers(lambda value: european(value, "\u202f")), delimiter=";"),
    "apostrophes for thousands": as_csv(numbers(lambda value: f"{value:,}".replace(",", "'"))),
    "currency signs": as_csv(rewritten(unit_cost="${:,.2f}".format, order_cost="{} EUR".format)),
    "per cent signs": as_csv(rewritten(holding_rate="{:.0%}".format, target_fill_rate="{:.1%}".format)),
    "per cent without signs": as_csv(rewritten(holding_rate=percent, target_fill_rate=percent)),
    "N/A": CLEAN.replace(",,", ",N/A,"),
    "yes and no": as_csv(rewritten(whole_units=lambda flag: "Yes" if flag else "NO")),
    "letter case": as_csv(rewritten(distribution=str.title, whole_units=lambda flag: str(flag).upper())),
    "a full stop after a word": as_csv(rewritten(distribution="{}.".format)),
    "ids kept by a formula": CLEAN.replace("\n007", '\n="007"'),
    "gzip": gzip.compress(CLEAN.encode()),
    "JSON": json.dumps(ITEMS, indent=2),
    "JSON in UTF-16": json.dumps(ITEMS, ensure_ascii=False).encode("utf-16"),
    "JSON under items": json.dumps({"sent": "today", "items": ITEMS, "count": 4}),
    "JSON with numbers as text": json.dumps([{name: str(value) for name, value in item.items()} for item in ITEMS]),
    "JSON with a barcode as a number": json.dumps(ITEMS).replace(f'"{ROWS[2][0]}"', ROWS[2][0]),
    "NDJSON": "\r\n\r\n".join(map(json.dumps, ITEMS)),
    "XLSX": as_xlsx({"Items": [HEADERS, *ROWS]}),
    "XLSX on a later sheet": as_xlsx({"Notes": [["Read me"], ["Costs in euros"]], "Items": [HUMAN, *ROWS]}),
    "XLSX below a title": as_xlsx({"Items": [[], [None, "Stock"], [], *([None, *r] for r in [HEADERS, *ROWS])]}),
    "XLSX with numbers as text": as_xlsx({"Items": [HEADERS, *numbers(lambda value: f"{value:,}")]}),
    "XLSX with a format for zeros": as_xlsx({"Items": [HEADERS, *ROWS]}, show_leading_zeros),
    "XLS": as_xls(),
    "Parquet": as_parquet(),
    "Parquet of narrow types": as_parquet(target_fill_rate=pl.Float32, sku=pl.Categorical, unit_cost=pl.Decimal(9, 2)),
    "a ZIP from a Mac": as_zip({"out/items.csv": CLEAN, "__MACOSX/out/._items.csv": b"\0\5", "README.txt": "Hello"}),
    "a zipped workbook": as_zip({"items.xlsx": as_xlsx({"Items": [HEADERS, *ROWS]})}),
    "a printed list of two pages": as_printed_list(),
    "a ruler under the header": CLEAN.replace("\n", "\n" + ",".join(["---"] * 10) + "\n", 1),
    "a header in two rows": as_csv([["", *HEADERS[1:]], *ROWS], ["sku", "Planning", *[""] * 8]),
}


@pytest.fixture(scope="module")
def clean():
    return rows_of(CLEAN)


def test_ids_stay_as_typed(clean):
    assert [(row["status"], row["sku"]) for row in clean] == [("ok", row[0]) for row in ROWS]


@pytest.mark.parametrize("name", FILES)
def test_the_clean_result(name, clean):
    assert rows_of(FILES[name]) == clean


@pytest.mark.parametrize(("encoding", "sku"), [("cp1251", "Подшипник шариковый"), ("cp932", "六角ボルト ステンレス")])
def test_another_code_page_is_guessed_with_a_warning(encoding, sku):
    found = read(as_csv(rewritten(sku=lambda _: sku)).encode(encoding))
    assert found["rows"][0]["sku"] == sku
    assert [warning["code"] for warning in found["warnings"]] == ["encoding_guessed"]


@pytest.mark.parametrize("sku", ['3" bolt', 'say "hi"', "two\nlines", "two\r\nlines", "N/A", "1e5", "a;b|c"])
def test_awkward_ids(sku):
    assert [row["sku"] for row in rows_of(as_csv(rewritten(sku=lambda _: sku), ending="\r\n"))] == [sku] * 4


def test_what_the_last_chunk_shows_about_numbers_holds_for_the_first():
    early = ["A", "1.200", 50, 3, "25%", "normal", 14, 8, "95%", True]
    late = ["B", 1200, "50,5", *early[3:]]
    rows = rows_of(as_csv([early] * 30 + [late], delimiter=";"), Settings(chunk_rows=64))
    assert rows[0]["order_quantity"] * rows[0]["orders_per_year"] == pytest.approx(1200)


def test_a_file_of_several_blocks_keeps_every_row_once():
    row = [960, 6, 28, 0.25, "exponential", 14, None, None, True]
    skus = [f"{n}\r\n" + "x" * 900 if n % 7 == 0 else f"{n}" + "y" * 900 for n in range(5000)]
    file = as_csv([[sku, *row] for sku in skus], ending="\r\n")
    assert [row["sku"] for row in rows_of(file, stockout_cost_per_unit=1)] == skus


@pytest.mark.slow
def test_blocks_with_and_without_quotes_keep_their_order(monkeypatch):
    monkeypatch.setattr("orderpoint.tables.readers.delimited._BLOCK", 200)
    row = [960, 6, 28, 0.25, "exponential", 14, None, None, True]
    skus = [f"{n}\n" * 60 + "end" if n % 41 == 0 else str(n) for n in range(600)]
    file = as_csv([[sku, *row[: 6 if n % 23 == 22 else None]] for n, sku in enumerate(skus)])
    assert [row["sku"] for row in rows_of(file, stockout_cost_per_unit=1)] == skus


@pytest.mark.parametrize(("extreme", "text"), [(None, None), (-0.0, "0"), (4e18, "4000000000000000000")])
def test_a_whole_float_in_parquet_has_no_point_whatever_its_neighbours(extreme, text):
    saved = io.BytesIO()
    pl.DataFrame({"sku": [1000.0, 10.05, -3.0, extreme], "other": "x"}).write_parquet(saved)
    assert table_of(saved.getvalue())[1]["0"].to_list() == ["1000", "10.05", "-3", text]
