import json

import numpy as np
import pytest

from orderpoint.engine.forecasting import calibration as calibration_module
from orderpoint.engine.forecasting.calibration import FORECAST_METHODS, Calibration, calibrate, calibration_ends
from orderpoint.engine.forecasting.forecast import forecast
from orderpoint.engine.forecasting.replay import replay, replay_item
from orderpoint.engine.forecasting.smoothing.method import Smoothing
from orderpoint.engine.forecasting.smoothing.season import Season
from tests.unit.engine.forecasting.plain_mean import PlainMean
from tests.unit.engine.forecasting.seeded import weekly_histories


def test_a_second_method_is_calibrated_stored_forecast_by_and_replayed(monkeypatch):
    monkeypatch.setattr(calibration_module, "FORECAST_METHODS", [*FORECAST_METHODS, PlainMean])
    monkeypatch.delattr(Smoothing, "predict")
    demand = np.random.default_rng(0).negative_binomial(10, 1 / 3, (30, 40))  # mean 20, variance 60
    histories = weekly_histories(demand, target_fill_rate=0.95)

    fitted = [calibrate(histories, end, None, PlainMean) for end in calibration_ends(40, "week", 28)]
    stored = [Calibration.from_json(json.loads(json.dumps(each.to_json()))) for each in fitted]
    result = replay(histories, stored, None)

    assert stored == fitted and stored[-1].calibrated
    assert stored[-1].method.dispersion == pytest.approx(3, rel=0.1)
    assert forecast(histories, stored[-1]).annual_demand == pytest.approx(demand.mean(axis=1) * 365 / 7, rel=1e-5)
    assert result.policies.fill_rate == pytest.approx(0.95, abs=0.02)
    assert replay_item(histories.take(np.array([0])), stored, result.prices).order_quantity.all()


def test_a_method_keeps_its_defaults_where_the_history_is_too_short_to_fit():
    calibration = calibrate(weekly_histories([5, 50], target_fill_rate=0.95), 2, None, PlainMean)

    assert calibration.method == PlainMean() and not calibration.calibrated


def test_a_calibration_is_stored_with_its_methods_name_and_one_from_release_0_2_0_still_loads():
    shared = {"end": 60, "variance_factor": 2.5, "typical_variance": 0.1, "calibrated": True}
    parameters = {"season": {"index": [0.5, 1.5], "own_strength": 0.06}, "level_weights": [[0.25, 0.75]]}
    calibration = Calibration(60, Smoothing(Season([0.5, 1.5], 0.06), [[0.25, 0.75]]), 2.5, 0.1, calibrated=True)

    assert calibration.to_json() == shared | {"method": "smoothing", "parameters": parameters}
    assert Calibration.from_json(calibration.to_json()) == calibration
    assert Calibration.from_json(shared | parameters) == calibration
