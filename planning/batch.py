"""A catalogue, which the API has cut into chunks of cells."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.planning.own_histories import FORECAST, forecast_parts
from orderpoint.planning.solving import SOLVING, solving_bytes, solving_parts
from orderpoint.planning.stages import Kind, Read, stored
from orderpoint.workers.store.jobs import Work


def batch_work(guide: ReadingGuide, chunks: Iterable[bytes], size: int, shown: dict[str, Any]) -> Work:
    data = chain([("plan", guide.dumps())], ((f"input:{number}", chunk) for number, chunk in enumerate(chunks)))
    sizes = {"data_bytes": size, "reserved_bytes": solving_bytes(guide)}
    parts = forecast_parts(guide) | solving_parts(guide)
    return BATCH.work(parts, data=data, rows=guide.rows, shown=shown, **sizes)


def _rerun(read: Read, guide: ReadingGuide, shown: dict[str, Any]) -> Work:
    chunks = [stored(read, f"input:{number}") for number in range(guide.chunks)]
    return batch_work(guide, chunks, sum(map(len, chunks)), shown)


BATCH = Kind("batch", "batches", (FORECAST, *SOLVING), rerun=_rerun)
