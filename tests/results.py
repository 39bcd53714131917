"""A catalogue's results, by the path that they take through the service, without its processes."""

import io

from orderpoint.engine.policies.solve import solve
from orderpoint.exports.job_rows import EVERY_ROW, JobRows
from orderpoint.exports.rows import Results
from orderpoint.ingest.catalogue.options import load_options
from orderpoint.ingest.catalogue.reader import read_catalogue
from orderpoint.planning.job_data import JobData
from orderpoint.planning.kinds import find_stage
from orderpoint.planning.slots import CELLS, FORECAST, GUIDE
from orderpoint.planning.stages import Part
from orderpoint.settings.environment import Settings


def stored_job(guide, chunks, supplied=None):
    """What a job holds after its stage `solve`, from packed chunks of cells. `supplied` has a frame for each chunk."""
    stored = dict([GUIDE.holding(guide)])
    for number, chunk in enumerate(chunks):
        stored[CELLS[number].name] = chunk
        stored.update([FORECAST[number].holding(supplied[number])] if supplied else [])
        stored.update(find_stage("batch", "solve").run(Part(number, JobData.of(stored), solve)).stored)
    return stored


def rows_in(stored, guide, extras=()):
    return JobRows(JobData.of(stored | dict([GUIDE.holding(guide)])), extras, ("cancelled", "Not reached."))


def documents(rows, selection=EVERY_ROW, fields=None):
    results = Results(rows, fields and rows.fields.chosen(fields))
    return [row for frame in rows.frames(selection, results.document_names) for row in results.documents(frame)]


def solved_rows(guide, chunks, supplied=None):
    """The rows as JSON gives them."""
    extras = [name.removeprefix("extra.") for name in (supplied[0].columns if supplied else ()) if "extra." in name]
    return documents(rows_in(stored_job(guide, chunks, supplied), guide, extras))


def solved_file(file, chunk_rows=1000, **parameters):
    """What the job stores, and its guide."""
    options = load_options([(name, str(value)) for name, value in parameters.items()])
    content = io.BytesIO(file.encode() if isinstance(file, str) else file)
    with read_catalogue(content, options, Settings(chunk_rows=chunk_rows)) as catalogue:
        return stored_job(catalogue.guide, catalogue.chunks()), catalogue.guide


def job_of(file, **parameters):
    return rows_in(*solved_file(file, **parameters))
