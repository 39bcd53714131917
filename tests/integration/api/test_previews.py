"""POST /v1/previews. What a preview makes of each kind of file is tested in tests/unit/ingest/test_preview.py."""

from pathlib import Path

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_the_meanings_are_those_that_a_batch_takes(service):
    content = (EXAMPLES / "catalogue.csv").read_bytes()
    columns = service.post("/v1/previews", data=content).json()["columns"]
    suggested = {column["meaning"]: column["header"] for column in columns if column["meaning"] != "description"}
    mapped = service.submit(content)["columns"]["mapped"]
    assert suggested == {f"column.{field}": header for field, header in mapped.items()}
    assert columns[0]["values"] == ["00417", "00418", "00952", "BRG-6204", "BRG-6305"]
