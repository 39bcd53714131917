import csv
import gzip
import io
from collections import Counter

import openpyxl
import pytest
from pytest import approx

from orderpoint.tables.writers.xlsx import WORKSHEET_ROWS
from tests.files import HEADERS, ROWS, as_csv, items_as_csv
from tests.items import EXAMPLE_1, EXAMPLE_2, without
from tests.problems import problem_of
from tests.running import Service

TODAY = {"current_order_quantity": 100, "current_reorder_point": 120}
ITEMS = [
    (EXAMPLE_1 | TODAY if n % 2 else EXAMPLE_2) | {"sku": f"{n:04}", "order_cost": "free" if n % 50 == 7 else 1 + n}
    for n in range(300)
]
FORMULAS = [
    "=1+1",
    "+1",
    "-1",
    "@SUM(A1)",
    "'=1",
    "{=1}",
    "<r>x</r>",
    "_x000D_x000A_",
    "a\x07&b\rc",
    "http://localhost/",
]


def download(service, job, which, **query):
    return service.get(job["links"][which], params=query).content


def csv_rows(content, **options):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), **options))


def sheet_of(content):
    return openpyxl.load_workbook(io.BytesIO(content)).active


@pytest.fixture(scope="module")
def job(either_service):
    return either_service.finished(either_service.submit(items_as_csv(ITEMS), name="Nightly"))


def test_bad_rows_are_reported_and_the_rest_are_summed(either_service, job):
    rows = either_service.rows(job)
    assert (job["status"], job["name"], job["rows_solved"], job["rows_failed"]) == ("succeeded", "Nightly", 294, 6)
    assert [(row["row"], row["sku"]) for row in rows] == [(n + 1, item["sku"]) for n, item in enumerate(ITEMS)]
    error = {"field": "order_cost", "code": "invalid_type", "message": "Must be a number.", "value": "free"}
    assert (rows[7]["status"], rows[7]["errors"], rows[7]["order_quantity"]) == ("error", [error], None)
    alone = either_service.post("/v1/policies", json=ITEMS[201], wait=30).json()
    assert without(rows[201], "row", "status", "errors", "kept") == alone

    summary = job["summary"]
    for name in ("annual_cost", "annual_holding_cost", "current_annual_cost", "annual_saving"):
        assert summary[name] == approx(sum(row.get(name) or 0 for row in rows))
    assert summary["warnings"] == Counter(warning["code"] for row in rows for warning in row["warnings"])
    assert (summary["errors"], summary["rows_compared"]) == ({"invalid_type": 6}, 144)


def test_every_format_has_the_same_rows(either_service, job):
    for which in ("results", "errors"):
        paged, query = [], {"limit": 70 if which == "results" else 4, "cursor": 1}
        while query["cursor"]:
            page = either_service.get(job["links"][which], params=query).json()
            paged, query["cursor"] = paged + page["items"], page["next_cursor"]
        assert paged == either_service.rows(job, which)

    expected = [(row["sku"], row["order_quantity"], row["annual_cost"]) for row in either_service.rows(job)]
    written = csv_rows(either_service.get(job["links"]["results"], headers={"Accept": "text/csv"}).content)
    assert [
        (r["sku"], int(r["order_quantity"] or 0) or None, float(r["annual_cost"] or 0) or None) for r in written
    ] == expected
    headers, *cells = sheet_of(download(either_service, job, "results", format="xlsx")).values
    assert list(headers) == list(written[0])
    for row, wanted in zip(cells, expected, strict=True):
        assert (row[2], row[4], row[8]) == wanted


def test_failed_rows_can_be_corrected_and_sent_again(either_service, job):
    corrected = download(either_service, job, "errors", format="csv").replace(b",free,", b",6,")
    again = either_service.rows(either_service.submit(corrected))
    assert [(row["sku"], row["order_quantity"]) for row in again] == [(f"{n:04}", 44) for n in range(7, 300, 50)]


def test_failed_rows_keep_the_meaning_of_their_numbers(service):
    rows = [
        ["A", "1.200", "?", 3, "25%", "normal", 14, 8, "95%", True],
        ["B", 1200, "50,5", 3, "25%", "normal", 14, 8, "95%", True],
    ]
    job = service.finished(service.submit(as_csv(rows, delimiter=";")))
    corrected = download(service, job, "errors", format="csv").replace(b"?", b"50")
    problem_of(service.post("/v1/batches", data=corrected), 422, "ambiguous_number")


