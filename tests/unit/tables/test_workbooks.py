"""A workbook is read as its owner sees it, whichever program wrote it.

The files in saved/ are one made-up workbook: as LibreOffice calculated and saved it, and as SheetJS converted that.
"""

import datetime
import io
import random
import re
import zipfile
from pathlib import Path

import polars as pl
import pytest
import xlsxwriter
import xlwt

from orderpoint.settings.environment import Settings
from orderpoint.tables.cells import Cells, CellType
from orderpoint.tables.number_formats import displayed_text
from orderpoint.tables.refusals import FileRefusedError
from tests.files import (
    QUICK_HEADERS,
    QUICK_ROWS,
    as_csv,
    as_xlsx,
    as_zip,
    codes,
    read,
    refusal_of,
    rows_of,
    table_of,
)
from tests.problems import status_of

SAVED = {path.name: path.read_bytes() for path in sorted((Path(__file__).parent / "saved").iterdir())}
SHOWN = """sku,weekly_demand,weekly_demand_std,lead_time_days,unit_cost,holding_rate,order_cost,fill_rate,moq,Note
00417,40,12,14,1250.75,25%,50,98%,600,2026-03-01
001-234,55,12,14,8,25%,50,98%,600,"two  spaces
and a line"
12.10,70,12,14,8,25%,50,98%,,
"""
SHEET = "xl/worksheets/sheet1.xml"


def by_xlsxwriter(adjust=lambda book, sheet: None, rows=QUICK_ROWS, **options):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": not options.get("constant_memory"), **options}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([QUICK_HEADERS, *rows]):
            sheet.write_row(line, 0, row)
        adjust(book, sheet)
    return saved.getvalue()


def edited(workbook, change, member=SHEET):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return as_zip(members | {member: change(members[member].decode())})


def formatted(cell, value, code):
    return by_xlsxwriter(lambda book, sheet: sheet.write(cell, value, book.add_format({"num_format": code})))


def causes(row):
    return [(error["field"], error["message"]) for error in row["errors"]]


@pytest.fixture(scope="module")
def clean():
    return rows_of(as_csv(QUICK_ROWS, QUICK_HEADERS))


@pytest.mark.parametrize("name", SAVED)
def test_formulas_merges_formats_and_hidden_things(name):
    found, expected = read(SAVED[name], keep="Note"), rows_of(SHOWN, keep="Note")
    assert found["rows"][:2] == expected[:2]
    assert found["rows"][2] | {"kept": None} == expected[2] | {"kept": None}
    failed = found["rows"][3]
    assert (failed["sku"], failed["line"]) == ("Größe & <Co>", 8)
    assert [(error["column"], error["value"]) for error in failed["errors"]] == [("Order Cost", "#DIV/0!")]
    assert codes(found["warnings"]) == ["sheet_chosen", "hidden_rows"]


