"""What an operator can set, and the defaults that follow from the machine.

- `environment`: `Settings`, and `load_settings`, which reads them from the ORDERPOINT_* environment variables.
- `machine`: the cores and the memory that this process may use.
"""
