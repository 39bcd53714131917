"""A catalogue's results, by the path that they take through the service, without its processes."""

import io

from orderpoint.engine.policies.solve import solve
from orderpoint.exports.job_rows import EVERY_ROW, JobRows
from orderpoint.exports.rows import Results
from orderpoint.ingest.catalogue.options import load_options
from orderpoint.ingest.catalogue.reader import read_catalogue
from orderpoint.ingest.catalogue.supplied import read_chunk
from orderpoint.planning.chunk_results import results_of
from orderpoint.settings.environment import Settings
from orderpoint.tables.stored_frames import pack, unpack


def solve_chunk(cells, guide, supplied):
    read = read_chunk(cells, guide, supplied)
    return results_of(cells, guide, read, solve(read.items.take(read.valid)), supplied)


def stored_job(guide, chunks, supplied=None):
    """What a finished job holds, from packed chunks of cells. `supplied` has a frame for each chunk."""
    stored = {}
    for number, chunk in enumerate(chunks):
        stored |= {f"input:{number}": chunk} | ({f"supplied:{number}": pack(supplied[number])} if supplied else {})
        stored |= solve_chunk(unpack(chunk), guide, supplied and supplied[number]).stored(number)
    return stored


def rows_in(stored, guide, extras=()):
    return JobRows(stored.get, guide, extras, ("cancelled", "Not reached."))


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
