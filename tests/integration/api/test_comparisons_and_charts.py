import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from orderpoint.engine.policies.methods.curves import CASES_WITH_CURVES
from tests.items import EXAMPLE_1, EXAMPLE_2
from tests.problems import problem_of
from tests.running import run_program


def test_a_comparison_and_its_place_on_the_chart(service):
    request = {"item": EXAMPLE_2 | {"whole_units": False}, "search": {"start_order_quantity": 40}}
    found = service.post("/v1/comparisons", json=request, wait=30).json()
    methods = {entry["method"]: entry for entry in found["methods"]}
    assert list(methods) == ["analytic", "pattern_search", "graphical", "approximation"]
    assert all(entry["applicable"] and entry["cost_gap_percent"] < 0.01 for entry in methods.values())
    assert methods["pattern_search"]["path"][0]["order_quantity"] == 40

    place = found["chart"]
    reading = service.get(place.pop("path"), params=place | {"format": "json"}).json()["reading"]
    wilson = (2 * 11.5 * 4850 / 25) ** 0.5
    assert reading["order_quantity_ratio"] * wilson == approx(96.3232, rel=1e-3)
    assert 25 + 25 * reading["reorder_point_ratio"] == approx(38.3264, rel=1e-3)
    assert reading["cost_ratio"] * 25 * wilson == approx(2741.24, rel=1e-3)


def test_faults_in_a_comparison_are_named_by_their_path(service):
    request = {"item": EXAMPLE_1 | {"order_cost": -1}, "search": {"step_order_quantity": 0}}
    errors = problem_of(service.post("/v1/comparisons", json=request), 422, "invalid_input")["errors"]
    assert [error["field"] for error in errors] == ["item.order_cost", "search.step_order_quantity"]


@pytest.mark.parametrize("case", CASES_WITH_CURVES, ids="/".join)
def test_each_chart_labels_its_curves_and_marks_a_reading_on_them(service, case):
    path, item = "/v1/charts/" + "/".join(case), {"wilson_ratio": 3, "parameter": 10}
    chart = service.get(path, params=item, headers={"Accept": "application/json"}).json()
    [curve] = [curve for curve in chart["curves"] if curve["parameter"] == 10]
    drawing = service.get(path, params=item)
    texts = [element.text for element in ElementTree.fromstring(drawing.content).iterfind(".//{*}text")]
    assert drawing.headers["Content-Type"].startswith("image/svg+xml")
    for panel in ("order_quantity_ratio", "reorder_point_ratio", "cost_ratio"):
        assert chart["reading"][panel] == approx(np.interp(3, curve["wilson_ratio"], curve[panel]), rel=1e-3)
        assert f"Reading: {chart['reading'][panel]:.4g}" in texts
    assert all(texts.count(f"{curve['parameter']:g}") >= 2 for curve in chart["curves"])


def test_charts_that_cannot_be_given(service):
    problem_of(service.get("/v1/charts/uniform/occasion"), 404, "chart_not_found")
    problem_of(service.get("/v1/charts/normal/unit?parameter=3"), 422, "invalid_input")
    assert "off the curves" in service.get("/v1/charts/normal/unit?parameter=1&wilson_ratio=0.3").text


def test_other_requests_do_not_pay_for_the_plotting_library():
    script = "import sys, orderpoint.service.api.app, orderpoint.planning; print('matplotlib' in sys.modules)"
    assert run_program([sys.executable, "-c", script]).stdout == "False\n"
