"""The Python API, on whatever an analyst has at hand. tests/integration/library holds it to the service's answers."""

import datetime
import doctest
import io
import pickle
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import orderpoint
from tests.items import EXAMPLE_1

EXAMPLES = Path(__file__).parents[3] / "examples"
COSTS = {"order_cost": 20, "holding_cost": 2, "lead_time_days": 14, "target_cycle_service_level": 0.95}
ITEMS = [
    {"sku": "007", "weekly_demand": 40.125, "weekly_demand_std": 12, "whole_units": False, "unit_cost": 1.25},
    {"sku": "=B", "weekly_demand": 7, "weekly_demand_std": 3, "whole_units": None, "unit_cost": None},
]
MONTHS = [datetime.date(2026, month, 1) for month in range(1, 4)]
SOLD = {"007": [4, 9, 2], "B": [30, 0, 50]}
SALES = [
    {"sku": sku, "date": month, "quantity": units}
    for sku, series in SOLD.items()
    for month, units in zip(MONTHS, series, strict=True)
]


def refusal(function, *arguments, **options):
    with pytest.raises(orderpoint.InputError) as raised:
        function(*arguments, **options)
    return raised.value


def faults(error):
    return [(fault["field"], fault["code"]) for fault in error.errors]


def test_solve_takes_the_numbers_of_numpy_and_decimal_and_gives_plain_json():
    typed = EXAMPLE_1 | {"annual_demand": np.int64(EXAMPLE_1["annual_demand"]), "location": None}
    policy = orderpoint.solve(**typed | {"order_cost": Decimal(EXAMPLE_1["order_cost"]), "whole_units": np.True_})
    assert policy == orderpoint.solve(**EXAMPLE_1 | {"whole_units": True})
    assert (type(policy["order_quantity"]), policy["warnings"]) == (int, [])


@pytest.mark.parametrize("series", [np.array, pd.Series, pl.Series, tuple])
def test_a_history_may_be_any_series_with_nan_for_unknown(series):
    def solved(history):
        return orderpoint.solve(**COSTS, demand_history=history, history_period="week")

    assert solved(series([3.0, np.nan, 5.0])) == solved([3, None, 5]) != solved([3, 0, 5])


def test_a_bad_item_names_every_field_and_the_error_survives_pickling():
    error = refusal(orderpoint.solve, **EXAMPLE_1 | {"annual_demand": float("nan"), "order_cots": 1})
    assert faults(error) == [("order_cots", "unknown_field"), ("annual_demand", "invalid_type")]
    assert (error.code, error.missing, "Did you mean order_cost?" in str(error)) == ("invalid_input", [], True)
    assert pickle.loads(pickle.dumps(error)).document == error.document


@pytest.mark.parametrize(
    "table",
    [
        pl.DataFrame,
        pl.LazyFrame,
        pd.DataFrame,
        lambda rows: pd.DataFrame(rows).convert_dtypes(),
        lambda rows: pd.DataFrame(rows, dtype=object),
        lambda rows: pd.DataFrame(rows).set_index("sku"),
        lambda rows: pd.DataFrame(rows).set_index("sku").rename_axis(None),
        lambda rows: pd.DataFrame(rows).set_index("sku", drop=False),
        lambda rows: pd.DataFrame(rows, index=[7, 3]).astype({"sku": "category"}),
        lambda rows: pd.DataFrame(rows).to_dict("records"),
        lambda rows: pd.DataFrame(rows).convert_dtypes().to_dict("records"),
    ],
)
def test_every_kind_of_table_gives_the_same_policies(table):
    result = orderpoint.batch(table(ITEMS), **COSTS)
    assert_frame_equal(result.policies, orderpoint.batch(ITEMS, **COSTS).policies)
    assert (result.policies["sku"].to_list(), result.job["columns"]["ignored"]) == (["007", "=B"], [])
    assert result.policies["annual_demand"].to_list() == pytest.approx([40.125 * 365 / 7, 365])


def pivoted(index, columns, values="quantity"):
    lines = pd.DataFrame(SALES).astype({"date": "datetime64[ns]"}).assign(revenue=99, location="WH")
    return lines.pivot_table(index=index, columns=columns, values=values, aggfunc="sum")


