"""The first release's jobs have no input, and one that it left unfinished has chunks of both formats."""

import io
import shutil

import openpyxl
import polars as pl

from tests.integration.workers.stored_data import FOLDER, SETTINGS
from tests.running import Service


def test_they_can_be_searched_sorted_and_laid_out():
    service = Service(worker_processes=1, **SETTINGS)
    shutil.unpack_archive(FOLDER / "0.1.0.zip", service.folder)
    with service:
        jobs = service.get("/v1/jobs", params={"kind": "batch"}).json()["items"]
        assert len(jobs) == 3
        for job in jobs:
            rows, results = service.rows(job), job["links"]["results"]
            page = service.get(results, params={"search": "=ACME", "sort": "-sku"}).json()
            assert page["items"] == rows[::-1]
            assert service.get(job["links"]["errors"]).json()["items"] == service.rows(job, "errors")
            assert service.get(f"{results}/2").json() == rows[1] | {"description": None, "item": None}
            table = pl.read_parquet(service.get(results, params={"format": "parquet"}).content)
            assert table.columns == page["fields_offered"]
            report = openpyxl.load_workbook(io.BytesIO(service.get(results, params={"layout": "report"}).content))
            assert report["Policies"].max_row + report["Failed rows"].max_row == len(rows) + 2
