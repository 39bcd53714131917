"""A report's last periods, which may not have been over when it was made."""

import datetime

import pytest

from tests.plans import summed, table

MONTHS = [f"{year}-{month:02}" for year in (2025, 2026) for month in range(1, 13)]
USUAL = [30, 34, 28, 31, 36, 29]


def across(figures):
    return table(",".join(["sku", *MONTHS[: len(figures)]]), ",".join(["A", *map(str, figures)]))


def down(figures):
    return table("date,A,B", *(f"{month},{x},{x}" for month, x in zip(MONTHS, figures, strict=False)))


def lines(figures):
    return table("sku,date,qty", *(f"A,{month},{x}" for month, x in zip(MONTHS, figures, strict=False)))


@pytest.mark.parametrize("shape", [across, down, lines])
@pytest.mark.parametrize("ending", [[0], [0, 0, 0], [5], [5, 0, 0], [9, 3, 1]])
def test_months_that_may_not_be_over_are_named_with_the_option_that_leaves_them_out(shape, ending):
    history = shape(USUAL + ending)
    plan = summed(history)
    assert plan.demand["A"] == USUAL + ending
    message = plan.warnings["low_last_periods"]
    assert "2025-07-01" in message
    mended = summed(history, options=[message.rpartition(" send ")[2]])
    assert (mended.demand["A"], "low_last_periods" in mended.warnings) == (USUAL, False)


def test_days_still_to_come_are_named():
    days = [datetime.date(2026, 1, 1) + datetime.timedelta(days) for days in range(90)]
    history = table("date,A,B", *(f"{day},{'4,2' if at < 69 else '0,0'}" for at, day in enumerate(days)))
    assert summed(history).warnings["low_last_periods"].endswith(f"history_end={days[68]}")


def test_numbered_periods_have_no_date_to_end_on():
    history = table("sku," + ",".join(f"Week {n}" for n in range(1, 9)), "A,30,34,28,31,36,29,0,0")
    assert summed(history).warnings["low_last_periods"].endswith("take them out of the file.")


@pytest.mark.parametrize(
    ("figures", "options"),
    [
        ([*USUAL, 17], []),
        ([3, 0, 0, 4, 0, 1, 0, 0, 0], []),  # it has been as quiet before
        ([0, *USUAL, "", ""], ["blank=unknown"]),
        ([*USUAL, "", ""], ["blank=zero"]),
        ([*USUAL, 0], ["history_end=2025-07-31"]),
        ([0, 0, 0, 0, 0], []),
    ],
)
def test_an_ordinary_or_stated_ending_is_not_doubted(figures, options):
    assert "low_last_periods" not in summed(across(figures), options=options).warnings


def test_a_few_open_orders_after_the_last_full_week_are_named():
    days = [datetime.date(2026, 1, 5) + datetime.timedelta(days) for days in range(140)]
    history = table("sku,date,qty", *(f"A,{day},10" for day in days[:112] + days[118::7]))
    assert summed(history).warnings["low_last_periods"].endswith(f"history_end={days[111]}")
