"""A refusal says what to send, and what it says works."""

from urllib.parse import parse_qsl

import pytest

from tests.files import QUICK_HEADERS, QUICK_ROWS, as_csv, as_xlsx, read, refusal_of, rows_of

SHOP = [
    ["Item", "Demand", "Price", "Supplier lead", "Colour"],
    ["A", 1200, "$7.50", 14, "red"],
    ["B", 90, "$12", 7, ""],
]


def pasted(refusal):
    """As if into a URL, with no encoding."""
    return dict(parse_qsl("&".join(need["option"] for need in refusal.members["missing"])))


def test_a_line_for_each_thing_missing_with_its_likeliest_column():
    file = as_xlsx({"Shop": SHOP})
    refusal = refusal_of(file)
    missing, lines = refusal.members["missing"], refusal.detail.splitlines()
    assert [(need["field"], need["column"], need["values"]) for need in missing if need["column"]] == [
        ("annual_demand", "Demand", ["1200", "90"]),
        ("unit_cost", "Price", ["$7.50", "$12"]),
        ("lead_time_days", "Supplier lead", ["14", "7"]),
    ]
    assert all(line.endswith(need["option"]) for line, need in zip(lines, missing, strict=False))
    assert (refusal.members["sheet"], lines[-1]) == ("Shop", "The sheet read was Shop.")
    assert [row["status"] for row in rows_of(file, **pasted(refusal))] == ["ok", "ok"]


@pytest.mark.parametrize(
    "header", ["Lead\ntime", "Lead time (R&D)", "Lead time #2", "Lead time + QA", "Jo's lead", "Délai"]
)
def test_an_option_works_when_pasted(header):
    file = as_csv(QUICK_ROWS, [header if name == "lead_time_days" else name for name in QUICK_HEADERS])
    assert rows_of(file, **pasted(refusal_of(file))) == rows_of(as_csv(QUICK_ROWS, QUICK_HEADERS))


@pytest.mark.parametrize(
    ("file", "sent", "code"),
    [
        (as_csv([[*row, 1] for row in QUICK_ROWS], [*QUICK_HEADERS, "order_cost"]), {}, "ambiguous_columns"),
        (as_csv(QUICK_ROWS, QUICK_HEADERS), {"column.order_cost": "ordr cost"}, "unknown_column"),
        (
            as_xlsx({"R&D": [QUICK_HEADERS, *QUICK_ROWS], "Plant": [QUICK_HEADERS, QUICK_ROWS[0]]}),
            {},
            "ambiguous_sheet",
        ),
    ],
)
def test_so_does_that_of_any_other_refusal(file, sent, code):
    refusal = refusal_of(file, **sent)
    assert refusal.code == code
    assert rows_of(file, **pasted(refusal)) == rows_of(as_csv(QUICK_ROWS, QUICK_HEADERS))


@pytest.mark.parametrize(
    ("field", "header"),
    [
        ("annual_demand", "Annual demand (thousands)"),
        ("lead_time_days", "Lead time (working days)"),
        ("unit_cost", "Unit cost (per 100)"),
        ("holding_rate", "Holding rate per month"),
    ],
)
def test_no_option_is_offered_that_would_change_a_unit(field, header):
    [need] = refusal_of(as_csv(QUICK_ROWS, [header if name == field else name for name in QUICK_HEADERS])).members[
        "missing"
    ]
    assert (need["column"], need["option"]) == (header, None)
    assert "Convert" in need["message"]


@pytest.mark.parametrize(
    "file",
    [
        "SKU,Unit Cost,2026-01,2026-02,2026-03,2026-04\nA,8,30,42,0,51\n",
        "Item,Jan-26,Feb-26,Mar-26,Apr-26\nA,30,42,0,51\n",
        "Date,Item,Quantity\n05.01.2026,A,3\n06.01.2026,A,1\n",
    ],
)
def test_a_history_is_sent_to_the_planner(file):
    detail = refusal_of(file).detail
    assert "orderpoint plan" in detail and "/v1/plans" in detail and len(detail) < 200


def test_a_catalogue_with_a_date_is_no_history():
    assert "plan" not in refusal_of("SKU,Counted,order_cost\nA,2026-01-05,3\nB,2026-01-06,1\n").detail


@pytest.mark.parametrize(("sku", "warned"), [("5.01235E+12", True), ("4,00638E+12", True), ("5E12", False)])
def test_ids_that_a_spreadsheet_cut_short(sku, warned):
    found = read(as_csv([[sku, *QUICK_ROWS[0][1:]]], QUICK_HEADERS))
    assert ([warning["code"] for warning in found["warnings"]], found["rows"][0]["sku"]) == (
        ["ids_altered"] * warned,
        sku,
    )