@pytest.mark.parametrize(
    "history",
    [
        lambda: SALES,
        lambda: pl.DataFrame(SALES),
        lambda: pd.DataFrame(SALES),
        lambda: pivoted("sku", "date"),
        lambda: pivoted("date", "sku"),
        lambda: pivoted("date", "sku", ["quantity"]),
        lambda: pivoted("date", "sku", ["quantity"]).reset_index(),
        lambda: pivoted("sku", "date", ["quantity"]).reset_index(),
        lambda: pd.DataFrame(SALES).groupby(["sku", "date"])["quantity"].sum(),
        lambda: pivoted("date", "sku").rename_axis(index=None),
        lambda: pivoted("date", "sku").to_period("M"),
        # Midnight on the first in Tokyo is the month before in UTC.
        lambda: pivoted("date", "sku").tz_localize("Asia/Tokyo"),
        lambda: pivoted("date", "sku").stack().rename("quantity").to_frame(),
        lambda: pivoted("date", "sku").stack().rename("quantity").reset_index().to_dict("records"),
    ],
)
def test_a_history_is_read_in_any_shape_with_its_index(history):
    result = orderpoint.plan(history(), **COSTS)
    assert dict(result.policies.select("sku", "history_total").rows()) == {"007": 15, "B": 80}
    assert (result.job["history"]["first_date"], result.job["history"]["periods"]) == ("2026-01-01", 3)


@pytest.mark.parametrize("skus", [["007", "B"], ["B"]])
def test_a_pivot_of_units_beside_money_is_refused(skus):
    history = pivoted("date", "sku", ["quantity", "revenue"]).loc[:, (slice(None), skus)]
    error = refusal(orderpoint.plan, history, **COSTS)
    assert (error.code, "one has quantity, revenue" in str(error)) == ("ambiguous_columns", True)


def test_a_sku_that_pandas_made_a_float_is_still_its_number():
    lines = pd.DataFrame(SALES).assign(sku=[1001.0] * 3 + [1002.0] * 3)
    for history in (lines, lines.to_dict("records"), lines.pivot_table("quantity", "date", "sku")):
        assert orderpoint.plan(history, **COSTS).policies["sku"].to_list() == ["1001", "1002"]


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame])
def test_a_length_of_time_is_read_only_as_days(frame):
    def policies(**lead_time):
        return orderpoint.batch(frame([ITEMS[1] | lead_time]), **COSTS).policies

    span = datetime.timedelta(days=20, hours=12)
    assert_frame_equal(policies(lead_time_days=span), policies(lead_time_days=20.5))
    assert policies(lead_time_weeks=span)["status"].to_list() == ["error"]


def test_a_result_survives_pickling():
    result = orderpoint.plan(SALES, **COSTS)
    assert_frame_equal(pickle.loads(pickle.dumps(result)).policies, result.policies)


def test_options_take_python_values():
    lines = [line | {"State": state, "Plant": 1} for line in SALES for state in ("done", "sent, late", "draft")]
    filters = {"where.State": ["done", "sent, late"], "where.Plant": 1.0}
    breaks = [{"quantity": 2, "unit_cost": 0.00001}]
    options = {"history_end": datetime.date(2026, 2, 28), "whole_units": False, "price_breaks": breaks, "sheet": None}
    result = orderpoint.plan(lines, parameters=filters, unit_cost=2e-5, **options, **COSTS)
    assert result.policies.select("history_total", "unit_cost").rows() == [(26, 0.00001), (60, 0.00001)]
    assert result.policies["order_quantity"][0] % 1


def test_a_frames_rows_may_have_histories_of_their_own():
    item = {"demand_history": [3, 0, 5], "history_period": "week"}
    expected = orderpoint.solve(**COSTS, **item)["reorder_point"]
    for frame in (pl.DataFrame([item]), pd.DataFrame([item])):
        assert orderpoint.batch(frame, **COSTS).policies["reorder_point"].to_list() == [expected]


def test_a_bad_row_fails_alone_and_is_hard_to_miss():
    result = orderpoint.batch(pd.DataFrame([*ITEMS, ITEMS[1] | {"sku": "C", "weekly_demand": "lots"}]), **COSTS)
    assert result.policies["status"].to_list() == ["ok", "ok", "error"]
    assert result.errors.select("row", "sku", "weekly_demand").rows() == [(3, "C", "lots")]
    assert (result.summary["errors"], "2 rows solved, 1 failed" in repr(result)) == ({"invalid_type": 1}, True)


def test_a_refused_table_says_what_to_settle_and_that_works():
    frame = pl.DataFrame(ITEMS).rename({"weekly_demand": "Demand"})
    error = refusal(orderpoint.batch, frame, **COSTS)
    assert (error.code, faults(error)) == ("missing_columns", [("annual_demand", "required")])
    assert "parameters={'" in error.__notes__[0]
    settled = dict(need["option"].split("=") for need in error.missing)
    assert orderpoint.batch(frame, parameters=settled, **COSTS).job["rows_solved"] == 2
    assert pickle.loads(pickle.dumps(error)).missing == error.missing


