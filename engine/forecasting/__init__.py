"""From demand histories to the mean and standard deviation that policies are solved for, and a test on the past.

A plan calls `calibrate` on a sample of its items, `forecast` on all of them, and `replay` on the sample.

| module | what it holds |
| --- | --- |
| `method` | `ForecastMethod`, the interface (`fit` and `predict`) through which the other modules use a method |
| `smoothing/` | The default method: exponentially smoothed levels with a yearly season |
| `calibration` | `calibrate`, its result `Calibration`, and the list `FORECAST_METHODS` |
| `backtest` | The part of calibration that finds how far a method understates the variance |
| `forecast` | `forecast`: each item's annual demand and its standard deviation, for the next plan |
| `single` | Calibration and forecast for one item that has no catalogue around it |
| `patterns` | Demand patterns such as "intermittent", and warnings about an item's history |
| `replay` | How plans made from earlier data would have done against the demand that followed |
| `sampling` | Weighted samples, which bound the work on a large catalogue |

To add a method, subclass `ForecastMethod` in a new file and add the class to `FORECAST_METHODS`.

A *forecast origin* is the number of the first period that a forecast does not know. An item's *horizon* is its lead
time plus its review interval, in whole periods. A *catalogue target* is one fill rate, or one stock budget, for all
items together.
"""
