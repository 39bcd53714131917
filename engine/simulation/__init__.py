"""Simulates ordering by given (Q, r) policies against the demand that really came. It knows nothing of forecasting.

| module | what it holds |
| --- | --- |
| `scenario` | The input: demand and lead times in time steps, the same whichever policies are tried |
| `ordering` | `simulate(scenario, Q, r)`, the one entry to the simulation |
| `simulated_stock` | The output: stock, shortages and orders in each period |
| `performance` | That output summed up as fill rates, stock value and annual cost |
| `spreadsheet_rule` | The textbook policy that a replay is compared with |
| `quick_policy` | Fast, nearly optimal policies, for calibration to simulate in their thousands |
| `shortage_model` | The approximate shortage formulas that the quick policies use |

A *forecast origin* is a period at whose start a plan is made. Its policies stay in force until the next origin, so
arrays of policies are origins by items.
"""
