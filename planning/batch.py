"""A batch: a policy for each row of a catalogue that already has demand figures."""

from collections.abc import Iterable, Sequence

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.reader import Catalogue
from orderpoint.planning.job_data import JobData
from orderpoint.planning.own_histories import FORECAST_OWN_HISTORIES
from orderpoint.planning.slots import CELLS, GUIDE
from orderpoint.planning.solving import RESULT_BYTES_A_ROW, solving_stages
from orderpoint.planning.stages import Document, Kind, NewJob, recorded_parameters
from orderpoint.planning.target_search import EXCHANGE_CURVE


def new_batch(catalogue: Catalogue, parameters: Sequence[tuple[str, str]]) -> NewJob:
    """Return the job for a catalogue that has been read. `parameters` are recorded in the job's document."""
    description = catalogue.description | {"parameters": recorded_parameters(parameters)}
    return _new_job(catalogue.guide, catalogue.chunks(), sum(catalogue.sizes), description)


def _rerun(data: JobData, guide: ReadingGuide, description: Document) -> NewJob:
    """Return a new job with the cells that an earlier one stored, to be read with another guide."""
    chunks = [data.encoded(CELLS[number]) or b"" for number in range(guide.chunks)]
    return _new_job(guide, chunks, sum(map(len, chunks)), description)


def _new_job(guide: ReadingGuide, packed_cells: Iterable[bytes], size: int, description: Document) -> NewJob:
    chunks = ((CELLS[number].name, cells) for number, cells in enumerate(packed_cells))
    return NewJob(BATCH, [GUIDE.holding(guide)], chunks, guide.rows, description, size, RESULT_BYTES_A_ROW * guide.rows)


BATCH = Kind("batch", (FORECAST_OWN_HISTORIES, *solving_stages(always_sample=False), EXCHANGE_CURVE), rerun=_rerun)