def with_prefixes(xml):
    return re.sub(r"<(/?)(\w)", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x=").replace('"', "'")


WRITTEN = {
    "shared strings": by_xlsxwriter,
    "inline strings": lambda: by_xlsxwriter(constant_memory=True),
    "a formula with its value": lambda: by_xlsxwriter(lambda _, sheet: sheet.write_formula("C2", "=5*10", None, 50)),
    "text in two fonts": lambda: by_xlsxwriter(lambda b, s: s.write_rich_string("A2", "0", b.add_format(), "07")),
    "a space in the last column": lambda: by_xlsxwriter(lambda _, sheet: sheet.write("XFD5", " ")),
    "a note in the last column": lambda: by_xlsxwriter(lambda _, sheet: sheet.write("XFD5", "ask Jo")),
    "a far cell on another sheet": lambda: by_xlsxwriter(lambda book, _: book.add_worksheet().write("XFD1048576", 1)),
    "a unit in the format": lambda: formatted("G2", 14, '0 "days"'),
    "no references": lambda: edited(by_xlsxwriter(), _bare),
    "prefixes and single quotes": lambda: edited(by_xlsxwriter(), with_prefixes),
}


def _bare(xml):
    return re.sub(r' r="\w+"', "", xml)


@pytest.mark.parametrize("name", WRITTEN)
def test_the_clean_result(name, clean):
    assert rows_of(WRITTEN[name]()) == clean


def test_a_sheet_of_many_blocks_keeps_every_cell(monkeypatch):
    monkeypatch.setattr("orderpoint.tables.readers.workbook._CELLS_PER_FRAME", 1000)
    rows = [[f"S{n}", n, None if n % 3 else n / 8] for n in range(1500)]
    _, frame = table_of(by_xlsxwriter(rows=rows), lambda cells: len(set(cells) & set(QUICK_HEADERS)))
    assert frame.select("0", pl.col("1", "2").cast(pl.Float64)).rows() == list(map(tuple, rows))


def xls_with_a_formula():
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Items")
    for line, row in enumerate([QUICK_HEADERS, *QUICK_ROWS]):
        for column, cell in enumerate(row):
            sheet.write(line, column, xlwt.Formula("5*10") if (line, column) == (1, 2) else cell)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("file", "failed"),
    [
        (by_xlsxwriter(lambda _, sheet: sheet.write("C2", "=5*10")), 1),
        (by_xlsxwriter(lambda _, sheet: sheet.write_array_formula("C2:C3", "{=B2:B3/10}")), 2),
        (by_xlsxwriter(lambda _, sheet: sheet.write("A2", '="A"&1')), 1),
        (xls_with_a_formula(), 1),
    ],
    ids=["a placeholder", "an array", "an id", "XLS"],
)
def test_a_formula_with_no_value_fails_its_row_and_says_the_cure(file, failed):
    rows = rows_of(file, order_cost=9)
    assert [len(row["errors"]) for row in rows] == [1] * failed + [0] * (4 - failed)
    assert "Open the workbook" in rows[0]["errors"][0]["message"]


def test_a_zero_that_a_spreadsheet_calculated_is_a_zero():
    placeholder = by_xlsxwriter(lambda _, sheet: sheet.write("B2", "=5-5"))
    calculated = edited(placeholder, lambda xml: xml.replace(' fullCalcOnLoad="1"', ""), "xl/workbook.xml")
    assert "no_demand" in codes(rows_of(calculated)[0]["warnings"])


def test_an_error_in_a_cell_with_no_reference_does_not_take_the_default():
    file = edited(by_xlsxwriter(), lambda xml: xml.replace('<c r="C2"><v>50', '<c t="e"><v>#DIV/0!'))
    assert [(error["field"], error["value"]) for error in rows_of(file, order_cost=9)[0]["errors"]] == [
        ("order_cost", "#DIV/0!")
    ]


def test_a_percentage_is_not_money_and_a_date_is_not_a_number():
    assert causes(rows_of(formatted("C2", 0.25, "0%"))[0]) == [("order_cost", "Must be a number, not a percentage.")]
    assert "date" in causes(rows_of(formatted("G2", 14, "d-mmm"))[0])[0][1]


def test_a_rate_formatted_as_a_percentage_is_never_scaled_again():
    rows = [[*row[:4], 25, *row[5:]] for row in QUICK_ROWS]
    file = by_xlsxwriter(lambda book, sheet: sheet.write("E2", 1.5, book.add_format({"num_format": "0%"})), rows)
    assert rows_of(file)[0] == rows_of(as_csv([[*QUICK_ROWS[0][:4], "150%", *QUICK_ROWS[0][5:]]], QUICK_HEADERS))[0]


@pytest.mark.parametrize(
    ("value", "code", "text", "kind"),
    [
        (46082, "dd.mm.yyyy", "2026-03-01", CellType.DATE),
        (46082.75, "m/d/yy h:mm", "2026-03-01 18:00:00", CellType.DATE),
        (1.5, "[h]:mm", "36:00:00", CellType.TEXT),
        (1.5e9, "[h]:mm", "#DATE", CellType.ERROR),
        (-1e300, "yyyy", "#DATE", CellType.ERROR),
        (5012345678900, "0.00E+00", "5012345678900", CellType.NUMBER),
        ("a\x07_x000D_b", "@", "a\x07_x000D_b", CellType.TEXT),
    ],
)
def test_typed_cells(value, code, text, kind):
    cells = Cells.of(table_of(formatted("A2", value, code))[1], 0)
    assert (cells.text[0], cells.are(kind)[0]) == (text, True)


