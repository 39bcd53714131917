"""A million rows from a DataFrame to a DataFrame with no server, against the same rows as CSV over HTTP."""

import pandas as pd

import orderpoint
from benchmarks import catalogues
from benchmarks.batches import median_trip
from benchmarks.report import show, timed
from tests.running import Service


def run() -> None:
    million = catalogues.normal_per_unit(1_000_000)
    with Service(api_processes=2) as service:
        over_http = median_trip(service, million.write_csv().encode()).seconds
    show("over HTTP", over_http, "s")
    as_pandas = pd.DataFrame({column.name: column.to_numpy() for column in million})
    for library, frame in (("polars", million), ("pandas", as_pandas)):
        seconds, policies = timed(lambda frame=frame: orderpoint.batch(frame, progress=False).policies)
        assert policies["order_quantity"].count() == len(million)
        show(f"from a {library} DataFrame", seconds, "s")
        show("  time against HTTP", seconds / over_http, "x", most=1)
