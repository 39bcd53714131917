from orderpoint.engine.forecasting import calibration

Calibration = calibration.Calibration  # RENAMED: import it from forecasting.calibration, and delete this file