def test_dates_counted_from_1904():
    def dated(book, sheet):
        sheet.write("A2", datetime.date(2026, 3, 1), book.add_format({"num_format": 14}))

    assert table_of(by_xlsxwriter(dated, date_1904=True))[1]["0"][0] == "2026-03-01"


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        ("417", "00000;@", "00417"),
        ("1234", r"000\-000", "001-234"),
        ("12345678", "000-000", "12345-678"),
        ("42", '"P-"0000', "P-0042"),
        ("12.5", "0.000", "12.500"),
        ("12.5", "0.0#_);[Red](0.0#)", "12.5"),
        ("12.345", "0.0", "12.345"),
        ("12345", "#,##0", "12345"),
        ("0", "#", "0"),
    ],
)
def test_an_id_is_shown_as_in_its_cell_unless_that_loses_digits(number, code, text):
    assert displayed_text(Cells(pl.Series([number]), pl.Series([CellType.NUMBER.value]), pl.Series([code])))[0] == text


def test_a_merged_heading_completes_the_headers_under_it(clean):
    top, below = [None] * 6 + ["Lead time", None, None, None], [*QUICK_HEADERS[:6], "days", *QUICK_HEADERS[7:]]
    assert (
        rows_of(as_xlsx({"Items": [top, below, *QUICK_ROWS]}, lambda book: book["Items"].merge_cells("G1:H1"))) == clean
    )


def test_a_merged_row_that_holds_nothing_else_is_no_item():
    def twice_as_tall(book):
        for column in "ABCDEFGHIJ":
            book["Items"].merge_cells(f"{column}2:{column}3")

    assert len(rows_of(as_xlsx({"Items": [QUICK_HEADERS, QUICK_ROWS[0], [], QUICK_ROWS[1]]}, twice_as_tall))) == 2


@pytest.mark.parametrize(
    ("file", "status"),
    [
        (
            edited(by_xlsxwriter(), lambda xml: xml.replace("<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet')),
            400,
        ),
        (edited(by_xlsxwriter(), lambda xml: xml.replace("<sheetData>", "<a>" * 500 + "<sheetData>")), 400),
        (by_xlsxwriter(lambda _, sheet: sheet.merge_range("K2:K3", 1)).replace(b"PK\x01\x02", b"PK\x01\x03"), 400),
        (
            edited(SAVED["libreoffice.xlsx"], lambda x: x.replace("I5:I6", "I5:I999999999"), SHEET.replace("1", "2")),
            413,
        ),
        (
            edited(
                SAVED["libreoffice.ods"],
                lambda x: x.replace("row table:", 'row table:number-rows-repeated="16000000" table:', 1),
                "content.xml",
            ),
            413,
        ),
        (by_xlsxwriter(rows=[["x" * 30_000, 1]] * 50), 413),
    ],
    ids=["entities", "deep", "no directory", "a vast merge", "a row repeated", "a string shared"],
)
def test_a_hostile_workbook_is_refused(file, status):
    assert status_of(refusal_of(file, Settings(max_upload_bytes=1_000_000))) == status


@pytest.mark.parametrize(
    ("name", "member"),
    [
        ("libreoffice.xlsx", "xl/worksheets/sheet2.xml"),
        ("libreoffice.ods", "content.xml"),
        ("sheetjs.xlsb", "xl/worksheets/sheet2.bin"),
    ],
)
@pytest.mark.slow
def test_no_value_in_a_sheet_causes_a_crash(name, member):
    chance, outcomes = random.Random(name), set()
    with zipfile.ZipFile(io.BytesIO(SAVED[name])) as archive:
        members = {each: archive.read(each) for each in archive.namelist()}
    content = members[member]
    values = rb'(?<=[">])[A-Z]?[0-9.]+(?=["<])' if member.endswith("xml") else rb"[^\0]"
    places = [found.span() for found in re.finditer(values, content)]
    for _ in range(25):
        start, end = chance.choice(places)
        odd = chance.choice([b"", b"-1", b"0", b"1e400", b"NaN", b"99999999999999999999", b"ZZZZ1", b"\x7f"])
        try:
            outcomes.add(len(table_of(as_zip(members | {member: content[:start] + odd + content[end:]}))[1]) > 0)
        except FileRefusedError as refusal:
            outcomes.add(status_of(refusal))
    assert True in outcomes and outcomes <= {True, 400, 413}
