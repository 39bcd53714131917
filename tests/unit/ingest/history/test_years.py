"""Periods whose year stands in a column of its own, or which count back from today."""

import calendar

import pytest

from tests.plans import refusal, summed, table

NAMES = list(calendar.month_abbr)[1:]
DEMAND = list(range(101, 125))


def row(*cells):
    return ",".join(map(str, cells))


def by_year(year_header, periods, years=(2024, 2025)):
    return table(row("sku", year_header, *periods), row("A", years[1], *DEMAND[12:]), row("A", years[0], *DEMAND[:12]))


@pytest.mark.parametrize(
    ("history", "first_date"),
    [
        (by_year("Year", NAMES), "2024-01-01"),
        (by_year("Sales year", NAMES), "2024-01-01"),
        (by_year("Fiscal Year", NAMES[3:] + NAMES[:3], ("FY24", "FY25")), None),
        (by_year("FY", [f"M{n}" for n in range(1, 13)], ("2024/25", "2025/26")), None),
        (
            table(row("sku", "Jahr", *NAMES[::-1]), row("A", 2024, *DEMAND[11::-1]), row("A", 2025, *DEMAND[:11:-1])),
            "2024-01-01",
        ),
    ],
)
def test_a_row_for_each_item_and_year(history, first_date):
    plan = summed(history)
    assert (plan.demand, plan.described["first_date"], plan.warnings) == ({"A": DEMAND}, first_date, {})


def test_weeks_across_with_a_row_for_each_year():
    weeks = [f"W{n}" for n in range(1, 53)]
    plan = summed(table(row("sku", "Year", *weeks), row("A", 2024, *[3] * 52), row("A", 2025, *[5] * 52)))
    assert (plan.demand, plan.described["first_date"]) == ({"A": [3] * 52 + [5] * 52}, "2024-01-01")


def test_the_rest_of_the_last_year_is_left_out_and_a_bad_year_is_refused():
    history = by_year("Year", NAMES) + table(row("A", 2026, 7, 8, *[""] * 10), row("A", "next", *[9] * 12))
    plan = summed(history)
    assert plan.demand == {"A": [*DEMAND, 7, 8]}
    assert [(line["line"], line["column"]) for line in plan.described["refused"]] == [(5, "Year")]


def test_a_year_that_only_describes_the_item_moves_nothing():
    plan = summed(table("sku,Year,Jan,Feb,Mar", "A,2015,1,2,3", "B,2019,4,5,6"))
    assert (plan.demand, plan.described["first_date"]) == ({"A": [1, 2, 3], "B": [4, 5, 6]}, None)


def in_lines(headers, period_of):
    return table(headers, *(row("A", 2024 + at // 12, period_of(at % 12), x) for at, x in enumerate(DEMAND)))


@pytest.mark.parametrize(
    "history",
    [
        in_lines("sku,Year of Order Date,Month of Order Date,qty", NAMES.__getitem__),
        in_lines("sku,Fiscal Year,Period,qty", lambda at: at + 1),
    ],
)
def test_a_years_column_under_another_name(history):
    assert summed(history).demand == {"A": DEMAND}


def test_months_by_name_in_a_fiscal_year_are_refused():
    error = refusal(in_lines("sku,Fiscal Year,Month,qty", lambda at: NAMES[(at + 3) % 12]))
    assert "Fiscal Year" in error.detail and "calendar year" in error.detail


@pytest.mark.parametrize(
    ("headers", "warnings"), [("M-4,M-3,M-2,M-1", []), ("Month-1,Month-2,Month-3,Month-4", ["period_order_assumed"])]
)
def test_periods_with_a_minus_run_from_left_to_right(headers, warnings):
    plan = summed(table(f"sku,{headers}", "A,4,5,6,7"))
    assert (plan.demand, list(plan.warnings)) == ({"A": [4, 5, 6, 7]}, warnings)


@pytest.mark.parametrize("headers", ["Month -1,Month -2,Month -3,Month -4", "M0,M -1,M -2,M -3"])
def test_a_minus_after_a_space_counts_back(headers):
    plan = summed(table(f"sku,{headers}", "A,7,6,5,4"))
    assert (plan.demand, plan.warnings) == ({"A": [4, 5, 6, 7]}, {})


def test_a_year_whose_columns_run_past_december_is_said_to_be_assumed():
    plan = summed(by_year("Year", NAMES[3:] + NAMES[:3]))
    assert (plan.demand, plan.described["first_date"]) == ({"A": DEMAND}, None)
    assert "start with Apr" in plan.warnings["period_order_assumed"]


def test_the_history_may_end_within_a_years_row():
    assert summed(by_year("Year", NAMES), options=["history_end=2025-03-31"]).demand == {"A": DEMAND[:15]}


def test_totals_and_mistyped_years_do_not_count():
    plan = summed(by_year("Year", NAMES) + table(row("A", "Total", *[200] * 12), row("A", 2052, *[9] * 12)))
    assert (plan.demand, list(plan.warnings)) == ({"A": DEMAND}, ["totals_left_out", "lines_refused"])


def test_days_across_with_a_row_for_each_month_are_refused():
    error = refusal(table("sku,Year,Month,D1,D2,D3", "A,2025,1,4,5,6", "A,2025,2,7,8,9"))
    assert "a row for each Month" in error.detail


def test_lines_whose_years_cannot_be_read_are_not_added_together():
    error = refusal(table("sku,Year,Month,qty", *(row("A", f"Y{n}", name, 5) for n in (1, 2) for name in NAMES)))
    assert "Not a year" in error.detail


def test_one_year_beside_two_years_of_columns_moves_nothing():
    plan = summed(table(row("sku", "Year", *(f"M{n}" for n in range(1, 25))), row("A", 2025, *DEMAND)))
    assert (plan.demand, plan.warnings) == ({"A": DEMAND}, {})


@pytest.mark.parametrize(
    ("history", "unused"),
    [(by_year("Year", NAMES), []), (table("sku,Year,Jan,Feb", "A,2015,1,2", "B,2019,4,5"), ["Year"])],
)
def test_the_year_is_called_unused_only_if_it_was(history, unused):
    assert summed(history).history.description["columns"]["ignored"] == unused


def test_the_assumed_order_is_told_as_it_was_taken_over_a_new_year():
    plan = summed(table("sku,Week-50,Week-51,Week-52,Week-1", "A,4,5,6,7"))
    assert plan.demand == {"A": [4, 5, 6, 7]}
    assert plan.warnings["period_order_assumed"].startswith("Week-50 is taken to come before Week-51.")
