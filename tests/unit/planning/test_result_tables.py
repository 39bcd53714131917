"""A new result table is one declaration on the stage that makes it."""

import io
from dataclasses import replace

import polars as pl
import pytest

import orderpoint
from orderpoint.exports.query import load_rows_query
from orderpoint.exports.result_tables import TableRequest, query_schema
from orderpoint.ingest.catalogue.items import read_ids
from orderpoint.planning import batch
from orderpoint.planning.job_data import frame_slot
from orderpoint.planning.slots import CELLS, GUIDE, RESULTS
from orderpoint.planning.stages import PartResult, ResultTable, Stage
from orderpoint.tables.writers.columns import Column
from tests.files import as_csv

LOTS = ResultTable("lots", "Each item's lot.", frame_slot("lots"), [Column("item", "sku", "id"), Column("lot", "lot")])


def list_lots(part):
    """The stage has one part, so it goes through every chunk."""
    data, guide, lots = part.data, part.data[GUIDE], []
    for chunk in range(guide.chunks):
        ids, results = read_ids(data[CELLS[chunk]], guide), data[RESULTS[chunk]]
        if "order_quantity" in results:  # it is absent if all of the chunk's rows failed
            lots.append(results.select(sku=ids["sku"], lot=pl.col("order_quantity").round()))
    return PartResult([LOTS.slot.holding(pl.concat(lots))] if lots else [])


@pytest.fixture
def result(monkeypatch, tmp_path):
    stages = (*batch.BATCH.stages, Stage("lots", list_lots, tables=(LOTS,)))
    monkeypatch.setattr(batch, "BATCH", replace(batch.BATCH, stages=stages))
    monkeypatch.setenv("ORDERPOINT_CHUNK_ROWS", "8")  # which starts with a chunk for each row
    (tmp_path / "items.csv").write_text(as_csv())
    return orderpoint.batch(tmp_path / "items.csv")


def test_it_is_searched_sorted_paged_and_written_as_the_policies_are(result, tmp_path):
    lots = result.policies.select(item="sku", lot=pl.col("order_quantity").round())
    assert result.table("lots").rows() == lots.rows()
    assert result.table("lots", search="CAFÉ").rows() == lots[1].rows()

    def page(cursor="1"):
        query = load_rows_query(query_schema("lots"), {"sort": "-lot", "limit": "3", "cursor": cursor})
        return TableRequest(result._finished, "lots", query).page()

    first, largest_first = page(), lots.sort("lot", descending=True).to_dicts()
    assert (first["items"], first["total"]) == (largest_first[:3], 4)
    assert page(cursor=first["next_cursor"]) == {"items": largest_first[3:], "next_cursor": None, "total": 4}
    for name, read in (("lots.parquet", pl.read_parquet), ("lots.ndjson", pl.read_ndjson)):
        result.write(tmp_path / name, table="lots")
        assert read(io.BytesIO((tmp_path / name).read_bytes())).rows() == lots.rows()