def test_with_no_failed_rows_the_report_has_only_its_headers(service):
    job = service.finished(service.submit(as_csv()))
    assert download(service, job, "errors", format="csv").decode().strip().split(",") == ["row", "errors", *HEADERS]
    assert download(service, job, "errors", format="ndjson") == b""
    assert sheet_of(download(service, job, "errors", format="xlsx")).max_row == 1


@pytest.mark.parametrize("which", ["results", "errors"])
def test_text_is_never_a_formula(service, which):
    items = [EXAMPLE_2 | {"sku": text, "=note": text, "order_cost": -1} for text in FORMULAS]
    job = service.finished(service.post("/v1/batches?keep==note", json=items).json())
    assert [row["sku"] for row in service.rows(job, which)] == FORMULAS

    escaped = download(service, job, which, format="csv")
    cells = [cell for line in csv.reader(io.StringIO(escaped.decode())) for cell in line]
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} == {"+1", "-1"}  # kept numbers stay numbers
    assert [row["sku"] for row in csv_rows(escaped)[:5]] == [f"'{text}" for text in FORMULAS[:5]]
    assert [row["sku"] for row in csv_rows(download(service, job, which, format="csv", escape="false"))] == FORMULAS

    workbook = download(service, job, which, format="xlsx")
    assert {cell.data_type for row in sheet_of(workbook) for cell in row} <= {"s", "n", "inlineStr"}
    for file in (escaped, workbook) if which == "errors" else ():
        assert [row["sku"] for row in service.rows(service.submit(file))] == FORMULAS


def test_every_way_to_send_a_file(service):
    file = as_csv([row[:2] + row[3:] for row in ROWS], HEADERS[:2] + HEADERS[3:]).encode()
    plain = {"params": {"order_cost": 5}}
    ways = [
        plain | {"data": file, "headers": {"Content-Type": "application/x-www-form-urlencoded"}},
        plain | {"data": gzip.compress(file), "headers": {"Content-Encoding": "gzip"}},
        plain | {"data": iter([file[:50], file[50:]])},
        {"files": {"file": ("items.csv", file)}, "data": {"order_cost": 5}},
    ]
    jobs = [service.post("/v1/batches", wait=30, **way) for way in ways]
    assert [(response.status_code, response.json()["rows_solved"]) for response in jobs] == [(200, 4)] * 4
    assert len({response.json()["summary"]["annual_cost"] for response in jobs}) == 1
    problem_of(service.post("/v1/batches", files={"other": file}), 400, "unreadable_file")


def test_a_file_is_refused_at_once_with_its_headers(service):
    refusal = problem_of(service.post("/v1/batches", data="Part,Colour\n1,red\n"), 422, "missing_columns")
    assert refusal["headers"] == ["Part", "Colour"]
    assert "column.annual_demand=" in refusal["detail"]


def test_one_key_makes_one_batch(service):
    def send(**query):
        return service.post("/v1/batches", data=as_csv(), params=query, headers={"Idempotency-Key": "tonight"})

    assert send().json()["id"] == send().json()["id"]
    problem_of(send(order_cost=1), 422, "idempotency_key_reused")


def test_limits_and_results_too_long_for_a_worksheet(idle):
    url = idle.environment["ORDERPOINT_REDIS_URL"]
    with Service("api", redis_url=url, max_upload_bytes=3_000_000, max_rows=WORKSHEET_ROWS + 1) as limited:
        defaults = without(EXAMPLE_2, "annual_demand")
        for body in (b"x" * 3_000_001, iter([b"x" * 3_000_001]), "annual_demand\n" + "1\n" * (WORKSHEET_ROWS + 2)):
            problem_of(limited.post("/v1/batches", data=body, params=defaults), 413, "too_large")
        job = limited.submit("annual_demand\n" + "1\n" * (WORKSHEET_ROWS + 1), **defaults)
        limited.post(job["links"]["cancel"])
        response = limited.get(job["links"]["results"], params={"format": "xlsx"})
        assert "format=csv" in problem_of(response, 422, "too_many_rows_for_xlsx")["detail"]