@pytest.mark.parametrize(
    ("table", "code", "said"),
    [
        ("no such file.csv", "unreadable_file", "no such file.csv cannot be read"),
        (EXAMPLES, "unreadable_file", "Is a directory"),
        ({"sku": ["A"]}, "invalid_input", "items: Must be a path"),
        (b"sku\nA", "invalid_input", "not this bytes"),
        (None, "invalid_input", "not this NoneType"),
        ([], "no_rows", "no rows"),
        (pl.DataFrame(), "no_rows", "no rows"),
        (pd.DataFrame(ITEMS)[:0], "no_rows", "no rows"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "ambiguous_columns", "more than one column named a"),
        ([{"sku": 2**70}], "unreadable_file", "64-bit"),
    ],
)
def test_what_is_no_table_is_refused(table, code, said):
    error = refusal(orderpoint.batch, table, **COSTS)
    assert (error.code, said in str(error)) == (code, True)


def test_options_are_checked_as_the_service_checks_them(monkeypatch):
    error = refusal(orderpoint.plan, SALES, parameters={"order_cost": 1}, itmes="x", **COSTS)
    assert faults(error) == [("itmes", "unknown_field"), ("order_cost", "conflict")]
    monkeypatch.setenv("ORDERPOINT_MAX_UPLOAD_BYTES", "100")
    assert refusal(orderpoint.batch, EXAMPLES / "catalogue.csv").code == "too_large"


def test_write_takes_its_format_from_the_name(tmp_path):
    result = orderpoint.batch(ITEMS, **COSTS)
    for name in ("p.csv", "p.XLSX", "p.parquet", "p.ndjson"):
        assert result.write(tmp_path / name) == 0
    assert_frame_equal(pl.read_parquet(tmp_path / "p.parquet"), result.policies)
    assert pl.read_csv(tmp_path / "p.csv", infer_schema=False).columns == result.policies.columns
    assert ",'=B," in (tmp_path / "p.csv").read_text()
    assert pl.read_ndjson(tmp_path / "p.ndjson")["sku"].to_list() == ["007", "=B"]
    result.write(tmp_path / "p.xlsx", layout="report")
    assert openpyxl.load_workbook(io.BytesIO((tmp_path / "p.xlsx").read_bytes())).sheetnames == ["Summary", "Policies"]
    assert result.table("results", sort="order_quantity", fields=["sku", "row"]).rows() == [("=B", 2), ("007", 1)]


@pytest.mark.parametrize(
    ("name", "options", "code", "said"),
    [
        ("p.txt", {}, "invalid_input", "must end in .csv"),
        ("p.csv", {"layout": "oddo"}, "invalid_input", "layout: Must be one of"),
        ("p.csv", {"layout": "report"}, "invalid_input", "comes as xlsx"),
        ("p.csv", {"serach": "A"}, "invalid_input", "Did you mean search?"),
        ("p.csv", {"limit": 1}, "invalid_input", "limit: Unknown parameter"),
        ("p.csv", {"table": "orders"}, "invalid_input", "Must be one of results, errors"),
        ("p.csv", {"layout": "odoo"}, "layout_incomplete", "no location"),
    ],
)
def test_a_write_that_is_refused_leaves_the_old_file(tmp_path, name, options, code, said):
    (tmp_path / name).write_text("old")
    error = refusal(orderpoint.batch(ITEMS, **COSTS).write, tmp_path / name, **options)
    assert (error.code, said in str(error)) == (code, True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_folder_that_is_not_there_is_named_as_the_user_wrote_it(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"nowhere/p\.csv"):
        orderpoint.batch(ITEMS, **COSTS).write(tmp_path / "nowhere/p.csv")


def test_nothing_is_printed_off_a_terminal_unless_it_is_asked_for(capsys):
    assert orderpoint.plan(SALES, **COSTS).warnings
    assert capsys.readouterr() == ("", "")
    orderpoint.plan(SALES, progress=True, **COSTS)
    assert "Warning: The history is too short" in capsys.readouterr().err


def test_the_manuals_examples_give_what_it_says(monkeypatch):
    monkeypatch.chdir(EXAMPLES.parent)
    failed, attempted = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
    assert (failed, attempted > 10) == (0, True)
