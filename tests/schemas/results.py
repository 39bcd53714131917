"""A catalogue's results, by the path that they take through the service, without its processes."""

from orderpoint.schemas.layouts.rows import result_documents
from orderpoint.schemas.tables.stored_frames import unpack
from orderpoint.workers.kinds.chunk import solve_chunk


def solved_rows(guide, chunks, supplied=None):
    """The rows as JSON gives them, from packed chunks of cells. `supplied` has a frame for each chunk."""
    rows = []
    for number, chunk in enumerate(chunks):
        results = solve_chunk(unpack(chunk), guide, number, supplied and supplied[number]).results
        rows += result_documents(results.with_row_index("row", guide.first_rows[number]), guide)
    return rows
