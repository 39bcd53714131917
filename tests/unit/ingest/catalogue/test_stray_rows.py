"""Totals and second tables get no policy, and items that look a little like them do."""

import pytest

from tests.files import as_csv, rows_of

HEADERS = ["SKU", "Description", "Annual Demand", "Unit Cost"]
DEFAULTS = {"order_cost": 50, "holding_rate": 0.25, "lead_time_days": 14, "distribution": "exponential"}
A, B, C = ["A", "Bolt", 2000, 8], ["B", "Nut", 900, 5], ["C", "Pin", 300, 2]
# The rows, and which of them are not items.
SHEETS = {
    "a subtotal": ([A, B, ["Subtotal", "", 1, 13], C], [3]),
    "a German one": ([A, B, ["", "Zwischensumme:", 1, 13], C], [3]),
    "totals of groups": (
        [A, B, ["Steel Total", "", 2900, 13], C, ["Brass Total", "", 300, 2], ["", "", 3200, 15]],
        [3, 5, 6],
    ),
    "a total with no label": ([A, B, ["", "", 2900, 13], C], [3]),
    "a star": ([A, B, ["*", "", 2900, 13], C], [3]),
    "an item named Total": ([A, B, ["Total Care", "Total", 700, 3], C], []),
    "an item with no SKU": ([A, B, ["", "Clip", 700, 3], C], []),
    "an item that is the sum by chance": ([A, B, ["D", "Clip", 2900, 3], C], []),
    "one with no SKU that is": ([A, B, ["", "Clip", 2900, 3], C], []),
    "twins with no SKU": ([["", *A[1:]], A, ["", *A[1:]], C], []),
    "a second table": ([A, B, [], ["", "", "Share", "Count"], ["", "", 67, 6]], [3, 4]),
    "one with a title": ([A, [], ["Summary"], ["Class", "", "Share", "Count"], ["X", "", 67, 6]], [2, 3, 4]),
    "one with other columns": ([A, ["SKU", "", "Unit Cost", "Annual Demand"], ["B", "", 5, 900]], [2, 3]),
    "the header again": ([A, [], ["", "", "Share", "Count"], ["", "", 67, 6], HEADERS, B], [2, 3, 4]),
    "an unfinished item": ([A, [], ["D", "Clip", "tbd", "tbd"], B], [2]),
}


@pytest.mark.parametrize("name", SHEETS)
def test_only_items_get_a_policy(name):
    rows, not_items = SHEETS[name]
    results = rows_of(as_csv(rows, HEADERS), stockout_cost_per_unit=5, **DEFAULTS)
    assert len(results) == sum(map(bool, rows))
    assert [row["row"] for row in results if row["status"] == "error"] == not_items


def test_a_second_table_goes_on_into_later_blocks(monkeypatch):
    monkeypatch.setattr("orderpoint.tables.readers.delimited._BLOCK", 100)
    rows = [*[A] * 120, [], ["", "", "Share", "Count"], *[["", "", 67, 6]] * 40]
    results = rows_of(as_csv(rows, HEADERS), stockout_cost_per_unit=5, **DEFAULTS)
    assert [row["status"] for row in results] == ["ok"] * 120 + ["error"] * 41
    assert "line 123" in results[-1]["errors"][0]["message"]
