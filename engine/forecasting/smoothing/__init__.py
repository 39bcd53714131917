"""The default forecasting method: a blend of exponentially smoothed levels, times a yearly seasonal index.

| module | what it holds |
| --- | --- |
| `method` | `Smoothing`, which puts the parts together behind the `ForecastMethod` interface |
| `season` | The seasonal index of the catalogue, and each item's departure from it |
| `item_statistics` | What each item's history shows at a forecast origin: smoothed levels, dispersion and so on |
| `level` | The blend of those levels, and the fitting of its weights |
| `variance` | The variance of the forecast error |

A *level* is demand per period with the season taken out. *Dispersion* is the variance of a period's demand over its
mean. An *index sum* is the sum of the seasonal indices of some periods, so their expected demand is the level times
their index sum. An item's *active* periods are those with a known demand, from its first sale on.
"""
